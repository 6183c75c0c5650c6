"""The ledger: each printed number, the value that the library computes, and the rule between them.

A paper's `printed.csv` stores the number as printed and the status on record. Its `claims()`
supply the computation. An entry holds only while that computation still earns the status.
"""

import csv
import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cache
from importlib.resources import files

from mtlib.files.writing import json_number

DASH = "-"


class Status(StrEnum):
    """How a printed number stands against the library."""

    REPRODUCED = "reproduced"
    CLOSE = "close"
    RECOVERED = "recovered"
    CALIBRATED = "calibrated"
    ERRATUM = "erratum"
    UNRECOVERABLE = "unrecoverable"


MEANINGS = {
    Status.REPRODUCED: "agrees to the last printed digit",
    Status.CLOSE: "differs by the paper's own numerical slack",
    Status.RECOVERED: "agrees once lost constants are recovered from the same table",
    Status.CALIBRATED: "was used up to find an unpublished input, so it is no evidence",
    Status.ERRATUM: "the printed number is wrong",
    Status.UNRECOVERABLE: "needs data that were never published",
}


@dataclass(frozen=True)
class Record:
    """One row of a paper's `printed.csv`.

    Attributes:
        printed: The number exactly as printed; `-` is a dash in a table.
        pinned: Where the printed number cannot hold the computed one still, the right value from
            an independent computation. It is compared to its last digit.
    """

    id: str
    printed: str
    status: Status
    pinned: str = ""

    @property
    def value(self) -> float:
        """The printed number; NaN for a dash."""
        return math.nan if self.printed == DASH else float(self.printed)


@dataclass(frozen=True)
class Claim:
    """What the library computes for one printed number.

    Attributes:
        computed: The right value; NaN where none exists.
        reason: Why the status is not `reproduced`, in a sentence.
        bound: For `close` and `recovered`, how far the printed number may be.
        slip: For an erratum whose cause is known, the value that the slip gives.
        slip_bound: How far the printed number may be from `slip`, if not half its last digit.
        evidence: The outcome of a further check; `unrecoverable` requires one.
        finding: The id of the finding that explains the entry.
    """

    id: str
    computed: float
    reason: str = ""
    bound: float | None = None
    slip: float | None = None
    slip_bound: float | None = None
    evidence: bool | None = None
    finding: str = ""


def agrees(written: str, value: float, bound: float | None = None) -> bool:
    """Whether `value` is within `bound` of a written number: by default, half its last digit."""
    if written == DASH:
        return math.isnan(value)
    if math.isinf(float(written)):
        return value == float(written)
    if bound is None:
        bound = 0.5 * 10.0 ** int(Decimal(written).as_tuple().exponent)
    return bool(abs(value - float(written)) <= bound)


@dataclass(frozen=True)
class Entry:
    """A printed number beside its computation."""

    paper: str
    record: Record
    claim: Claim

    @property
    def holds(self) -> bool:
        """Whether the computation earns the status on record."""
        record, claim = self.record, self.claim
        if record.pinned and not agrees(record.pinned, claim.computed):
            return False
        if claim.evidence is not None and not claim.evidence:
            return False
        exact = agrees(record.printed, claim.computed)
        bounded = claim.bound is not None and agrees(record.printed, claim.computed, claim.bound)
        match record.status:
            case Status.REPRODUCED | Status.CALIBRATED:
                return exact
            case Status.CLOSE:
                return bounded and not exact
            case Status.RECOVERED:
                return bounded
            case Status.ERRATUM:
                explained = claim.slip is None or agrees(
                    record.printed, claim.slip, claim.slip_bound
                )
                return bool(record.pinned) and explained and not exact
            case Status.UNRECOVERABLE:
                return claim.evidence is not None

    def as_json(self) -> dict[str, str | float | None]:
        """The entry as `mtlib check --json` prints it."""
        return {
            "paper": self.paper,
            "id": self.record.id,
            "printed": self.record.printed,
            "computed": json_number(self.claim.computed),
            "status": str(self.record.status),
        }


@cache
def records(paper: str) -> dict[str, Record]:
    """The numbers that `paper` prints, by id."""
    text = files("mtlib").joinpath("papers", paper, "printed.csv").read_text(encoding="utf-8")
    return {
        row["id"]: Record(row["id"], row["printed"], Status(row["status"]), row["pinned"])
        for row in csv.DictReader(text.splitlines())
    }


def reconcile(paper: str, claims: Iterable[Claim]) -> list[Entry]:
    """Pair each of the paper's records with its claim, in the records' order."""
    by_id = {claim.id: claim for claim in claims}
    unmatched = sorted(by_id.keys() ^ records(paper).keys())
    if unmatched:
        raise LookupError(f"{paper}: no record or no claim for {', '.join(unmatched)}")
    return [Entry(paper, record, by_id[key]) for key, record in records(paper).items()]
