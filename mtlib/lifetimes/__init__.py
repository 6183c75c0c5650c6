"""Distributions and hazard models: arrays in, arrays out."""
