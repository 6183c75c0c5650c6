"""Numbers as people type them, where `1,234` can mean two things."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

MARKS = (".", ",")


def _pattern(mark: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}(?P<gap>[{thousands} '’])\d{{3}}((?P=gap)\d{{3}})*)"
    return re.compile(rf"[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def parse_number(cell: Any, mark: str) -> float | None:
    """The number in a cell, given the decimal mark; None if it holds none."""
    if not isinstance(cell, str):
        return float(cell) if type(cell) in (int, float) else None
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if found := _PATTERNS[mark].fullmatch(cell):
        return float((cell.replace(found["gap"], "") if found["gap"] else cell).replace(mark, "."))
    return math.inf if cell.lower().lstrip("+") in ("inf", "infinity", "∞") else None


def decimal_mark(columns: Iterable[list[Any]], delimiter: str) -> tuple[str, Any]:
    """The decimal mark that the cells show, and a cell that is left in doubt, or None."""
    usual = "," if delimiter == ";" else "."
    doubtful = None
    for column in columns:
        texts = [cell for cell in column if isinstance(cell, str)]
        has_whole_numbers = any(cell.isdigit() for cell in texts)
        for cell in texts:
            if "." not in cell and "," not in cell:
                continue
            readings = [mark for mark in MARKS if parse_number(cell, mark) is not None]
            if len(readings) == 1:
                return readings[0], None
            # 1.234 beside 950 may well be a thousands mark, except in a comma-separated file.
            as_usual = usual in cell and (delimiter == "," or not has_whole_numbers)
            if readings and not as_usual and doubtful is None:
                doubtful = cell
    return usual, doubtful
