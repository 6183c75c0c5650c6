"""The chapter's self-checks."""

from scipy.optimize import brentq

from mtlib import AgeReplacement, Gamma, Lifetime, Weibull, implied_cost_ratio, tradeoff_life
from mtlib._aliases import old_modules
from mtlib.book.questions import Mistake, Question, in_units
from mtlib.papers.tradeoff_life.analysis import thresholds
from mtlib.papers.tradeoff_life.audit import slipped_ratio

__getattr__ = old_modules(__name__)


def _age_question(name: str, life: Lifetime, weight: float) -> Question:
    mistakes = (
        Mistake(tradeoff_life(life), "That is the unweighted age: the weight has been left out."),
        Mistake(tradeoff_life(life, 1 / weight), "The weight belongs on area (a), not on (c)."),
    )
    return Question(name, tradeoff_life(life, weight), "Solve k·B·h(B) = 1.", mistakes)


def _ratio_question(name: str, life: Lifetime, weight: float) -> Question:
    age = tradeoff_life(life, weight)
    ratio = implied_cost_ratio(life, age)
    mistakes = (
        Mistake(float(slipped_ratio(life, age)), "That is the paper's slip: F belongs at this B."),
        Mistake(ratio - 1, "That is r − 1."),
        Mistake(weight + 1, "That is the one-cycle ratio. Use the long-run condition."),
    )
    return Question(name, ratio, "Solve h(B)·L(B) − F(B) = 1/(r − 1) for r.", mistakes)


def _widest_sigma(ratio: float) -> Question:
    pays = brentq(lambda sigma: thresholds(sigma).break_even_ratio - ratio, 0.3, 2)
    dips = brentq(lambda sigma: thresholds(sigma).dip_ratio - ratio, 0.3, 2)
    mistakes = (
        Mistake(dips, "There the dip vanishes. Running to failure beats it at a smaller σ."),
        Mistake(pays**2, "That is σ², the variance of the log life."),
    )
    hint = "Find the σ at which the least mean residual life is (1 − 1/r) of the mean life."
    return Question("widest_sigma", pays, hint, mistakes)


@in_units(belt_age="hours")
def exercises() -> tuple[Question, ...]:
    """The numeric exercises in the book."""
    life = Gamma(3, 500)
    age = AgeReplacement(life, 1, 10).optimum().replace_at
    return (
        _age_question("belt_age", Weibull(3, 2000), 2),
        _ratio_question("missing_cell", Weibull(2, 1), 2.25),
        Question(
            "matching_weight",
            1 / (age * life.hazard(age)),
            "Find the long-run optimum first, and then solve k·B·h(B) = 1 for k.",
            (Mistake(9, "k = r − 1 holds for the one-cycle cost, not for the long-run cost."),),
        ),
        _widest_sigma(10),
    )
