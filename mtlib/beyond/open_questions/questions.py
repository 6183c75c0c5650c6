"""The chapter's self-checks."""

from scipy import optimize

from mtlib import Gamma, Weibull, WeibullWear, tradeoff_life
from mtlib.beyond.open_questions.case import Case
from mtlib.beyond.open_questions.interaction import InteractingPair
from mtlib.beyond.open_questions.price_free import excess_cost
from mtlib.beyond.open_questions.wear import RunningCost
from mtlib.book.questions import Mistake, Question, in_units


def _never_fails() -> Question:
    def level(power: float) -> float:
        return (
            RunningCost(WeibullWear(2, 1.5), Weibull(3.6, 1e6), 1, 0, 20, power)
            .optimum()
            .replace_at
        )

    mistakes = (Mistake(level(1), "That is for a cost in proportion to the wear, not its square."),)
    hint = "With no failures, L(r) is the time to reach r. Integrate the running cost over it."
    return Question("running_limit", level(2), hint, mistakes)


def _dearest_visit() -> Question:
    def gain(model: str) -> float:
        case = Case()
        none, one = case.cleaning(model).cost_rate([0, 1]) * case.service_life
        return float(none - one + case.visit_cost)

    mistakes = (
        Mistake(gain("intensity"), "That is the intensity model's."),
        Mistake(gain("age") - Case().visit_cost, "That still takes off the example's price."),
    )
    return Question(
        "dearest_visit", gain("age"), "Count the repairs that one visit saves.", mistakes
    )


def _safest_weight() -> Question:
    life = Gamma(4, 250)
    safest = optimize.brentq(lambda k: excess_cost(life, 3, k) - excess_cost(life, 30, k), 1, 20)
    age = tradeoff_life(life, safest)
    worst = 100 * excess_cost(life, 3, safest)
    mistakes = (
        Mistake(safest, "That is the weight. What does it lose at worst?"),
        Mistake(age, "That is the age. What does it lose at worst?"),
    )
    hint = "The worst ratio is at one end of the range. Make the two ends lose alike."
    return Question("worst_excess", worst, hint, mistakes, tolerance=0.01)


def _ignored_harm() -> Question:
    def pair(harm: float) -> InteractingPair:
        return InteractingPair(Weibull(2, 100), Weibull(2, 100), harm, 4, 1, 1)

    naive, best = pair(0).optimum(), pair(0.05).optimum()
    paid = pair(0.05).cost_rate(naive.replace_at)
    mistakes = (Mistake(100 * (paid / naive.cost_rate - 1), "No period avoids all of that harm."),)
    hint = "Price both periods with the harm."
    return Question(
        "ignored_harm", 100 * (paid / best.cost_rate - 1), hint, mistakes, tolerance=0.01
    )


@in_units(worst_excess="%", ignored_harm="%")
def exercises() -> tuple[Question, ...]:
    """The numeric exercises."""
    return _never_fails(), _dearest_visit(), _safest_weight(), _ignored_harm()
