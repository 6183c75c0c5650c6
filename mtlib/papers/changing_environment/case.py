"""Kong's product, and the results for any other like it."""

from dataclasses import dataclass

from mtlib import AgeReplacement, ChanceThenWearOut, Lifetime, MinimalRepair
from mtlib._checks import NON_NEGATIVE, POSITIVE, Numbers
from mtlib.book.parameters import Parameters, parameter

SLOPES = (0.5, 1.0, 1.5, 2.0, 2.5)
CHANCE_RATES = (0.1, 0.2, 0.3, 0.4, 0.5)


@dataclass(frozen=True, kw_only=True)
class Case(Parameters):
    """A product with a chance period and then wear-out, and the costs of both policies."""

    chance_rate: float = parameter(0.3, "a, the rate of chance failures", "per year", NON_NEGATIVE)
    wear_onset: float = parameter(
        1.0, "t1, the age at which wear-out starts", "years", NON_NEGATIVE
    )
    wear_slope: float = parameter(1.5, "k, how steeply the hazard then climbs", "", POSITIVE)
    wear_power: float = parameter(2.0, "the power of time in that climb", "", POSITIVE)
    severity: float = parameter(1.0, "how many times as fast the whole clock runs", "", POSITIVE)
    preventive_cost: float = parameter(10000.0, "age replacement, when planned", "won", POSITIVE)
    failure_cost: float = parameter(50000.0, "age replacement, after a failure", "won", POSITIVE)
    replacement_cost: float = parameter(50000.0, "minimal repair, a new unit", "won", POSITIVE)
    repair_cost: float = parameter(10000.0, "minimal repair, one repair", "won", POSITIVE)

    def life(self, chance_rate: Numbers = None, wear_slope: Numbers = None) -> Lifetime:
        """The lifetime, with a or k replaced by other values if they are given."""
        return ChanceThenWearOut(
            self.chance_rate if chance_rate is None else chance_rate,
            self.wear_onset,
            self.wear_slope if wear_slope is None else wear_slope,
            self.wear_power,
        ).accelerated(self.severity)

    def age_replacement(self, **varied: Numbers) -> AgeReplacement:
        """The first policy."""
        return AgeReplacement(self.life(**varied), self.preventive_cost, self.failure_cost)

    def minimal_repair(self, **varied: Numbers) -> MinimalRepair:
        """The second policy."""
        return MinimalRepair(self.life(**varied), self.replacement_cost, self.repair_cost)


POLICIES = {"age replacement": Case.age_replacement, "minimal repair": Case.minimal_repair}


def summarize(case: Case) -> dict[str, float]:
    """Both policies' optima."""
    age, repair = case.age_replacement().optimum(), case.minimal_repair().optimum()
    return {
        "age replacement: best age (years)": age.replace_at,
        "age replacement: cost (won a year)": age.cost_rate,
        "age replacement: saving (%)": 100 * age.saving,
        "minimal repair: best period (years)": repair.replace_at,
        "minimal repair: cost (won a year)": repair.cost_rate,
    }
