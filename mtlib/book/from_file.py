"""A case some of whose parameters are fitted to the reader's file, and words for such results."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar, TypeVar, cast

import pandas as pd

from mtlib._format import joined, plain
from mtlib.book.exhibits import Table
from mtlib.book.file_parameters import TableParameters
from mtlib.book.units import Units
from mtlib.files.watching import WATCHER

# A p-value below the first shows an effect. It takes one below the second to call a model wrong.
SIGNIFICANT, REJECTED = 0.05, 0.01

_Study = TypeVar("_Study")


@lru_cache(maxsize=4)
def _remembered(study: Callable[..., object], version: object, *arguments: object) -> object:
    return study(*arguments)


def from_to(interval: tuple[float, float], digits: int = 3) -> str:
    """`1.2 to 1.6`, for an interval whose ends may be infinite."""
    low, high = interval
    if math.isinf(low):
        return "never, throughout"
    return f"{plain(low, digits)} {'or more' if math.isinf(high) else f'to {plain(high, digits)}'}"


def p_text(p_value: float) -> str:
    """`p = 0.03`, or `p < 0.0001`."""
    return "p < 0.0001" if p_value < 1e-4 else f"p = {plain(p_value, 2)}"


def estimates_table(
    rows: Mapping[Any, Sequence[float]], caption: str, words: tuple[str, str] = ("∞", "–")
) -> Table:
    """Each quantity's estimate and the ends of its 95% interval, as the exhibit `your_fit`."""
    data = pd.DataFrame(list(rows.values()), pd.Index(list(rows)), ["estimate", "95% from", "to"])
    return Table("your_fit", data, caption, ",.3g", words=words)


@dataclass(frozen=True, kw_only=True)
class FittedParameters(TableParameters):
    """Parameters whose fields hold the fitted values, once a file has given them."""

    _fitted: ClassVar[tuple[str, ...]] = ()
    _typed_over: ClassVar[tuple[str, ...]] = ()

    def _studied(self, study: Callable[..., _Study], path: str, *more: object) -> _Study:
        """`study(path, *more, options)`, done once while the file stays the same, as in a sweep."""
        if WATCHER.get():  # It must see the file read.
            _remembered.cache_clear()
        try:
            if not os.path.isfile(path):
                return study(path, *more, self.options)
            stat = os.stat(path)
            version = os.path.abspath(path), stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size
            return cast(_Study, _remembered(study, version, path, *more, self.options))
        except ValueError as error:
            raise ValueError(self.about_flags(str(error))) from None

    def _take(self, values: Mapping[str, float], time_unit: str) -> None:
        """Put fitted values in place of typed ones, and the file's unit in place of the default."""
        about = {each.name: each for each in self.described()}
        typed = [x for x in values if getattr(self, x) not in (about[x].default, values[x])]
        vars(self).update(_fitted=tuple(values), _typed_over=tuple(typed))
        for name, value in values.items():
            try:
                vars(self)[name] = about[name].check(value)
            except ValueError as error:
                raise ValueError(
                    f"the file's fit is outside this chapter's range: {error}"
                ) from None
        is_label = 0 < len(time_unit) <= 30 and time_unit.isprintable()
        if is_label and vars(self)["time_unit"] == about["time_unit"].default:
            vars(self)["time_unit"] = time_unit

    def file_cautions(self, time_unit: str, on_reading: Iterable[str]) -> Iterator[str]:
        """What the file overrides, and what is in doubt about its unit and how it was read."""
        if self._typed_over:
            yield f"The file overrides what you typed for {joined(self._typed_over)}."
        label = self.units.time
        if label and not Units(time_unit).same_as(Units(label)):
            said = f"counts time in {time_unit}" if time_unit else "names no unit of time"
            yield f"The file {said}. Its numbers are labelled {label} here, and not converted."
        yield from map(self.about_flags, on_reading)

    def table(self) -> Table:
        table = super().table()
        if not self._fitted:
            return table
        return replace(table, caption=f"{table.caption} The file gave {joined(self._fitted)}.")
