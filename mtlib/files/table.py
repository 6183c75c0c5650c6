"""The one reader behind failure records, component lists and rosters."""

import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from mtlib._checks import Array, one_of
from mtlib.files.grids import Grid, read_grids
from mtlib.files.numbers import MARKS, decimal_mark, parse_number

_HEADER_WITHIN = 50
_TOTALS = {"total", "totals", "subtotal", "grand total", "합계"}
_UNIT = re.compile(
    "h|hrs?|hours?|d|days?|wk|weeks?|mo|months?|y|yrs?|years?|s|sec|seconds|min|minutes|km|mi|"
    "miles?|cycles?|won|krw|usd|eur|gbp"
)


def fold(text: Any) -> str:
    """Text with its case, width and punctuation ironed out."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", str(text)).casefold()))


def split_heading(heading: Any) -> tuple[str, str]:
    """A heading's name and its unit or remark: `Time (h)`, `time_hours` and `time / h` alike."""
    text = " ".join(unicodedata.normalize("NFKC", str(heading)).split())
    if found := re.fullmatch(r"(.+?)\s*(?:[(\[](.*)[)\]]|(?: in | per |/|, )(.+))\W*", text, re.I):
        return fold(found[1]), (found[2] or found[3] or "").strip()
    *name, last = fold(text).split() or [""]
    return (" ".join(name), last) if name and _UNIT.fullmatch(last) else (fold(text), "")


@dataclass(frozen=True)
class Layout:
    """The columns that one kind of file has.

    Attributes:
        names: For each role, the headings that it goes by, folded.
        complete: Whether a set of roles is enough.
        needs: What is enough, for the error message.
    """

    names: Mapping[str, Collection[str]]
    complete: Callable[[Collection[str]], bool]
    needs: str


@dataclass(frozen=True)
class Sheet:
    """The rows below a header, by role. Its errors name the row, the column and the cause."""

    headings: dict[str, str]
    cells: dict[str, list[Any]]
    rows: list[int]
    header_row: int
    ignored: list[str]
    delimiter: str

    def error(self, role: str, index: int, cause: str) -> ValueError:
        """The error for one cell."""
        return ValueError(f"row {self.rows[index]}, column {self.headings[role]!r}: {cause}")

    def numbers(
        self, roles: Collection[str], decimal: str | None, blanks: Mapping[str, float] | None = None
    ) -> dict[str, Array]:
        """The numbers in those of `roles` that the file has; `blanks` fills empty cells."""
        columns = {role: self.cells[role] for role in roles if role in self.cells}
        if decimal is None:
            decimal, doubtful = decimal_mark(columns.values(), self.delimiter)
            for role, column in columns.items():
                if doubtful is not None and doubtful in column:
                    raise self.error(
                        role,
                        column.index(doubtful),
                        f"{doubtful!r} could have a decimal mark or a thousands mark. Remove any "
                        "thousands marks, or name the decimal mark (--decimal . or --decimal ,)",
                    )
        one_of("decimal", decimal, MARKS)
        parsed = {}
        for role, column in columns.items():
            blank = (blanks or {}).get(role)
            values = [blank if cell == "" else parse_number(cell, decimal) for cell in column]
            if None in values:
                cell = column[index := values.index(None)]
                cause = f"{str(cell)!r} is not a number with the decimal mark {decimal!r}"
                raise self.error(role, index, "the cell is empty" if cell == "" else cause)
            parsed[role] = np.array(values)
        return parsed


def _roles(cells: list[Any], layout: Layout, named: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns that each role could be. A column that the user named has no other role."""
    found: dict[str, list[int]] = {}
    for role, wanted in named.items():
        whole = [place for place, cell in enumerate(cells) if fold(cell) == fold(wanted)]
        bare = [place for place, cell in enumerate(cells) if split_heading(cell)[0] == fold(wanted)]
        if wanted and (whole or bare):
            found[role] = whole or bare
    taken = {place for places in found.values() for place in places}
    for place, cell in enumerate(cells):
        spellings = {fold(cell).replace(" ", ""), split_heading(cell)[0].replace(" ", "")}
        for role, names in layout.names.items():
            if role not in named and place not in taken and not spellings.isdisjoint(names):
                found.setdefault(role, []).append(place)
    return found


@dataclass(frozen=True)
class _Header:
    grid: Grid
    row: int
    cells: list[Any]
    roles: dict[str, list[int]]
    complete: bool
    # Whether the rows just below it are no wider, which tells a header from a title.
    fits: bool


def _best_header(grid: Grid, layout: Layout, named: Mapping[str, str]) -> _Header | None:
    top = []
    try:
        for row in islice(grid.rows(), _HEADER_WITHIN):
            top.append(row)  # One by one, to keep the rows before a fault.
    except ValueError:
        if not top and not grid.delimiter:
            raise
    wanted = {role for role, name in named.items() if name}
    widths = [max(i for i, cell in enumerate(cells) if cell != "") for _, cells in top]
    headers = []
    for place, (number, cells) in enumerate(top):
        roles = _roles(cells, layout, named)
        complete = layout.complete(roles) and wanted <= roles.keys()
        fits = max(widths[place:]) <= widths[place]
        headers.append(_Header(grid, number, cells, roles, complete, fits))
    # Taking a later header would skip the table above it.
    tables = (each for each in headers if each.complete and len(each.roles) > 1)
    return next(tables, None) or max(headers, key=_merit, default=None)


def _merit(header: _Header) -> tuple[bool, int, bool, int]:
    width = 0 if header.complete else len(header.cells)
    return header.complete, len(header.roles), header.complete and header.fits, width


def _find_header(grids: list[Grid], layout: Layout, named: Mapping[str, str]) -> _Header:
    headers = [found for grid in grids if (found := _best_header(grid, layout, named))]
    if not headers:
        raise ValueError("is empty")
    if (
        len(sheets := [each.grid.sheet for each in headers if each.complete and each.grid.sheet])
        > 1
    ):
        raise ValueError(f"has records on the sheets {sheets}; name one (--sheet)")
    header = max(headers, key=_merit)
    if not header.complete:
        absent = [name for role, name in named.items() if name and role not in header.roles]
        needs = f"a column called {absent[0]!r}" if absent else layout.needs
        shown = ", ".join(repr(str(cell)[:40]) for cell in header.cells[:12])
        raise ValueError(f"row {header.row} has the columns {shown}, but the file needs {needs}")
    for role, places in header.roles.items():
        if len(places) > 1:
            rivals = " and ".join(f"{header.cells[i]!r} (column {i + 1})" for i in places)
            raise ValueError(
                f"row {header.row}: {rivals} could each be the {role}; name the right one, or "
                "rename the other"
            )
    return header


def read_sheet(
    path: Path,
    layout: Layout,
    named: Mapping[str, str],
    sheet: str | None,
    encoding: str | None,
) -> Sheet:
    """Read the columns of `layout`; `named` gives a role its heading, or `""` to do without it."""
    grids = read_grids(path, encoding)
    if sheet is not None:
        titles = [grid.sheet for grid in grids if grid.sheet]
        if not titles:
            raise ValueError(f"is not a workbook, so it has no sheet {sheet!r}")
        grids = [grids[titles.index(one_of("sheet", sheet, titles))]]
    header = _find_header(grids, layout, named)
    places = {role: found[0] for role, found in header.roles.items()}
    width = max(place for place, cell in enumerate(header.cells) if cell != "") + 1
    cells: dict[str, list[Any]] = {role: [] for role in places}
    rows = []
    for number, row in header.grid.rows():
        if number <= header.row:
            continue
        if header.grid.delimiter and any(row[width:]):
            raise ValueError(
                f"row {number} has a value beyond column {width}, the header's last. A number or "
                f"name that contains {header.grid.delimiter!r} must be in quotation marks"
            )
        if isinstance(row[0], str) and row[0].casefold().rstrip(":") in _TOTALS:
            raise ValueError(f"row {number}, column 1: {row[0]!r} marks a row of totals; delete it")
        rows.append(number)
        for role, place in places.items():
            cells[role].append(row[place] if place < len(row) else "")
    if not rows:
        raise ValueError(f"has no rows below its header in row {header.row}")
    headings = {role: str(header.cells[place]) for role, place in places.items()}
    ignored = [str(x) for i, x in enumerate(header.cells) if x != "" and i not in places.values()]
    return Sheet(headings, cells, rows, header.row, ignored, header.grid.delimiter)


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Put the file's name before any complaint about it."""
    try:
        yield Path(path)
    except (ValueError, SyntaxError) as error:  # Broken XML in a workbook is a SyntaxError.
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def spellings(names: str) -> frozenset[str]:
    """Comma-separated headings, in the form that `Layout.names` holds."""
    return frozenset(fold(name).replace(" ", "") for name in names.split(","))
