"""Overhaul schedules: the model, the genetic algorithm, the exact solver and a simulation."""
