"""A system of components, and what a schedule of services and overhauls costs it."""

import reprlib
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtlib._checks import (
    FRACTION,
    NON_NEGATIVE,
    OPEN_FRACTION,
    POSITIVE,
    Array,
    Numbers,
    between,
    one_of,
    unwrap,
)

NOTHING, SERVICE, OVERHAUL = 0, 1, 2
MAX_PERIODS = 40_000
PERIODS = between(1, MAX_PERIODS)
SHAPE = between(0.1, 20)
OVERHAUL_RULES = ("threshold", "free")
REPAIR_CLOCKS = ("virtual", "calendar")
COMPONENT_RANGES = {"rate": POSITIVE, "effect": FRACTION, "repair_cost": NON_NEGATIVE}


def first_least(costs: Array) -> int:
    """The first of the costs that tie for least, so that rounding never decides a tie."""
    return int((costs <= costs.min() * (1 + 1e-13)).argmax())


@dataclass(frozen=True)
class Component:
    """One part of a system.

    Args:
        rate: λ, the reciprocal of its Weibull scale.
        effect: How much its failure matters, from 0 (not at all) to 1 (the system stops).
        repair_cost: The cost of one minimal repair.
        name: For the reader only.
    """

    rate: float
    effect: float = 1.0
    repair_cost: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        for name, allowed in COMPONENT_RANGES.items():
            vars(self)[name] = allowed.scalar(name, getattr(self, name))


def _checked_components(components: Any) -> tuple[Component, ...]:
    listed = tuple(components) if np.iterable(components) else ()
    if not listed or not all(isinstance(each, Component) for each in listed):
        raise ValueError(
            "components must hold at least one Component(rate, effect, repair_cost), and nothing "
            f"else; got {reprlib.repr(components)}"
        )
    return listed


def system_rate(components: Sequence[Component], weighted: bool = True) -> float:
    """The sum of the components' rates, each times its failure effect if `weighted`."""
    return sum(c.rate * (c.effect if weighted else 1) for c in _checked_components(components))


@dataclass(frozen=True, eq=False)
class Schedule:
    """A schedule and its costs.

    Attributes:
        actions: For each period, what is done at its end: 0 nothing, 1 a service, 2 an overhaul.
        visits: The periods, counted from 1, that end with a visit.
        age_before: The virtual age just before each visit.
        reliability_before: The reliability just before each visit.
        visit_cost: What the services and overhauls cost.
        repair_cost: The expected cost of minimal repairs.
        penalty: The charge for missing the target.
    """

    actions: tuple[int, ...]
    visits: tuple[int, ...]
    age_before: Array
    reliability_before: Array
    visit_cost: float
    repair_cost: float
    penalty: float

    @property
    def overhauls(self) -> tuple[int, ...]:
        """The periods that end with an overhaul."""
        return tuple(period for period in self.visits if self.actions[period - 1] == OVERHAUL)

    @property
    def cost_without_penalty(self) -> float:
        """The money spent on visits and repairs."""
        return self.visit_cost + self.repair_cost

    @property
    def cost(self) -> float:
        """The whole cost, which the solvers minimise."""
        return self.cost_without_penalty + self.penalty


@dataclass(frozen=True)
class OverhaulProblem:
    r"""In which periods should a system be serviced or overhauled, to hold a target at least cost?

    Reliability at virtual age v is :math:`\exp[-(\lambda v)^s]`. A service removes a fraction of
    the age gained since the last visit, an overhaul removes all age, and the last period always
    has a visit.

    Args:
        components: The system's parts.
        periods: The length of the plan, at most 40,000.
        target: The reliability to hold just before every visit, between 0 and 1.
        improvement: The fraction of newly gained age that a service removes.
        service_cost: The price of a service.
        overhaul_cost: The price of an overhaul.
        penalty: The charge for each `tolerance` by which a visit finds the target missed.
        tolerance: The shortfall in reliability that costs one `penalty`.
        weighted: Whether λ weights each component by its failure effect.
        overhaul_rule: With `"threshold"`, a visit is an overhaul exactly when a service would leave
            reliability below `overhaul_line`. With `"free"`, the planner chooses.
        repair_clock: With `"virtual"`, failures follow the virtual age, so servicing saves repairs.
            With `"calendar"`, they follow the time since the plan began.
        shape: The Weibull shape s of the system and of every component.
        overhaul_margin: Where the overhaul line lies, as a fraction of the way from target to 1.
        period_length: One period, in the unit of time that the rates use.
    """

    components: Sequence[Component]
    _: KW_ONLY
    periods: int
    target: float
    improvement: float
    service_cost: float
    overhaul_cost: float
    penalty: float
    tolerance: float = 0.001
    weighted: bool = True
    overhaul_rule: str = "threshold"
    repair_clock: str = "virtual"
    shape: float = 2.0
    overhaul_margin: float = 0.1
    period_length: float = 1.0

    def __post_init__(self) -> None:
        ranges = {
            "target": OPEN_FRACTION,
            "improvement": FRACTION,
            "service_cost": NON_NEGATIVE,
            "overhaul_cost": NON_NEGATIVE,
            "penalty": NON_NEGATIVE,
            "tolerance": POSITIVE,
            "shape": SHAPE,
            "overhaul_margin": FRACTION,
            "period_length": POSITIVE,
        }
        vars(self).update(
            {name: allowed.scalar(name, getattr(self, name)) for name, allowed in ranges.items()},
            components=_checked_components(self.components),
            periods=PERIODS.whole("periods", self.periods),
        )
        one_of("overhaul_rule", self.overhaul_rule, OVERHAUL_RULES)
        one_of("repair_clock", self.repair_clock, REPAIR_CLOCKS)
        if not isinstance(self.weighted, bool | np.bool_):
            raise ValueError(f"weighted must be True or False; got {self.weighted!r}")

    @cached_property
    def rate(self) -> float:
        """The system's λ."""
        return system_rate(self.components, self.weighted)

    @property
    def overhaul_line(self) -> float:
        """The reliability that a service must restore, under the threshold rule."""
        return self.target + self.overhaul_margin * (1 - self.target)

    def reliability(self, age: ArrayLike) -> Numbers:
        """The system's reliability at a virtual age."""
        return unwrap(self._reliability(NON_NEGATIVE.array("age", age)))

    def evaluate(self, actions: ArrayLike) -> Schedule:
        """Cost a schedule: for each period 0 (nothing), 1 (a service) or 2 (an overhaul).

        Under the threshold rule, a 1 becomes a 2 wherever the rule calls for an overhaul.
        """
        asked = between(NOTHING, OVERHAUL).array("actions", actions)
        if asked.shape != (self.periods,) or (asked % 1).any() or asked[-1] == NOTHING:
            raise ValueError(
                f"actions must be {self.periods} numbers, each 0, 1 or 2, with a visit in the last "
                f"period; got {reprlib.repr(actions)}"
            )
        done = asked.astype(int).tolist()
        visits = [period for period, action in enumerate(done, start=1) if action]
        stretches, origin, last = [], 0, 0
        for period in visits:
            stretches.append((last - origin, period - origin))
            if self.overhaul_rule == "threshold":
                forced = self._forces_overhaul[period - origin]
                if done[period - 1] == OVERHAUL and not forced:
                    raise ValueError(
                        f"actions has an overhaul in period {period}, which the threshold rule "
                        "does not call for; use overhaul_rule='free' to choose overhauls"
                    )
                done[period - 1] = OVERHAUL if forced else SERVICE
            origin, last = (period if done[period - 1] == OVERHAUL else origin), period
        start, end = self._ages(*np.array(stretches).T)
        overhauls = done.count(OVERHAUL)
        return Schedule(
            actions=tuple(done),
            visits=tuple(visits),
            age_before=end,
            reliability_before=self._reliability(end),
            visit_cost=overhauls * self.overhaul_cost + done.count(SERVICE) * self.service_cost,
            repair_cost=float(np.sum(self._repairs(start, end))) + self._fixed_repairs,
            penalty=float(np.sum(self._penalty(end))),
        )

    # The solvers count periods from the last overhaul, since nothing before it matters.

    def _reliability(self, age: Array) -> Array:
        return np.exp(-((self.rate * age) ** self.shape))

    def _ages(self, previous: Any, current: Any) -> tuple[Array, Array]:
        """The virtual ages just after one visit and just before the next."""
        start = (1 - self.improvement) * self.period_length * previous
        return start, start + self.period_length * (current - previous)

    @cached_property
    def _forces_overhaul(self) -> Any:
        """Whether the threshold rule turns a visit into an overhaul, by periods since the last."""
        since = np.arange(self.periods + 1)
        return self._reliability(self._ages(since, since)[0]) < self.overhaul_line

    @cached_property
    def _repair_scale(self) -> float:
        return sum(each.repair_cost * each.rate**self.shape for each in self.components)

    @property
    def _fixed_repairs(self) -> float:
        """On the calendar clock, no schedule changes the repairs."""
        span = self.periods * self.period_length
        return self._repair_scale * span**self.shape if self.repair_clock == "calendar" else 0.0

    def _repairs(self, start: Array, end: Array) -> Numbers:
        if self.repair_clock == "calendar":
            return 0.0
        return self._repair_scale * (end**self.shape - start**self.shape)

    def _penalty(self, age: Array) -> Array:
        return np.maximum(self.target - self._reliability(age), 0) * (self.penalty / self.tolerance)

    def _running_cost(self, previous: Any, current: Any) -> Array:
        """The repairs between two visits that a schedule can change, and the second's penalty."""
        start, end = self._ages(previous, current)
        return self._repairs(start, end) + self._penalty(end)
