"""The paper's example, and the results for any other like it."""

from dataclasses import dataclass

from mtlib import ConditionBasedReplacement, Weibull, WeibullWear
from mtlib._checks import NON_NEGATIVE, POSITIVE, between
from mtlib.book.parameters import Parameters, parameter

_SHAPE = between(0.2, 20)


@dataclass(frozen=True, kw_only=True)
class Case(Parameters):
    """Weibull wear, and a Weibull wear level at failure."""

    wear_shape: float = parameter(2.0, "alpha; above 1, wear slows with time", "", _SHAPE)
    wear_rate: float = parameter(1.5, "theta, how fast wear grows", "per unit of time", POSITIVE)
    failure_shape: float = parameter(3.6, "beta, the shape of the wear at failure", "", _SHAPE)
    failure_phi: float = parameter(1.0, "phi, which divides wear to the power beta", "", POSITIVE)
    replacement_cost: float = parameter(1.0, "c, paid for every replacement", "money", POSITIVE)
    failure_penalty: float = parameter(10.0, "K, paid on top at a failure", "money", NON_NEGATIVE)

    def policy(self) -> ConditionBasedReplacement:
        """The policy. The paper's φ divides y**β, so the usual scale is φ**(1/β)."""
        level = Weibull(self.failure_shape, self.failure_phi ** (1 / self.failure_shape))
        wear = WeibullWear(self.wear_shape, self.wear_rate)
        return ConditionBasedReplacement(wear, level, self.replacement_cost, self.failure_penalty)


def summarize(case: Case) -> dict[str, float]:
    """The best wear level, and what it brings."""
    policy = case.policy()
    best = policy.optimum()
    return {
        "best wear level": best.replace_at,
        "cost per unit of time": best.cost_rate,
        "saving (%)": 100 * best.saving,
        "cycles that end in failure (%)": 100 * policy.failure_level.cdf(best.replace_at),
        "mean wear at failure": policy.failure_level.mean(),
    }
