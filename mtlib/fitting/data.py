"""Failure records: exact, right-censored or interval-censored, with counts and late entry."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtlib._checks import NON_NEGATIVE, POSITIVE, Array, Range


class RowError(ValueError):
    """A bad value in one row of life data. A file reader turns it into the file's own row."""

    def __init__(self, field: str, index: int, problem: str) -> None:
        super().__init__(f"{field} {problem} in row {index + 1} (index {index})")
        self.field, self.index, self.problem = field, index, problem


def _require(field: str, values: Array, allowed: Any, rule: str) -> None:
    if not allowed.all():
        index = int(allowed.argmin())
        raise RowError(field, index, f"must be {rule}; got {values[index]:.10g}")


def _column(field: str, values: Any, allowed: Range, rows: int | None = None) -> Array:
    try:
        if np.asarray(values).dtype.kind in "mM":
            raise TypeError
        column = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{field} must be a list of plain numbers, each {allowed}") from None
    if column.ndim == 0:
        column = np.full(1 if rows is None else rows, column)
    if column.ndim != 1 or column.size == 0 or rows not in (None, column.size):
        wanted = "at least one number" if rows is None else f"{rows} numbers, one for each row"
        raise ValueError(f"{field} must be a list of {wanted}; got shape {column.shape}")
    _require(field, column, allowed.contains(column), str(allowed))
    return column


@dataclass(frozen=True, init=False, eq=False)
class LifeData:
    """When units failed, and how long the others have run.

    Args:
        time: The age at failure, or the age that a survivor has reached.
        failed: True or 1 for a failure, False or 0 for a survivor.
        count: How many units each row stands for; one each by default.
        entry: The age at which each unit came under observation; 0 by default.

    Attributes:
        upper: The latest age at which each failure can have happened; infinite for a survivor.
            It differs from `time` only where a failure is known to an interval.
    """

    time: Array
    failed: Any
    count: Array
    entry: Array
    upper: Array

    def __init__(
        self,
        time: ArrayLike,
        failed: ArrayLike,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> None:
        times = _column("time", time, POSITIVE)
        flags = _column("failed", failed, Range(), times.size)
        _require("failed", flags, (flags == 0) | (flags == 1), "1 (failed) or 0 (still running)")
        self._store(times, np.where(flags == 1, times, np.inf), count, entry)

    @classmethod
    def intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> "LifeData":
        """Failures known only to lie after `lower` and by `upper`.

        An infinite `upper` is a survivor, and equal ends are an exact failure.
        """
        lows = _column("lower", lower, NON_NEGATIVE)
        highs = _column("upper", upper, Range(0, high_closed=True), lows.size)
        _require("upper", highs, highs >= lows, "at least the lower end")
        _require("lower", lows, (lows > 0) | np.isfinite(highs), "greater than 0 for a survivor")
        data = cls.__new__(cls)
        data._store(lows, highs, count, entry)
        return data

    def _store(self, time: Array, upper: Array, count: Any, entry: Any) -> None:
        failed, counts, entries = np.isfinite(upper), np.ones(time.size), np.zeros(time.size)
        if count is not None:
            counts = _column("count", count, NON_NEGATIVE, time.size)
            _require("count", counts, counts == np.floor(counts), "a whole number")
        if entry is not None:
            entries = _column("entry", entry, NON_NEGATIVE, time.size)
            watched = (entries <= time) & (entries < upper)
            _require("entry", entries, watched, "before the unit failed or was last seen")
        columns = {
            "time": time,
            "upper": upper,
            "failed": failed,
            "count": counts,
            "entry": entries,
        }
        for column in columns.values():
            column.flags.writeable = False
        vars(self).update(columns)

    @property
    def failures(self) -> int:
        """How many units failed."""
        return int(np.sum(self.count * self.failed))

    @property
    def survivors(self) -> int:
        """How many units were still running."""
        return int(self.count.sum()) - self.failures

    def __repr__(self) -> str:
        return f"<LifeData: {self.failures:,} failures and {self.survivors:,} survivors>"


def as_life_data(data: Any) -> LifeData:
    """Return `data` if it is life data."""
    if not isinstance(data, LifeData):
        raise ValueError(f"data must be a LifeData(time, failed); got a {type(data).__name__}")
    return data
