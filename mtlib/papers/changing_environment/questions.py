"""The chapter's self-checks."""

from dataclasses import replace

import numpy as np

from mtlib import AgeReplacement, MinimalRepair, from_hazard
from mtlib._aliases import old_modules
from mtlib.book.questions import Mistake, Question, in_units
from mtlib.papers.changing_environment.case import Case

__getattr__ = old_modules(__name__)


def _age_question(name: str, case: Case) -> Question:
    added = replace(case, failure_cost=case.failure_cost + case.preventive_cost)
    repaired = MinimalRepair(case.life(), case.preventive_cost, case.failure_cost)
    return Question(
        name,
        case.age_replacement().optimum().replace_at,
        "Build the lifetime first, and ask AgeReplacement for its optimum.",
        (
            Mistake(
                added.age_replacement().optimum().replace_at,
                "The failure cost is already the whole cost: do not add the planned cost to it.",
            ),
            Mistake(repaired.optimum().replace_at, "That is minimal repair, not age replacement."),
        ),
        tolerance=0.002,
    )


def _mixed_policy_question() -> Question:
    """Repairs up to t₁ add a fixed bill to a cycle, and leave no chance of its ending there."""
    paper, planned, failed = Case(), 50_000, 150_000
    life, onset = paper.life(), paper.wear_onset
    repaired = from_hazard(lambda t: np.where(t > onset, life.hazard(t), 0.0), kinks=[onset])
    bill = paper.repair_cost * life.cumulative_hazard(onset)
    return Question(
        "mixed_policy",
        AgeReplacement(repaired, planned + bill, failed + bill).optimum().replace_at,
        "Every unit reaches t₁, and from there it reaches age t with the chance R(t)/R(t₁).",
        (
            Mistake(
                AgeReplacement(repaired, planned, failed).optimum().replace_at,
                "The repairs before t₁ belong in the cost of a cycle.",
            ),
            Mistake(
                AgeReplacement(life, planned, failed).optimum().replace_at,
                "That is plain age replacement. Here a failure before t₁ does not end the cycle.",
            ),
        ),
        tolerance=0.002,
    )


@in_units(
    harsher_age="years", cost_as_printed="won per year", price_of_habit="%", mixed_policy="years"
)
def exercises() -> tuple[Question, ...]:
    """The numeric exercises in the book."""
    paper, severe = Case(), Case(severity=2)
    planned, failed, life = paper.preventive_cost, paper.failure_cost, paper.life()
    best = paper.age_replacement().optimum()
    harsh = severe.age_replacement()
    return (
        _age_question("harsher_age", Case(chance_rate=0.6, wear_slope=4)),
        Question(
            "cost_as_printed",
            AgeReplacement(life, failed, planned).cost_rate(best.replace_at),
            "Put the planned cost with F and the failure cost with R, at the same age.",
            (Mistake(best.cost_rate, "That is the right formula. Use the one as printed."),),
        ),
        Question(
            "price_of_habit",
            100 * (harsh.cost_rate(best.replace_at) / harsh.optimum().cost_rate - 1),
            "Compare the severe lifetime's cost at the old age with its cost at its own optimum.",
            (
                Mistake(
                    100 * (harsh.cost_rate(best.replace_at) / best.cost_rate - 1),
                    "Compare with the best cost in the severe place, not in the normal one.",
                ),
            ),
        ),
        _mixed_policy_question(),
    )
