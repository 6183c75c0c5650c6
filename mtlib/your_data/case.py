"""The reader's records and costs, and the simulated sample that stands in for them."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mtlib import Plan, Weibull, plan
from mtlib._checks import NON_NEGATIVE, POSITIVE
from mtlib.book.parameters import Parameters, parameter
from mtlib.files.records import Records, read_records
from mtlib.fitting.fit import CONFIDENCE
from mtlib.planning import FAMILY_NAMES

SAMPLE = Path(__file__).with_name("simulated_pumps.csv")
SAMPLE_TRUTH = Weibull(2.5, 4000)


@dataclass(frozen=True, kw_only=True)
class Case(Parameters):
    """Failure records, and what replacements cost."""

    records: str = parameter("", "the path of your records; empty for the sample", is_path=True)
    preventive_cost: float = parameter(200.0, "a planned replacement", "money", POSITIVE)
    failure_cost: float | None = parameter(
        1500.0, "a failure, in all; None if nobody knows", "money", NON_NEGATIVE
    )
    weight: float = parameter(1.0, "the weight k of the trade-off life", "", POSITIVE)
    confidence: float = parameter(0.95, "of the intervals", "", CONFIDENCE)
    family: str = parameter(
        "best", "best (least AIC), weibull, lognormal or gamma", allowed=("best", *FAMILY_NAMES)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        self.read()  # A faulty file should be refused now, before any kernel starts.

    @cached_property
    def _records(self) -> Records:
        return read_records(self.records or SAMPLE, {})

    def read(self) -> Records:
        """The records, as they were when the case was made."""
        return self._records

    def plan(self, priced: bool = True) -> Plan:
        """The plan at the failure cost, or by the trade-off life."""
        return plan(
            self.read().data,
            self.preventive_cost,
            self.failure_cost if priced else None,
            weight=self.weight,
            confidence=self.confidence,
            family=self.family,
        )


def summarize(case: Case) -> dict[str, float | str]:
    """The decision in numbers."""
    result = case.plan()
    chosen, unpriced = result.chosen, case.plan(priced=False).chosen
    return {
        "replacement age": chosen.replace_at,
        "its interval, from": result.interval[0],
        "its interval, to": result.interval[1],
        "cost per unit of time": math.nan if chosen.cost_rate is None else chosen.cost_rate,
        "saving (%)": math.nan if chosen.saving is None else 100 * chosen.saving,
        "trade-off life": unpriced.replace_at,
        "cost ratio that it implies": unpriced.implied_cost_ratio or math.nan,
        "family": chosen.family,
    }
