"""From failure records to a decision: fit, compare, and solve with a confidence interval."""

import math
from dataclasses import dataclass, replace
from typing import Any

from mtlib._checks import NON_NEGATIVE, POSITIVE, Numbers, one_of
from mtlib.fitting.data import LifeData
from mtlib.fitting.families import FAMILIES
from mtlib.fitting.fit import Fit, NoFitError, deviance_limit, fit
from mtlib.policies.age import AgeReplacement
from mtlib.policies.tradeoff import implied_cost_ratio, tradeoff_life

FAMILY_NAMES = {family.__name__.lower(): family for family in FAMILIES}
_CLOSE_IN_AIC = 2.0
_FEW_FAILURES = 10


@dataclass(frozen=True)
class Decision:
    """What to do if one family is the right one.

    Attributes:
        family: `"weibull"`, `"lognormal"` or `"gamma"`.
        fit: The fit.
        replace_at: The optimal age, or the trade-off life if no failure cost was given.
        interval: The profile-likelihood confidence interval on that age, if this is the family.
        cost_rate: The long-run cost per unit of time; None with no failure cost.
        saving: The fraction of the run-to-failure cost saved; None with no failure cost.
        implied_cost_ratio: The cost ratio that the trade-off life implies, NaN if it implies none;
            None when a failure cost was given.
    """

    family: str
    fit: Fit
    replace_at: float
    interval: tuple[float, float]
    cost_rate: float | None = None
    saving: float | None = None
    implied_cost_ratio: float | None = None


@dataclass(frozen=True)
class Plan:
    """A recommendation, and how far to trust it.

    Attributes:
        chosen: The decision under the chosen family.
        interval: The confidence interval on its age. When the family was chosen by AIC, this also
            takes in the plausible fits of the other families, so it is the one to report.
        candidates: The decision under each family that could be fitted, by rising AIC.
        cautions: Sentences on anything that weakens the recommendation.
    """

    chosen: Decision
    interval: tuple[float, float]
    candidates: tuple[Decision, ...]
    cautions: tuple[str, ...]


def plan(
    data: LifeData,
    preventive_cost: float = 1.0,
    failure_cost: float | None = None,
    *,
    weight: float = 1.0,
    confidence: float = 0.95,
    family: str = "best",
) -> Plan:
    """Fit three families to failure records, and give the replacement age under each.

    Args:
        data: The records.
        preventive_cost: The cost of a planned replacement.
        failure_cost: The whole cost of a replacement after failure. Without it, the plan gives the
            trade-off life.
        weight: The weight of the trade-off life.
        confidence: Of the interval on the age.
        family: `"best"` for the least AIC, or `"weibull"`, `"lognormal"` or `"gamma"`.
    """
    one_of("family", family, ("best", *FAMILY_NAMES))
    POSITIVE.scalar("preventive_cost", preventive_cost)
    POSITIVE.scalar("weight", weight)
    limit = deviance_limit(confidence)
    if failure_cost is not None:
        NON_NEGATIVE.scalar("failure_cost", failure_cost)

    def age(life: Any) -> Numbers:
        if failure_cost is None:
            return tradeoff_life(life, weight)
        return AgeReplacement(life, preventive_cost, failure_cost).optimum().replace_at

    def decide(name: str, fitted: Fit) -> Decision:
        life, interval = fitted.lifetime, fitted.interval(age, confidence)
        if failure_cost is None:
            tradeoff = age(life)
            ratio = implied_cost_ratio(life, tradeoff)
            return Decision(name, fitted, tradeoff, interval, implied_cost_ratio=ratio)
        best = AgeReplacement(life, preventive_cost, failure_cost).optimum()
        return Decision(name, fitted, best.replace_at, interval, best.cost_rate, best.saving)

    decisions, refusals = [], {}
    for name, kind in FAMILY_NAMES.items():
        try:
            decisions.append(decide(name, fit(kind, data)))
        except NoFitError as error:
            refusals[name] = error
    if family in refusals or not decisions:
        raise refusals["weibull" if family == "best" else family]
    # Rounded, so that an exact tie goes to the same family in every unit of time.
    least = min(each.fit.aic for each in decisions)
    decisions.sort(key=lambda each: round(each.fit.aic - least, 6))
    chosen = next(each for each in decisions if family in ("best", each.family))
    ends = list(chosen.interval)
    if family == "best":
        # The family is one more thing to profile over: a rival has what its worse fit leaves it.
        for rival in decisions[1:]:
            if (room := limit - (rival.fit.aic - least)) > 1e-6:
                ends += rival.fit._extremes(age, room)
    result = Plan(chosen, (min(ends), max(ends)), tuple(decisions), ())
    unfitted = [f"The {name} family has no finite fit to these records." for name in refusals]
    return replace(result, cautions=(*_cautions(data, result), *unfitted))


def _cautions(data: LifeData, result: Plan) -> list[str]:
    cautions, chosen = [], result.chosen
    low, high = result.interval
    if math.isfinite(low) and math.isinf(high):
        cautions.append(
            "The interval reaches infinity: these records cannot show enough wear-out to be sure "
            "that replacing early pays."
        )
    if data.failures < _FEW_FAILURES:
        cautions.append(
            f"With fewer than {_FEW_FAILURES} failures, treat the interval as rough: it rests on "
            "large-sample theory."
        )
    if data.time[data.count > 0].max() < chosen.replace_at < math.inf:
        cautions.append("No unit in the records is known to have reached this age.")
    best = result.candidates[0]
    if chosen.fit.aic > best.fit.aic + _CLOSE_IN_AIC:
        cautions.append(f"The {best.family} family fits these records clearly better.")
    ratio = chosen.implied_cost_ratio
    if ratio is not None and math.isfinite(ratio):
        priced = AgeReplacement(chosen.fit.lifetime, 1, ratio).optimum()
        if not math.isclose(priced.replace_at, chosen.replace_at, rel_tol=1e-4):
            cautions.append(
                "At the implied cost ratio this age is stationary but not the cheapest, so do not "
                "read that ratio as a price."
            )
    return cautions
