"""Executing chapters: reruns, sweeps and stored outputs."""
