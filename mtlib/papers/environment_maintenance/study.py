"""The paper's study, for any sample: count in bins, fit both models, and test them."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from mtlib import (
    EnvironmentAgeReduction,
    EnvironmentIntensityReduction,
    LifeData,
    Lifetime,
    MaintenanceFit,
    NoFitError,
    fit_maintenance,
)
from mtlib._checks import Array

MODELS: dict[str, type] = {
    "intensity": EnvironmentIntensityReduction,
    "age": EnvironmentAgeReduction,
}
ESTIMATES = ("shape", "scale", "improvement")
BINS = 8


def bin_edges(width: float) -> Array:
    """Eight bins from zero, the last one open."""
    return np.r_[width * np.arange(BINS), np.inf]


def expected_counts(life: Lifetime, edges: Array, size: int) -> Array:
    """How many of `size` lifetimes should fall in each bin."""
    return -size * np.diff(life.sf(edges))


def fit_both(data: LifeData, times: Sequence[float], severity: float) -> dict[str, MaintenanceFit]:
    """Fit each model that the data can determine."""
    fits = {}
    for name, model in MODELS.items():
        with suppress(NoFitError):
            fits[name] = fit_maintenance(model, data, times, severity)
    return fits
