"""Numbers as people type them, where `1,234` can mean two things."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import time, timedelta
from typing import Any

MARKS = (".", ",")


def _pattern(mark: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}(?P<gap>[{thousands} '’])\d{{3}}((?P=gap)\d{{3}})*)"
    return re.compile(rf"[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_INFINITE = ("inf", "infinity", "∞")
_TIMES_TEN = re.compile(r" ?× ?10(?=[⁻⁰¹²³⁴-⁹])")
_TYPED = re.compile(
    r"(?P<money>[$£€₩¥]?) ?(?P<number>[+-]?(?:inf(?:inity)?\b|∞|[\d.,][\d.,_ '’]*(?:e[+-]?\d+)?))"
    r" ?(?P<unit>(?:[^\W\d]|[%$£€₩¥/])\D*|)",
    re.I,
)
_DURATION = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)


def parse_number(cell: Any, mark: str) -> float | None:
    """The number in a cell, given the decimal mark; None if it holds none."""
    if not isinstance(cell, str):
        return float(cell) if type(cell) in (int, float) else None
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if found := _PATTERNS[mark].fullmatch(cell):
        return float((cell.replace(found["gap"], "") if found["gap"] else cell).replace(mark, "."))
    return math.inf if cell.lower().lstrip("+") in _INFINITE else None


def any_number(cell: Any) -> float | None:
    """The number in a cell under either decimal mark, for telling what a column is like."""
    number = parse_number(cell, ".")
    return parse_number(cell, ",") if number is None else number


def typed_number(text: str) -> tuple[list[float], str]:
    """What a number may be, the largest first, and the unit or the sign such as `%` that it has.

    It may be written as the book prints it, as in `$22,300`, `1,435 hours` or `4 × 10⁻²⁵`.
    """
    text = unicodedata.normalize("NFKC", _TIMES_TEN.sub("e", text)).replace("−", "-").strip()
    if not (found := _TYPED.fullmatch(text)) or (found["money"] and found["unit"]):
        return [], ""
    number = found["number"].replace("_", "").strip()
    if number.lower().lstrip("+-") in _INFINITE:
        return [-math.inf if number.startswith("-") else math.inf], found["unit"]
    readings = {x for mark in MARKS if (x := parse_number(number, mark)) is not None}
    return sorted(readings, key=abs, reverse=True), found["money"] or found["unit"]


def parse_hours(cell: Any) -> float | None:
    """The hours in a duration, such as `879:30`; None if the cell holds none."""
    if isinstance(cell, timedelta):
        return cell.total_seconds() / 3600
    if found := isinstance(cell, str | time) and _DURATION.fullmatch(str(cell)):
        days, hours, minutes, seconds = map(float, found.groups("0"))
        return 24 * days + hours + minutes / 60 + seconds / 3600
    return None


def _has_whole_numbers(column: list[Any], texts: list[str]) -> bool:
    stored = [cell for cell in column if type(cell) in (int, float)]
    # Where a workbook's own numbers run to three decimals, text that does so is no surprise.
    coarse = all(round(cell, 2) == cell for cell in stored)
    return any(cell.isdigit() for cell in texts) or (bool(stored) and coarse)


def decimal_mark(columns: Iterable[list[Any]], delimiter: str) -> tuple[str, Any]:
    """The decimal mark that the cells show, and a cell that is left in doubt, or None."""
    usual = "," if delimiter == ";" else "."
    doubtful = None
    for column in columns:
        texts = [cell for cell in column if isinstance(cell, str)]
        has_whole_numbers = bool(texts) and _has_whole_numbers(column, texts)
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
