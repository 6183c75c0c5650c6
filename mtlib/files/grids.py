"""The cells of a CSV, TSV or xlsx file, before anything is known of what they mean."""

import csv
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from mtlib.files.decoding import decode

MAX_BYTES = 100_000_000
MAX_ROWS = 2_000_000
_DELIMITERS = ",;\t|"
# A formula with no saved value, unless its value is text and so may rightly be empty.
_UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^<]*</f>(?!\s*<v>[^<])')

Rows = Iterator[tuple[int, list[Any]]]


@dataclass(frozen=True)
class Grid:
    """One way to cut a file into cells: a sheet of a workbook, or text at one delimiter.

    Attributes:
        rows: Yields each row that is not empty, with its number in the file.
    """

    rows: Callable[[], Rows]
    sheet: str = ""
    delimiter: str = ""


def _text_rows(text: str, delimiter: str) -> Rows:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number or (cells and "\n" in cells[-1]):
                _check_quoted_lines(number, cells, delimiter)
            if any(trimmed := [cell.strip(" \t\r\n\xa0\u3000\u200b\ufeff\x1a") for cell in cells]):
                yield number, trimmed
            number = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"row {number} cannot be read: {error}") from None


def _check_quoted_lines(number: int, cells: list[str], delimiter: str) -> None:
    """A note may span lines, but a stray quotation mark must not swallow the records below it."""
    for column, cell in enumerate(cells, start=1):
        later = cell.splitlines()[1:]
        if len(cells) > 1 and any(line.count(delimiter) >= len(cells) - 1 for line in later):
            raise ValueError(
                f"row {number}, column {column} opens a quotation that runs on over other rows"
            )
        if len(cells) == 1 and later:
            raise ValueError(f"row {number} opens a quotation that runs on over other rows")


def _sheet_rows(values: Any, formulas: Any) -> Rows:
    for sheet in (values, formulas):
        # Some programs record the wrong size, which would cut rows off.
        sheet.reset_dimensions()
    typed = None if formulas is values else formulas.iter_rows(values_only=True)
    for number, row in enumerate(values.iter_rows(values_only=True), start=1):
        if number > MAX_ROWS:
            raise ValueError(f"has more than the limit of {MAX_ROWS:,} rows")
        cells = ["" if x is None else x.strip() if isinstance(x, str) else x for x in row]
        if typed is not None:
            # A formula that was never calculated must be refused, and not read as an empty cell.
            pairs = zip(row, cells, next(typed), strict=True)
            cells = [formula if x is None and formula else cell for x, cell, formula in pairs]
        if any(cell != "" for cell in cells):
            yield number, cells


def _workbook_grids(content: bytes) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if (size := sum(each.file_size for each in archive.infolist())) > MAX_BYTES:
                raise ValueError(f"unpacks to {size:,} bytes, over the limit of {MAX_BYTES:,}")
            sheets = (name for name in archive.namelist() if "worksheets/" in name)
            uncalculated = any(_UNCALCULATED.search(archive.read(name)) for name in sheets)
        load = partial(openpyxl.load_workbook, read_only=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            values = load(io.BytesIO(content), data_only=True)
            formulas = load(io.BytesIO(content)) if uncalculated else values
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, SyntaxError, TypeError) as error:
        raise ValueError(f"is not a readable xlsx workbook ({error})") from None
    return [
        Grid(partial(_sheet_rows, sheet, formulas[sheet.title]), sheet=sheet.title)
        for sheet in values.worksheets
    ]


def read_grids(path: Path, encoding: str | None) -> list[Grid]:
    """Every way to cut the file into cells. The contents decide the format, not the name."""
    with path.open("rb") as file:
        too_large = path.stat().st_size > MAX_BYTES
        content = b"" if too_large else file.read(MAX_BYTES + 1)
    if too_large or len(content) > MAX_BYTES:
        raise ValueError(f"is larger than the limit of {MAX_BYTES // 10**6} MB")
    if content.startswith(b"PK\x03\x04"):
        return _workbook_grids(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("is an old .xls workbook, or has a password; save it as xlsx or CSV")
    text = decode(content, encoding)
    if "\0" in text:
        raise ValueError("is not a text file or an xlsx workbook")
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + 1:
        raise ValueError(f"has more than the limit of {MAX_ROWS:,} rows")
    return [Grid(partial(_text_rows, text, each), delimiter=each) for each in _DELIMITERS]
