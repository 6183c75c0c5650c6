"""Replacement rules on any lifetime, their solver and their simulations."""
