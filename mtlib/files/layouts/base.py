"""What every layout is, and the options that they all take."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from mtlib._format import joined
from mtlib.files.cells import Grid, as_text
from mtlib.files.header import Columns
from mtlib.files.structure import Outline
from mtlib.files.table import Sheet, Source, grids_of, read_sheet, reading
from mtlib.files.watching import WATCHER
from mtlib.fitting.data import RowError

_Records = TypeVar("_Records")


def as_flags(options: Mapping[str, object]) -> list[str]:
    """Keywords as the words of a command. None and False are left out."""
    words = []
    for name, value in options.items():
        flag, text = f"--{name.replace('_', '-')}", as_text(value)
        if value is not None and value is not False:
            is_dashed = text.startswith("-")
            words += [flag] if value is True else [f"{flag}={text}"] if is_dashed else [flag, text]
    return words


def _check_roles(named: Collection[str], roles: Collection[str]) -> None:
    if unknown := sorted({*named} - {*roles}):
        raise ValueError(
            f"this kind of table has no {unknown[0]} column; its columns are {joined(roles)}"
        )


@dataclass(frozen=True)
class Options:
    """What the user has said about a table. A layout uses those that it has a need for.

    Attributes:
        columns: A heading, or a number from 1, for any role; `""` to do without it. The others are
            as in `read_life_data`.
    """

    columns: Mapping[str, str | int | None] = field(default_factory=dict)
    all_failed: bool = False
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    failed_value: str | int | Sequence[str | int] | None = None
    as_of: str | date | None = None
    date_order: str | None = None
    layout: str | None = None

    def __hash__(self) -> int:
        return hash(tuple(self.flags()))

    @classmethod
    def of(cls, by: str | int | None = None, **keywords: Any) -> "Options":
        """From keywords as `plan` spells them: `time_column` for the role `time`, and so on."""
        roles = [name for name in keywords if name.endswith("_column")]
        columns = {name.removesuffix("_column"): keywords.pop(name) for name in roles}
        return cls(columns | {"group": by}, **keywords)

    @property
    def named(self) -> dict[str, str]:
        """The columns that were given, as text."""
        return {role: str(x).strip() for role, x in self.columns.items() if x is not None}

    @property
    def named_roles(self) -> dict[str, str]:
        """The same, with a column of failures or of survivors as the status."""
        named = self.named
        said = [role for role in ("failed", "censored") if role in named]
        if len(said) + self.all_failed > 1:
            raise ValueError("give only one of failed_column, censored_column and all_failed")
        if said:
            named["status"] = named.pop(said[0])
        if named.get("mode") and named.get("status") == named["mode"]:
            del named["status"]
        return named

    def naming(self, **handles: str) -> "Options":
        """The same options with more columns named. The user's own names stay."""
        return replace(self, columns={**handles, **self.named})

    def columns_among(
        self, names: Mapping[str, Collection[str]], needed: set[str], needs: str
    ) -> Columns:
        """The columns to look for, in a layout that has these roles and needs some of them."""
        _check_roles(self.named_roles, names)
        return Columns(names, needed.issubset, needs, spaced=True, named=self.named_roles)

    def flags(self) -> list[str]:
        """The words that give these options on the command line."""
        layout = None if self.layout == "lives" else self.layout
        flags: dict[str, object] = {"layout": layout}
        flags |= {
            "by" if role == "group" else f"{role}_column": x for role, x in self.named.items()
        }
        plain = "all_failed", "as_of", "date_order", "sheet", "encoding", "decimal"
        words = as_flags(flags | {name: getattr(self, name) for name in plain})
        return words + [word for x in self.failed_values for word in as_flags({"failed_value": x})]

    @property
    def failed_values(self) -> list[str]:
        """The statuses that mean failed, as text."""
        given = [] if self.failed_value is None else self.failed_value
        return [str(each).strip() for each in np.ravel(np.array(given, dtype=object))]


class Likeness(Enum):
    """How much a table's structure is like a layout's."""

    NONE = "only if the layout is named"
    POSSIBLE = "if it cannot be read as lives"
    PLAIN = "too plainly to be read as lives"


class Reading(NamedTuple):
    """One way to read a table.

    Attributes:
        row: What one row is then, as a clause to follow "if".
        options: With the columns that the structure points to.
        needs: The flags for what only the user can say.
    """

    row: str
    options: Options
    likeness: Likeness
    needs: str = ""


@dataclass(frozen=True)
class Layout(Generic[_Records]):
    """One kind of table: its columns, and what its rows mean.

    Attributes:
        columns: The columns to look for, or a function that gives them if the options matter.
        records: Turns the table into records. It raises `Sheet.error` for a bad cell, and fits
            no model.
        suggest: The ways in which a table of this outline could have the layout.
        holds: By place, what a column holds where its role does not say. This is only for show.
    """

    columns: Columns | Callable[[Options], Columns]
    records: Callable[[Sheet, Options], _Records]
    suggest: Callable[[Outline, Options], Iterable[Reading]] = lambda outline, options: ()
    holds: Callable[[Sheet, Options], Mapping[int, str]] = lambda sheet, options: {}

    def _sheet(self, grids: list[Grid], options: Options) -> Sheet:
        if isinstance(self.columns, Columns):
            _check_roles(options.named, self.columns.names)
            sheet = read_sheet(grids, replace(self.columns, named=options.named), options.sheet)
        else:
            sheet = read_sheet(grids, self.columns(options), options.sheet)
        if seen := WATCHER.get():
            roles = {places[0]: role for role, places in sheet.header.roles.items()}
            seen.tables.append((sheet.header, {**roles, **self.holds(sheet, options)}))
        return sheet

    def from_grids(self, grids: list[Grid], options: Options) -> _Records:
        """The records in a file that is open already."""
        return self.records(self._sheet(grids, options), options)

    def read(self, source: Source, options: Options | None = None) -> _Records:
        """The records in a file or a DataFrame."""
        with self.opened(source, options) as records:
            return records

    @contextmanager
    def opened(self, source: Source, options: Options | None = None) -> Iterator[_Records]:
        """The records, for work whose complaints should name the file.

        A `RowError` names the cell too, so the work must keep the rows in the table's order.
        """
        options = options or Options()
        with reading(source) as file:
            sheet = self._sheet(grids_of(file, options.encoding), options)
            try:
                yield self.records(sheet, options)
            except RowError as error:
                if error.field not in sheet.cells:
                    raise
                raise sheet.error(error.field, error.index, error.problem) from None
