"""What each policy minimises, in the one form that the solver understands.

Every objective falls while some function of age, its *condition*, is below a target set by the
costs, and rises while it is above. Every objective also combines a part that rises with age and a
part that falls, which bounds it from below over any stretch of ages.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from mtlib._checks import Array, Numbers
from mtlib.lifetimes.base import Lifetime, SingleRise

# Once the cumulative hazard is this large, no replacement can save more than rounding error.
_NO_SURVIVORS = np.array(50.0)


@dataclass(frozen=True)
class Criterion(ABC):
    """An objective, for a fleet: `planned` and `unplanned` are the two costs."""

    life: Lifetime
    planned: Numbers
    unplanned: Numbers

    @abstractmethod
    def target(self) -> Array:
        """The value of the condition at a stationary age; infinite if there can be none."""

    @abstractmethod
    def condition(self, t: Array) -> tuple[Array, Array, Numbers, Numbers]:
        """The condition g, the hazard h, and (a, b) such that t·g′ = a + b·t·h′/h."""

    @abstractmethod
    def parts(self, t: Array) -> tuple[Array, Array]:
        """The rising and the falling part of the objective."""

    @abstractmethod
    def at_infinity(self) -> Numbers:
        """The objective when units are never replaced early."""

    def combine(self, rising: Array, falling: Array) -> Array:
        """The objective from its parts."""
        return rising * falling

    def objective(self, t: Array) -> Array:
        """The objective at finite ages."""
        return self.combine(*self.parts(t))

    def rising_span(self, life: SingleRise) -> tuple[Numbers, Numbers]:
        """The ages between which the condition rises."""
        return life._rising_span()

    def last_level(self) -> Array:
        """A cumulative hazard beyond which no optimum is worth finding."""
        return _NO_SURVIVORS

    def flatten(self, shape: tuple[int, ...]) -> Self:
        """The fleet broadcast to `shape`, as one row."""
        planned, unplanned = (np.full(shape, x).ravel() for x in (self.planned, self.unplanned))
        return replace(self, life=self.life._flatten(shape), planned=planned, unplanned=unplanned)

    def take(self, index: Any) -> Self:
        """Some units of a flattened fleet."""
        return type(self)(self.life._take(index), self.planned[index], self.unplanned[index])


def _premium_target(criterion: Criterion) -> Array:
    """1/(r − 1), for the cost ratio r."""
    return criterion.planned / np.maximum(criterion.unplanned - criterion.planned, 0)


class LongRunCost(Criterion):
    """[c_p + (c_f − c_p)F] / μ, whose condition is hμ − F."""

    target = _premium_target

    def condition(self, t: Array) -> tuple[Array, Array, Numbers, Numbers]:
        hazard, failed, in_service = self.life._renewal_terms(t)
        return hazard * in_service - failed, hazard, 0.0, hazard * in_service

    def parts(self, t: Array) -> tuple[Array, Array]:
        level = self.life._cumulative_hazard(t)
        cost = self.planned * np.exp(-level) - self.unplanned * np.expm1(-level)
        return cost, 1 / self.life._restricted_mean(t)

    def at_infinity(self) -> Numbers:
        return np.divide(self.unplanned, self.life._mean())


class RepairCost(Criterion):
    """[c_p + c_f·H] / t, whose condition is t·h − H."""

    def target(self) -> Array:
        return np.divide(self.planned, self.unplanned)

    def condition(self, t: Array) -> tuple[Array, Array, Numbers, Numbers]:
        hazard = self.life._hazard(t)
        return t * hazard - self.life._cumulative_hazard(t), hazard, 0.0, t * hazard

    def parts(self, t: Array) -> tuple[Array, Array]:
        return self.planned + self._repairs(self.life._cumulative_hazard(t)), 1 / t

    def at_infinity(self) -> Numbers:
        return self._repairs(self.life._final_hazard())

    def _repairs(self, failures: Numbers) -> Array:
        return np.where(self.unplanned > 0, self.unplanned * failures, 0.0)

    def last_level(self) -> Array:
        # Repaired units outlive any quantile. If the hazard levels off, the saving fades as 1/H.
        return np.where(np.isinf(self.life._final_hazard()), 1e18 * (1 + self.target()), 1e13)


class _AgeTimesHazard(Criterion):
    """A sum of two parts, whose condition is t·h."""

    def condition(self, t: Array) -> tuple[Array, Array, Numbers, Numbers]:
        hazard = self.life._hazard(t)
        return t * hazard, hazard, t * hazard, t * hazard

    def combine(self, rising: Array, falling: Array) -> Array:
        return rising + falling

    def rising_span(self, life: SingleRise) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf


class SingleCycleCost(_AgeTimesHazard):
    """c_f·∫f(u)/u du + c_p·R/t."""

    target = _premium_target

    def parts(self, t: Array) -> tuple[Array, Array]:
        return self.unplanned * self.life._inverse_moment(t), self.planned * self.life._sf(t) / t

    def at_infinity(self) -> Numbers:
        return self.unplanned * self.life._inverse_moment(np.array(np.inf))


class LostLife(_AgeTimesHazard):
    """k·(life of units that fail first) + (life thrown away), less the mean life; k is `unplanned`.

    Leaving out the constant mean keeps the objective finite under a heavy tail.
    """

    def target(self) -> Array:
        return np.divide(1, self.unplanned)

    def parts(self, t: Array) -> tuple[Array, Array]:
        in_service = self.life._restricted_mean(t)
        return self.unplanned * (in_service - t * self.life._sf(t)), -in_service

    def at_infinity(self) -> Numbers:
        return np.where(self.unplanned == 1, 0.0, (self.unplanned - 1) * self.life._mean())

    def last_level(self) -> Array:
        # A small weight moves the answer far into the tail, and it is still the answer.
        return np.maximum(690, 1e4 * self.target())
