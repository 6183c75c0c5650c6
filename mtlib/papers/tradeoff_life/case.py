"""The paper's two examples, and the results for any other pair."""

import math
from dataclasses import dataclass

from mtlib import (
    AgeReplacement,
    Lifetime,
    Lognormal,
    OneCycleCost,
    Weibull,
    implied_cost_ratio,
    tradeoff_life,
)
from mtlib._checks import POSITIVE, between
from mtlib.book.parameters import Parameters, parameter


@dataclass(frozen=True, kw_only=True)
class Case(Parameters):
    """A Weibull part and a lognormal part, each with its weight."""

    shape: float = parameter(2.0, "the Weibull part's shape", "", between(0.1, 100))
    scale: float = parameter(1000.0, "its scale", "hours", POSITIVE)
    weight: float = parameter(1.5, "k, its weight on life lost to failures", "", POSITIVE)
    mu: float = parameter(7.0, "the lognormal part's mean log life", "log hours", between(-50, 50))
    sigma: float = parameter(0.5, "its standard deviation of log life", "", between(0.01, 5))
    lognormal_weight: float = parameter(2.0, "its weight k", "", POSITIVE)
    cost_ratio: float = parameter(5.0, "failure cost over planned cost, to compare", "", POSITIVE)

    def parts(self) -> dict[str, tuple[Lifetime, float]]:
        """Each part's lifetime and weight."""
        return {
            "Weibull": (Weibull(self.shape, self.scale), self.weight),
            "lognormal": (Lognormal(self.mu, self.sigma), self.lognormal_weight),
        }


def summarize(case: Case) -> dict[str, float]:
    """Each part's trade-off life, and the ages that the priced criteria give."""
    results: dict[str, float] = {}
    for name, (life, weight) in case.parts().items():
        age, one_cycle = tradeoff_life(life, weight), math.nan
        if life.hazard(0) == 0:
            one_cycle = OneCycleCost(life, 1, case.cost_ratio).optimum().replace_at
        long_run = AgeReplacement(life, 1, case.cost_ratio).optimum().replace_at
        results |= {
            f"{name}: trade-off life (hours)": age,
            f"{name}: fraction failed by then": life.cdf(age),
            f"{name}: implied cost ratio": implied_cost_ratio(life, age),
            f"{name}: long-run optimum at cost_ratio (hours)": long_run,
            f"{name}: one-cycle optimum at cost_ratio (hours)": one_cycle,
        }
    return results
