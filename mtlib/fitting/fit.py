"""Maximum-likelihood fits of the Weibull, lognormal and gamma lifetimes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from mtlib._checks import Array, Numbers, between
from mtlib.fitting.data import LifeData, as_life_data
from mtlib.fitting.families import FAMILIES
from mtlib.fitting.likelihood import Likelihood
from mtlib.fitting.region import extremes_on_contour
from mtlib.lifetimes.base import Lifetime

CONFIDENCE = between(0.5, 0.9999)

_STEP = 1e-3
_STENCIL = np.array(
    [(0, 0)]
    + [step for k in (-2, -1, 1, 2) for step in ((k, 0), (0, k))]
    + [(1, 1), (1, -1), (-1, 1), (-1, -1)]
)
# Bins wider than this share of the spread of log age would cost the fit its ninth digit.
_WIDEST_BIN = 0.03


class NoFitError(ValueError):
    """The data do not determine the parameters: the likelihood has no finite maximum."""


def deviance_limit(confidence: float) -> float:
    """Twice the loss in log-likelihood at which a test with one degree of freedom rejects."""
    return float(special.chdtri(1, 1 - CONFIDENCE.scalar("confidence", confidence)))


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted lifetime.

    Attributes:
        lifetime: The maximum-likelihood estimate.
        log_likelihood: Its log-likelihood, with densities in the data's own unit of time.
    """

    lifetime: Any
    log_likelihood: float
    _likelihood: Likelihood = field(repr=False)
    # The maximum in (log a, b), and minus the Hessian there.
    _peak: Array = field(repr=False)
    _information: Array = field(repr=False)

    @property
    def aic(self) -> float:
        """Akaike's criterion. Less is better, and a difference under 2 means little."""
        return 4 - 2 * self.log_likelihood

    def interval(
        self, statistic: Callable[[Any], Numbers], confidence: float = 0.95
    ) -> tuple[float, float]:
        """A profile-likelihood confidence interval for anything computed from the lifetime.

        It is the range of the statistic over all parameters that a likelihood-ratio test with one
        degree of freedom would accept, so an end is infinite if the statistic can be.

        Args:
            statistic: Given a fleet of lifetimes, returns one number for each, as
                `lambda life: life.quantile(0.1)` does. It must have no peak inside the region.
            confidence: From 0.5 to 0.9999.
        """
        return self._extremes(statistic, deviance_limit(confidence))

    def _extremes(
        self, statistic: Callable[[Any], Numbers], deviance: float
    ) -> tuple[float, float]:
        """The statistic's range where twice the loss in log-likelihood is at most `deviance`."""
        likelihood, sharpness = self._likelihood, np.exp(self._peak[0])
        # Straight rays in (a, b), where the region is convex.
        axes = np.diag([sharpness, 1]) @ np.linalg.cholesky(np.linalg.inv(self._information))
        peak = np.array([[sharpness], [self._peak[1]]])
        top = self.log_likelihood - likelihood.constant

        def measured(points: Array) -> Array:
            a, b = peak + axes @ points
            return statistic(likelihood.family.lifetime(a, b, likelihood.centre))

        return extremes_on_contour(
            lambda points: 2 * (top - likelihood(*(peak + axes @ points))),
            measured,
            np.sqrt(deviance),
        )


def _check_maximum_can_exist(data: LifeData) -> None:
    if not data.failures:
        raise NoFitError(
            f"data has no failures among its {data.survivors:,} units, so no lifetime can be "
            "fitted: the longer the life, the better it would explain them"
        )
    counted = data.count > 0
    first_failure = np.min(data.upper, where=counted, initial=np.inf)
    if np.max(data.time, where=counted, initial=0) <= first_failure:
        raise NoFitError(
            f"data has no finite maximum of the likelihood: all failures could be at one time, "
            f"{first_failure:.10g}, and no unit is known to have outlived it, so the shape grows "
            "without bound. A failure at another time, or a later survivor, is needed"
        )


def _climb(likelihood: Likelihood) -> tuple[Array, float, Array] | None:
    """The maximum in (log a, b), its value and the information there; None if there is none."""
    from scipy.optimize import minimize

    @lru_cache(maxsize=2)
    def descent(*point: float) -> tuple[float, Array, Array]:
        log_a, b = (point + _STEP * _STENCIL).T
        values = -likelihood(np.exp(log_a), b)
        if not (np.abs(values) < 1e100).all():
            return np.inf, np.zeros(2), np.eye(2)
        far_back, back, ahead, far_ahead = values[1:9].reshape(4, 2)
        gradient = (8 * (ahead - back) - (far_ahead - far_back)) / (12 * _STEP)
        hessian = np.diag(ahead + back - 2 * values[0]) / _STEP**2
        hessian[0, 1] = hessian[1, 0] = values[9:] @ [1, -1, -1, 1] / (4 * _STEP**2)
        return values[0], gradient, hessian

    with np.errstate(all="ignore"):
        point = minimize(
            lambda x: descent(*x)[:2],
            likelihood.start(),
            jac=True,
            hess=lambda x: descent(*x)[2],
            method="trust-exact",
            options={"gtol": 1e-6, "maxiter": 300, "max_trust_radius": 8},
        ).x
        # The search stops when the value does. Newton's steps go on to where the slope is zero.
        for _ in range(3):
            value, gradient, hessian = descent(*point)
            if not np.linalg.eigvalsh(hessian)[0] > 1e-8 * (1 + abs(value)):
                return None
            step = np.linalg.solve(hessian, gradient)
            point = point - step
    settled = np.abs(step).max() < 1e-5 and abs(point[1] / np.exp(point[0])) < 300
    return (point, -value, hessian) if settled else None


def fit(family: type[Lifetime], data: LifeData) -> Fit:
    """Fit `Weibull`, `Lognormal` or `Gamma` to life data by maximum likelihood.

    Raises:
        NoFitError: If the likelihood has no finite maximum. The message says why.
    """
    if not isinstance(family, type) or family not in FAMILIES:
        raise ValueError(f"family must be the class Weibull, Lognormal or Gamma; got {family!r}")
    _check_maximum_can_exist(as_life_data(data))
    likelihood = Likelihood(FAMILIES[family], data)
    found = _climb(likelihood)
    if found and np.exp(found[0][0]) * likelihood.bin_width > _WIDEST_BIN:
        likelihood = Likelihood(FAMILIES[family], data, condense=False)
        found = _climb(likelihood)
    if not found:
        raise NoFitError(
            f"data has no finite maximum of the {family.__name__} likelihood: it keeps rising, or "
            "stays level, as the parameters run to a limit. This happens when inspections are too "
            "few to show a trend with age, or when every unit entered late"
        )
    peak, value, information = found
    lifetime = likelihood.family.lifetime(np.exp(peak[0]), peak[1], likelihood.centre)
    return Fit(lifetime, float(value + likelihood.constant), likelihood, peak, information)
