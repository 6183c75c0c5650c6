"""A system in a severe place: the paper's, as far as it can be recovered, or the reader's."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from mtlib import (
    AgeReplacement,
    LifeData,
    Lifetime,
    MaintenanceFit,
    SpeedReduction,
    Weibull,
    rejection_sample,
)
from mtlib._checks import FRACTION, NON_NEGATIVE, POSITIVE, Array, Range, between
from mtlib.book.parameters import Parameters, parameter
from mtlib.lifetimes.maintained import maintenance_times
from mtlib.papers.environment_maintenance import audit, study


@dataclass(frozen=True, kw_only=True)
class Case(Parameters):
    """The shape and scale are assumed, the severity recovered, and the cost ratio our addition."""

    shape: float = parameter(2.5, "the Weibull shape in a normal place", "", between(0.5, 20))
    scale: float = parameter(100.0, "the Weibull scale in a normal place", "hours", POSITIVE)
    severity: float = parameter(
        3.0349, "how many times as fast the unit ages", "", Range(1, 100, high_closed=True)
    )
    times: list[float] = parameter(
        [30.0, 60.0], "the ages at maintenance, rising", "hours", POSITIVE
    )
    improvement: float = parameter(0.4, "the share of the excess that each removes", "", FRACTION)
    cost_ratio: float = parameter(2.0, "failure cost over planned replacement cost", "", POSITIVE)
    scale_growth: float = parameter(
        0.1, "the study's growth in scale at each maintenance", "", between(0, 1)
    )
    sample_size: int = parameter(
        audit.SAMPLE_SIZE, "the study's sample", "lifetimes", between(50, 100_000)
    )
    seed: int = parameter(0, "the seed of that sample", "", NON_NEGATIVE)

    def __post_init__(self) -> None:
        super().__post_init__()
        maintenance_times(self.times)

    @property
    def normal(self) -> Weibull:
        """The lifetime in a normal place."""
        return Weibull(self.shape, self.scale)

    def lives(self) -> dict[str, Lifetime]:
        """The lifetime under each model, but for intensity reduction of a falling hazard."""
        lives: dict[str, Lifetime] = {}
        for name, model in study.MODELS.items():
            with suppress(ValueError):
                lives[name] = model(self.normal, self.times, self.improvement, self.severity)
        return lives

    def generator(self) -> Lifetime:
        """What the study samples from: neither model, but a scale that grows in steps."""
        slowing = self.scale_growth / (1 + self.scale_growth)
        return SpeedReduction(self.normal.accelerated(self.severity), self.times, slowing)

    def sample(self) -> Array:
        """The study's simulated lifetimes."""
        return rejection_sample(self.generator(), self.sample_size, self.seed)

    def fits(self) -> dict[str, MaintenanceFit]:
        """Each model that the sample determines, fitted to it."""
        return study.fit_both(LifeData(self.sample(), True), self.times, self.severity)


def summarize(case: Case) -> dict[str, float]:
    """What maintenance buys under each model, and what the study then estimates."""
    lives, fits = case.lives(), case.fits()
    results: dict[str, float] = {}
    for name in reversed(study.MODELS):
        life = lives.get(name)
        best = AgeReplacement(life, 1, case.cost_ratio).optimum() if life else None
        results |= {
            f"{name} model: mean life (hours)": life.mean() if life else math.nan,
            f"{name} model: best replacement age (hours)": best.replace_at if best else math.nan,
            f"{name} model: improvement fitted in the study": (
                np.round(fits[name].estimates[2], 4) if name in fits else math.nan
            ),
        }
    return results | {"no maintenance: mean life (hours)": case.normal.mean() / case.severity}
