"""The chapter's self-checks."""

import math
from dataclasses import replace

import numpy as np
from scipy import integrate, optimize

from mtlib import AgeReplacement, ConditionBasedReplacement, Weibull
from mtlib._aliases import old_modules
from mtlib.book.questions import Mistake, Question
from mtlib.papers.condition_based.case import Case

__getattr__ = old_modules(__name__)


def _level_question(name: str, case: Case) -> Question:
    policy = case.policy()
    as_scale = replace(policy, failure_level=Weibull(case.failure_shape, case.failure_phi))
    cost = case.replacement_cost
    as_age = AgeReplacement(policy.failure_level, cost, cost + case.failure_penalty)
    mistakes = (
        Mistake(as_scale.optimum().replace_at, "φ divides y to the power β: it is not the scale."),
        Mistake(as_age.optimum().replace_at, "That treats wear as time, as if α were 1."),
    )
    hint = "Solve equation (11), or use ConditionBasedReplacement."
    return Question(name, policy.optimum().replace_at, hint, mistakes)


def _cost_with_own_levels(guess: float) -> float:
    """The example's cost if a unit of slowness W is replaced where K·λ(r)/W reaches `guess`."""
    case, slowness = Case(), np.geomspace(1e-6, 40, 2_001)
    policy, alpha, beta = case.policy(), case.wear_shape, case.failure_shape
    at_wear_one = case.failure_penalty * case.wear_rate * beta / (alpha * case.failure_phi)
    levels = (guess * slowness / at_wear_one) ** (1 / (beta - alpha))
    costs = case.replacement_cost + case.failure_penalty * policy.failure_level.cdf(levels)
    lengths = slowness * costs / policy.cost_rate(levels)
    cost, length = integrate.simpson([costs, lengths] * np.exp(-slowness), x=slowness)
    return float(cost / length)


def _own_level_question() -> Question:
    fixed = Case().policy().optimum().cost_rate
    return Question(
        "own_level_cost",
        float(optimize.fixed_point(_cost_with_own_levels, fixed, method="iteration")),
        "Average the cost and the length of a cycle over W separately, and then divide.",
        (
            Mistake(fixed, "That is the cost of one level for every unit."),
            Mistake(_cost_with_own_levels(fixed), "That is one round. Repeat until it settles."),
        ),
    )


def exercises() -> tuple[Question, ...]:
    """The numeric exercises in the book."""
    policy = Case().policy()
    typical = policy.wear.time_to(1)
    threshold = ConditionBasedReplacement(policy.wear, 0.9, 1, 10)
    return (
        _level_question("tougher_level", Case(failure_phi=2, failure_penalty=30)),
        Question(
            "median_time",
            typical / math.log(2),
            "Set exp(−y^α/(θt)) equal to one half.",
            (Mistake(typical, "That is y^α/θ, the harmonic mean."),),
        ),
        Question(
            "threshold_cost",
            threshold.optimum().cost_rate,
            "No unit fails below the threshold, so each cycle costs c.",
            (Mistake(threshold.cost_rate(math.inf), "That is the cost of running to failure."),),
        ),
        _own_level_question(),
    )
