"""The chapter's self-checks."""

import numpy as np
from scipy.optimize import minimize_scalar

from mtlib import chi_square_test
from mtlib._aliases import old_modules
from mtlib.book.questions import Mistake, Question, in_units
from mtlib.papers.environment_maintenance import audit
from mtlib.papers.environment_maintenance.analysis import other_reading
from mtlib.papers.environment_maintenance.case import ORDINARY, Case
from mtlib.papers.environment_maintenance.simulation import MODELS

__getattr__ = old_modules(__name__)


def hazard_question(name: str, case: Case, model: str) -> Question:
    """The hazard just after the last maintenance."""
    time, lives = case.times[-1], case.lives()
    ordinary = ORDINARY[model](case.severe, case.times, case.improvement)
    mistakes = (
        Mistake(ordinary.hazard(time), "That removes a share of everything, not of the excess."),
        Mistake(lives[model].hazard(time * (1 - 1e-9)), "That is the hazard just before it."),
        *(
            Mistake(life.hazard(time), "That is the other model.")
            for kind, life in lives.items()
            if kind != model
        ),
    )
    hint = "Work out the reduction after each maintenance in turn."
    return Question(name, lives[model].hazard(time), hint, mistakes)


def gain_question(name: str, case: Case) -> Question:
    mean, alone = case.lives()["age"].mean(), case.normal.mean() / case.severity
    mistakes = (
        Mistake(mean, "That is the mean life itself, not the gain."),
        Mistake(case.lives()["intensity"].mean() - alone, "That is the intensity model."),
        Mistake(
            other_reading(case, "age").mean() - alone,
            "That removes a share of the new excess only. Use the chapter's recursion.",
        ),
    )
    hint = "Subtract the mean life in the severe place with no maintenance."
    return Question(name, mean - alone, hint, mistakes)


def _timing_question(case: Case) -> Question:
    """The best age for a single maintenance."""

    def best(model: str) -> tuple[float, float]:
        def loss(time: float) -> float:
            return -MODELS[model](case.normal, [time], case.improvement, case.severity).mean()

        search = minimize_scalar(loss, bounds=(1, 60), options={"xatol": 1e-4})
        return search.x, -search.fun

    time, mean = best("age")
    mistakes = (
        Mistake(mean, "That is the mean life that the best time gives, not the time."),
        Mistake(best("intensity")[0], "That is the best time under the intensity model."),
    )
    hint = "The cumulative hazard must not jump at the maintenance. Only its slope does."
    return Question("best_time", time, hint, mistakes)


@in_units(hazard_after="per hour", hours_gained="hours", best_time="hours")
def exercises() -> tuple[Question, ...]:
    """The numeric exercises in the book."""
    case = Case(shape=2, severity=2, times=[25], improvement=0.5)
    observed, expected = np.array(audit.OBSERVED), audit.printed_counts("intensity")
    terms = (observed - expected) ** 2
    return (
        hazard_question("hazard_after", case, "intensity"),
        Question(
            "printed_chi_square",
            chi_square_test(observed, expected).statistic,
            "Add (observed − expected)²/expected over all eight bins.",
            (Mistake(np.sum(terms / observed), "Divide by the expected count, not the observed."),),
        ),
        gain_question("hours_gained", Case(times=np.arange(10.0, 300, 10).tolist())),
        _timing_question(Case()),
    )
