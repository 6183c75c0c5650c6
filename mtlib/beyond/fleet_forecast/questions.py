"""The chapter's self-checks."""

from scipy import stats

from mtlib import Weibull, forecast
from mtlib.beyond.fleet_forecast.case import Case
from mtlib.beyond.fleet_forecast.simulation import winding
from mtlib.book.questions import Mistake, Question, in_units


def _old_belt() -> Question:
    belt = Weibull(3, 2000)
    mistakes = (
        Mistake(belt.cdf(2000) - belt.cdf(1500), "That is for a new belt. This one has survived."),
        Mistake(belt.cdf(500), "That is the chance for a new belt's first 500 hours."),
        Mistake(belt.remaining(1500).sf(500), "That is the chance that it lasts."),
    )
    return Question("old_belt", belt.remaining(1500).cdf(500), "Use equation (1).", mistakes)


def _one_store() -> Question:
    life = Case().life
    one, pooled = (forecast(life, 30, 12, count=units).spares(0.95) for units in (10, 80))
    mistakes = (
        Mistake(pooled, "That is the central stock. How many fewer is it?"),
        Mistake(8 * one, "That is what the eight stores hold between them."),
    )
    hint = "Find the stock for 10 pumps and that for 80."
    return Question("one_store", 8 * one - pooled, hint, mistakes)


def _how_long() -> Question:
    case, months = Case(), range(1, 37)
    ahead = case.over(months, planned=False)
    needs = (
        ahead.spares(0.95),
        ahead.failures,
        stats.poisson.ppf(0.95, ahead.failures),
    )
    lasts, on_average, poisson = (int((x <= 100).sum()) for x in needs)
    mistakes = [Mistake(on_average, "That is how long they last on average.")]
    mistakes += [Mistake(poisson, "A Poisson count is too spread out.")] * (poisson != lasts)
    return Question("how_long", lasts, "Try each horizon, with no replace_at.", tuple(mistakes))


def _cooler() -> Question:
    ratio = winding(100).scale / winding(110).scale
    mistakes = (
        Mistake(2, "That is the rule of thumb. Use the law."),
        Mistake(1 / ratio, "A cooler winding lasts longer."),
    )
    return Question("cooler", ratio, "Use equation (5), with temperatures in kelvin.", mistakes)


@in_units(one_store="spares", how_long="months")
def exercises() -> tuple[Question, ...]:
    """The numeric exercises."""
    return _old_belt(), _one_store(), _how_long(), _cooler()
