"""The families that can be fitted, in the coordinates where their likelihoods are best behaved.

With x the log of age over a typical age of failure, a family is set by a *sharpness* a and an
*offset* b. For the Weibull and the lognormal, a·x − b has a fixed distribution, and the
log-likelihood is concave in (a, b) unless there is late entry. The gamma is laid out to match.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from mtlib._checks import Array
from mtlib.lifetimes.base import Lifetime
from mtlib.lifetimes.gamma import Gamma, log_density, standard_terms
from mtlib.lifetimes.lognormal import Lognormal
from mtlib.lifetimes.weibull import Weibull

_OfLogAge = Callable[[Array, Array, Array], Array]


@dataclass(frozen=True)
class Family:
    """Functions of (a, b, x), and the way from (a, b, the typical log age) to a lifetime.

    Attributes:
        log_density: Of x, not of the age.
        level: The cumulative hazard.
    """

    log_density: _OfLogAge
    level: _OfLogAge
    lifetime: Callable[[Array, Array, float], Lifetime]


def _bounded_exp(log_scale: Array) -> Array:
    return np.exp(np.clip(log_scale, -600, 600))


def _gamma_shape(a: Array) -> Array:
    # The spread of log age is near 1/k at a small shape, and near 1/√k at a large one.
    return a * (a + 1)


def _gamma_log_age(a: Array, b: Array, x: Array | float) -> Array:
    """log(age / scale)."""
    return x - b / a + np.log1p(_gamma_shape(a))


def _gamma_log_density(a: Array, b: Array, x: Array) -> Array:
    log_age = _gamma_log_age(a, b, x)
    return log_density(_gamma_shape(a), np.exp(log_age)) + log_age


FAMILIES: dict[type[Lifetime], Family] = {
    Weibull: Family(
        lambda a, b, x: np.log(a) + (a * x - b) - np.exp(a * x - b),
        lambda a, b, x: np.exp(a * x - b),
        lambda a, b, centre: Weibull(a, _bounded_exp(centre + b / a)),
    ),
    Lognormal: Family(
        lambda a, b, x: np.log(a / np.sqrt(2 * np.pi)) - (a * x - b) ** 2 / 2,
        lambda a, b, x: -special.log_ndtr(b - a * x),
        lambda a, b, centre: Lognormal(np.clip(centre + b / a, -600, 600), 1 / a),
    ),
    Gamma: Family(
        _gamma_log_density,
        lambda a, b, x: standard_terms(_gamma_shape(a), np.exp(_gamma_log_age(a, b, x)))[1],
        lambda a, b, centre: Gamma(_gamma_shape(a), _bounded_exp(-_gamma_log_age(a, b, -centre))),
    ),
}
