"""A file as its form shows it: the first rows, how each column was read, and lists to pick from."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from mtlib._format import Cell, CellTable
from mtlib.files.cells import as_text
from mtlib.files.grids import read_grids
from mtlib.files.header import Columns, Header, find_header
from mtlib.files.watching import Seen

_ANY_TABLE = Columns({}, lambda roles: True, "a table", spaced=True, by_shape=True)
_ROWS, _MOST_COLUMNS, _LONGEST = 4, 200, 24
_ROLES = {
    "time": "age",
    "entry": "age at entry",
    "lower": "last seen working",
    "upper": "first seen failed",
    "installed": "start date",
    "removed": "end date",
    "mode": "way of failing",
    "level": "reading",
    "repair_cost": "repair cost",
}


@dataclass(frozen=True)
class Preview:
    """What is in a file. One that cannot be opened has nothing.

    Attributes:
        columns: Each column's name as a flag takes it, and a label that shows its first values.
    """

    html: str = ""
    sheets: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)


def _columns(header: Header) -> dict[str, str]:
    labels = {}
    for place, cell in enumerate(header.cells[:_MOST_COLUMNS]):
        values = [as_text(x)[:_LONGEST] for x in dict.fromkeys(header.sample(place))][:3]
        name, heading = header.handle(place), as_text(cell)
        title = name if name == heading else f"column {name} {heading}".strip()
        if values or heading:
            labels[name] = f"{title} ({'; '.join(values) or 'empty'})"
    return labels


def _first_rows(header: Header, roles: Mapping[int, str] | None) -> str:
    """With no roles, the file was refused before any column had one."""
    width = min(max(map(len, [header.cells, *header.below[:_ROWS]])), _MOST_COLUMNS)

    def texts(row: list[object]) -> list[str]:
        return [as_text(cell)[:_LONGEST] for cell in [*row, *[""] * width][:width]]

    headings = [text or f"column {n}" for n, text in enumerate(texts(header.cells), start=1)]
    rows: list[list[str] | list[Cell]] = [texts(row) for row in header.below[:_ROWS]]
    caption = "The first rows. No column has been read yet."
    if roles is not None:
        caption = "The first rows, and how each column was read."
        said = [_ROLES.get(roles[n], roles[n]) if n in roles else None for n in range(width)]
        rows.insert(0, [Cell(x or "not used", marked=bool(x)) for x in said])
    return (
        f'<div class="mt-table"><p class="mt-caption">{caption}</p><div class="mt-scroll" '
        f'tabindex="0">{CellTable(rows, [headings]).html()}</div></div>'
    )


def preview(path: Path, seen: Seen, sheet: str | None, encoding: str | None) -> Preview:
    """The file as it was `seen` to be read, or else as a person would see it."""
    try:
        grids = seen.grids.get(path) or read_grids(path, encoding)
    except (ValueError, SyntaxError, OSError):
        return Preview()
    sheets = [grid.sheet for grid in grids if grid.sheet]
    for header, roles in seen.tables:
        if any(header.grid is grid for grid in grids):
            return Preview(_first_rows(header, roles), sheets, _columns(header))
    shown = [[x] for x in grids if (x.sheet == sheet if sheet else not x.hidden)]
    headers = []
    for table in shown if sheets else [grids]:
        with suppress(ValueError, SyntaxError):
            headers.append(find_header(table, _ANY_TABLE))
    columns = {name: x for header in reversed(headers) for name, x in _columns(header).items()}
    return Preview(_first_rows(headers[0], None) if headers else "", sheets, columns)
