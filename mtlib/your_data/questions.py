"""The self-checks of the two pages on records: the primer, and the chapter on your own."""

import math

from scipy import optimize, stats

from mtlib import AgeReplacement, CompetingRisks, LifeData, Weibull, empirical_cdf, fit
from mtlib.book.questions import Mistake, Question, in_units
from mtlib.files.layouts.lives import read_life_data
from mtlib.your_data.case import SAMPLE


def _belts() -> Question:
    belts = LifeData([3, 5, 7, 8, 10, 12], failed=[True, False, True, False, True, False])
    mistakes = (
        Mistake(3 / 6, "That counts the belts at 5 and 8 months as if they had reached 11."),
        Mistake(1 / 4, "That leaves out two survivors. Each was at risk for a while."),
        Mistake(empirical_cdf(belts)[1][-1], "That is the fraction failed."),
    )
    hint = "At each failure, count the belts that were seen to reach that age."
    return Question("belts_left", 1 - empirical_cdf(belts)[1][-1], hint, mistakes)


def _constant_hazard(failures: int, hours: float, claim: float) -> tuple[Question, Question]:
    best = hours / failures

    def deviance(mean: float) -> float:
        return 2 * failures * (math.log(mean / best) + best / mean - 1)

    def end(level: float, beyond: float) -> float:
        return optimize.brentq(lambda mean: deviance(mean) - level, best, beyond)

    level = stats.chi2.ppf(0.95, 1)
    symmetric = best * (1 + math.sqrt(level / failures))
    upper = (
        Mistake(end(level, best / 100), "That is the lower end."),
        Mistake(end(2 * level, 100 * best), "It is twice the fall in ℓ that may reach 3.84."),
        Mistake(symmetric, "That adds 1.96 standard errors, but ℓ is lopsided."),
    )
    gain = deviance(claim)
    chance = (
        Mistake(stats.chi2.sf(gain / 2, 1), "The statistic is twice the gain in ℓ."),
        Mistake(stats.chi2.sf(gain, 2), "The claim fixes one parameter: one degree of freedom."),
        Mistake(gain, "That is the statistic. How often is χ² as large?"),
    )
    return (
        Question("longest_mean", end(level, 100 * best), "Find where ℓ has fallen by 1.92.", upper),
        Question(
            "claim_p_value",
            stats.chi2.sf(gain, 1),
            "Compare ℓ at the claim with ℓ at its peak.",
            chance,
            tolerance=0.02,
        ),
    )


def _wrong_price(pumps: LifeData) -> Question:
    life = fit(Weibull, pumps).lifetime
    believed, true = AgeReplacement(life, 200, 1500), AgeReplacement(life, 200, 3000)
    planned, least = believed.optimum(), true.optimum().cost_rate
    paid = true.cost_rate(planned.replace_at)
    mistakes = (
        Mistake(
            100 * (least / planned.cost_rate - 1), "No age avoids that rise in the least cost."
        ),
        Mistake(100 * (paid / planned.cost_rate - 1), "Price both ages at the true cost."),
    )
    hint = "Find the best age at each price, and the cost of both at the true one."
    return Question("wrong_price", 100 * (paid / least - 1), hint, mistakes, tolerance=0.01)


def _no_surges() -> Question:
    wear = Weibull(6, 2200)
    before = AgeReplacement(CompetingRisks([Weibull(0.6, 6000), wear]), 1, 5).optimum()
    after = AgeReplacement(wear, 1, 5)
    saving = 1 - after.optimum().cost_rate / before.cost_rate
    at_old_age = 1 - after.cost_rate(before.replace_at) / before.cost_rate
    mistakes = (Mistake(100 * at_old_age, "That keeps the old age, and the best age has moved."),)
    hint = "Compare the least cost rate of both modes in series with that of wear alone."
    return Question("no_surges", 100 * saving, hint, mistakes)


def _old_policy(pumps: LifeData, limit: float) -> Question:
    def best_age(data: LifeData) -> float:
        return AgeReplacement(fit(Weibull, data).lifetime, 200, 1500).optimum().replace_at

    young, ages = pumps.time < limit, pumps.time.clip(max=limit)
    mistakes = (
        Mistake(best_age(pumps), "That uses the whole records."),
        Mistake(
            best_age(LifeData(ages[young], pumps.failed[young])),
            "That drops the pumps which reached the limit. They are survivors.",
        ),
        Mistake(
            best_age(LifeData(ages, pumps.failed)),
            "A pump that would have failed later did not fail at the limit.",
        ),
    )
    hint = "A pump that reached the limit is a survivor at that age, whatever came after."
    return Question("old_policy", best_age(LifeData(ages, pumps.failed & young)), hint, mistakes)


@in_units(longest_mean="hours", wrong_price="%", no_surges="%", old_policy="hours")
def exercises() -> tuple[Question, ...]:
    """The numeric exercises of both pages."""
    pumps = read_life_data(SAMPLE)
    in_primer = _belts(), *_constant_hazard(4, 20_000, claim=12_000)
    return *in_primer, _wrong_price(pumps), _no_surges(), _old_policy(pumps, 1500)
