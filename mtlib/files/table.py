"""From a file or a DataFrame to a table whose columns have roles."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from mtlib._checks import Array, Range, one_of
from mtlib.files.cells import Grid, Uncalculated, as_text, is_missing
from mtlib.files.dates import is_date
from mtlib.files.grids import frame_grid, read_grids
from mtlib.files.header import Columns, Header, find_header
from mtlib.files.numbers import MARKS, any_number, decimal_mark, parse_number
from mtlib.files.summary_rows import refuse_summaries
from mtlib.files.watching import WATCHER

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | os.PathLike[str] | DataFrame"


@dataclass(frozen=True)
class Sheet:
    """The rows below a header, by role. Its errors name the row, the column and the cause.

    Attributes:
        others: The cells of each column that has no role, by its place.
        places: For a role whose cells come from several columns, the place of each.
    """

    header: Header
    headings: dict[str, str]
    cells: dict[str, list[Any]]
    rows: list[int]
    others: dict[int, list[Any]]
    places: Mapping[str, list[int]] = field(default_factory=dict)

    def error(self, role: str, index: int, cause: str) -> ValueError:
        """The error for one cell."""
        column = self.places[role][index] + 1 if role in self.places else self.title(role)
        return ValueError(f"row {self.rows[index]}, column {column}: {cause}")

    def title(self, role: str) -> str:
        """A column as a message names it: its heading in quotation marks, or its number."""
        heading = self.headings[role]
        return repr(heading) if heading else str(self.header.roles[role][0] + 1)

    def handle(self, role: str) -> str:
        """A column as a flag names it."""
        return self.header.handle(self.header.roles[role][0])

    def about_hidden_rows(self) -> list[str]:
        """A caution, if the sheet hides any of the rows that were read."""
        if not (hidden := set(self.header.grid.hidden_rows()).intersection(self.rows)):
            return []
        return [
            f"The sheet hides or filters out {len(hidden):,} of its {len(self.rows):,} rows, "
            f"from row {min(hidden)}, and they were read with the rest. To leave them out, copy "
            "the visible rows to a new sheet."
        ]

    def renamed(self, role: str, new: str) -> "Sheet":
        """The same table with one role under another name, for another layout to read."""

        def moved(by_role: dict[str, Any]) -> dict[str, Any]:
            return {new if each == role else each: x for each, x in by_role.items()}

        header = replace(self.header, roles=moved(self.header.roles))
        return replace(self, header=header, headings=moved(self.headings), cells=moved(self.cells))

    def take(self, rows: Array) -> "Sheet":
        """Some of the rows, by their indices."""

        def kept(columns: dict[Any, list[Any]]) -> dict[Any, list[Any]]:
            return {key: [cells[n] for n in rows.tolist()] for key, cells in columns.items()}

        numbers = np.take(self.rows, rows).tolist()
        return replace(self, cells=kept(self.cells), rows=numbers, others=kept(self.others))

    def without(self, role: str) -> "Sheet":
        """The same table, less one column."""
        return replace(self, cells={each: x for each, x in self.cells.items() if each != role})

    def having(self, role: str, cells: list[Any], like: str | None = None) -> "Sheet":
        """The same table with these cells in a role. Errors name the column of the role `like`."""
        place = self.header.roles[like or role][0]
        return self.giving(role, place, cells)

    def giving(self, role: str, place: int, cells: list[Any] | None = None) -> "Sheet":
        """The same table with a role for the column at a place, and perhaps other cells in it."""
        heading = as_text(self.header.cells[place]) if place < len(self.header.cells) else ""
        return replace(
            self,
            header=replace(self.header, roles={**self.header.roles, role: [place]}),
            headings={**self.headings, role: heading},
            cells={**self.cells, role: self.others[place] if cells is None else cells},
            others={each: x for each, x in self.others.items() if each != place},
        )

    def labels(self, role: str) -> list[str]:
        """The names in a column in which every row must have one."""
        for index, cell in enumerate(self.cells[role]):
            if is_missing(cell):
                raise self.error(role, index, f"every row needs a {role}; got {as_text(cell)!r}")
        return list(map(as_text, self.cells[role]))

    def require(self, role: str, values: Array, allowed: Range) -> None:
        """Refuse the first of a column's numbers that is out of range."""
        if not (inside := allowed.contains(values)).all():
            index = int(inside.argmin())
            raise self.error(role, index, f"must be {allowed}; got {values[index]:g}")

    def numbers(
        self, roles: Collection[str], decimal: str | None, blanks: Mapping[str, float] | None = None
    ) -> dict[str, Array]:
        """The numbers in those of `roles` that the file has; `blanks` fills missing values."""
        columns = {role: self.cells[role] for role in roles if role in self.cells}
        if decimal is None:
            decimal, doubtful = decimal_mark(columns.values(), self.header.grid.delimiter)
            for role, column in columns.items():
                if doubtful is not None and doubtful in column:
                    point, comma = (parse_number(doubtful, mark) for mark in MARKS)
                    raise self.error(
                        role,
                        column.index(doubtful),
                        f"{doubtful!r} could have a decimal mark or a thousands mark. Remove any "
                        f"thousands marks, or name the decimal mark: it is {point:g} with "
                        f"--decimal . and {comma:g} with --decimal ,",
                    )
        one_of("decimal", decimal, MARKS)
        parsed = {}
        for role, column in columns.items():
            values = [parse_number(cell, decimal) for cell in column]
            if None in values and (blank := (blanks or {}).get(role)) is not None:
                pairs = zip(column, values, strict=True)
                values = [blank if x is None and is_missing(cell) else x for cell, x in pairs]
            if None in values:
                index = values.index(None)
                raise self.error(role, index, _why_no_number(column[index], decimal))
            parsed[role] = np.array(values)
        return parsed


def _why_no_number(cell: Any, decimal: str) -> str:
    if cell == "":
        return "the cell is empty"
    shown = repr(as_text(cell))
    if is_missing(cell):
        return f"{shown} marks a missing value, and this column needs a number in every row"
    if is_date(cell):
        return f"{shown} is a date, not a number"
    if any_number(cell) is not None:
        return f"{shown} is not a number with the decimal mark {decimal!r}"
    return f"{shown} is not a number"


def _columns(header: Header) -> tuple[list[int], list[list[Any]]]:
    """The numbers of the rows below the header, and their cells by column."""
    delimiter, width = header.grid.delimiter, len(header.cells)
    if not header.absent:
        width = max(place for place, cell in enumerate(header.cells) if cell != "") + 1
    if not delimiter:
        width = max([width, *(places[0] + 1 for places in header.roles.values())])
    numbers, columns = [], list[list[Any]]([] for _ in range(width))
    for number, row in header.grid.rows():
        if number <= header.row:
            continue
        if len(row) != width:
            if delimiter and any(row[width:]):
                raise ValueError(
                    f"row {number} has a value beyond column {width}, the header's last. A number "
                    f"or name that contains {delimiter!r} must be in quotation marks"
                )
            if delimiter == " ":
                raise ValueError(
                    f"row {number} has {len(row)} of {width} values, and spaces do not show which "
                    "is missing; write NA in its place"
                )
            row = row + [""] * (width - len(row))
        numbers.append(number)
        for column, cell in zip(columns, row, strict=False):
            column.append(cell)
    if not numbers:
        where = f" in row {header.row}" if header.row else ""
        raise ValueError(f"has no rows below its header{where}")
    return numbers, columns


def grids_of(source: "Path | DataFrame", encoding: str | None) -> list[Grid]:
    """Every way to cut a file or a DataFrame into cells."""
    if not isinstance(source, Path):
        return [frame_grid(source)]
    grids = read_grids(source, encoding)
    if seen := WATCHER.get():
        seen.grids[source] = grids
    return grids


def visible(grids: list[Grid], sheet: str | None) -> list[Grid]:
    """The sheet of that name, or else all that are not hidden."""
    if sheet is None:
        return [grid for grid in grids if not grid.hidden]
    titles = [grid.sheet for grid in grids if grid.sheet]
    if not titles:
        raise ValueError(f"is not a workbook, so it has no sheet {sheet!r}")
    return [grids[titles.index(one_of("sheet", sheet, titles))]]


def read_sheet(grids: list[Grid], wanted: Columns, sheet: str | None) -> Sheet:
    """Find the table that has these columns, and read it."""
    try:
        header = find_header(visible(grids, sheet), wanted)
    except ValueError as error:
        if sheet is None and (hidden := [grid.sheet for grid in grids if grid.hidden]):
            raise ValueError(
                f"{error}. Hidden sheets, here {hidden}, are read only by name"
            ) from None
        raise
    rows, columns = _columns(header)
    refuse_summaries(rows, columns)
    places = {role: found[0] for role, found in header.roles.items()}
    if (last := max(places.values())) >= len(columns):
        raise ValueError(f"has nothing in column {last + 1}")
    headings = [*map(as_text, header.cells), *[""] * len(columns)]
    table = Sheet(
        header,
        {role: headings[place] for role, place in places.items()},
        {role: columns[place] for role, place in places.items()},
        rows,
        {
            place: column
            for place, column in enumerate(columns)
            if place not in places.values() and (headings[place] or any(x != "" for x in column))
        },
    )
    for role, column in table.cells.items() if header.grid.sheet else ():
        for index, cell in enumerate(column):
            if isinstance(cell, Uncalculated):
                raise table.error(
                    role,
                    index,
                    f"the formula {cell} was saved without being calculated. Open the workbook in "
                    "a spreadsheet program, recalculate it and save it first",
                )
    return table


@contextmanager
def reading(source: Source) -> Iterator["Path | DataFrame"]:
    """Put the file's name before any complaint about it."""
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not any(each.__name__ == "DataFrame" for each in type(source).__mro__):
        raise ValueError(f"a table must be a path or a DataFrame; got a {type(source).__name__}")
    if not is_path and not hasattr(source, "index"):
        raise ValueError("a DataFrame must be one of pandas; convert it first")
    try:
        yield Path(source) if is_path else source
    except (ValueError, SyntaxError) as error:  # Broken XML in a workbook is a SyntaxError.
        raise ValueError(f"{os.fspath(source) if is_path else 'DataFrame'}: {error}") from None
