"""The chapter's self-checks."""

from dataclasses import replace
from typing import cast

from mtlib import Component, OverhaulProblem, exact_schedule
from mtlib._aliases import old_modules
from mtlib.book.questions import Mistake, Question, in_units
from mtlib.papers.overhaul_schedule import audit
from mtlib.scheduling.exact import optimum

__getattr__ = old_modules(__name__)


def _reliability_question(name: str, problem: OverhaulProblem, visits: list[int]) -> Question:
    def found(system: OverhaulProblem) -> float:
        system = replace(system, periods=visits[-1], overhaul_rule="free")
        actions = [int(period in visits) for period in range(1, visits[-1] + 1)]
        return system.evaluate(actions).reliability_before[-1]

    kept = 1 - cast(float, problem.improvement)
    after = problem.reliability(kept * visits[-1])
    mistakes = (
        Mistake(after, "That is the reliability just after the service, not before it."),
        Mistake(found(replace(problem, weighted=False)), "Weight each rate by its failure effect."),
        Mistake(
            found(replace(problem, improvement=kept)),
            "A service removes the share y, and leaves 1 − y.",
        ),
    )
    hint = "The age is what earlier services left, plus the whole of the last gap."
    return Question(name, found(problem), hint, mistakes, tolerance=0.001)


def cheapest_with(shares: tuple[float, ...]) -> float:
    """The least price of visits that hold the paper's target, with overhauls free to choose."""
    system = audit.problem("proposed", improvement=shares, overhaul_rule="free")
    return exact_schedule(system, meet_target=True).visit_cost


@in_units(more_visits="%", overhauls_needed="overhauls", fading_services="million won")
def exercises() -> tuple[Question, ...]:
    """The numeric exercises in the book."""
    system = audit.problem("proposed", components=[Component(0.05, 0.8), Component(0.1, 0.4)])
    component, proposed = (len(audit.printed_schedule(model).visits) for model in audit.MODELS)
    overhauls = [
        len(optimum(audit.problem("proposed", overhaul_rule=rule, target=0.95)).overhauls)
        for rule in ("free", "threshold")
    ]
    return (
        _reliability_question("before_third_visit", system, [3, 5, 8]),
        Question(
            "more_visits",
            100 * (component / proposed - 1),
            "Divide the difference in visits by the Proposed model's number.",
            (Mistake(100 * (1 - proposed / component), "That is how many fewer Proposed makes."),),
        ),
        Question(
            "overhauls_needed",
            overhauls[0],
            "Change the target and the overhaul rule, and count the exact schedule's overhauls.",
            (Mistake(overhauls[1], "That is the count under the paper's rule."),),
        ),
        Question(
            "fading_services",
            cheapest_with((0.9, 0.75, 0.6)) / 1e6,
            "Carry the year, the number of visits so far and the age left. Leave out the repairs.",
            (
                Mistake(cheapest_with((0.75,)) / 1e6, "That has y = 0.75 at every visit."),
                Mistake(cheapest_with((0.6,)) / 1e6, "That has y = 0.6 from the first visit."),
            ),
            tolerance=0.0005,
        ),
    )
