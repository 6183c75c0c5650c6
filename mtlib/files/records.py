"""Failure records from a spreadsheet."""

import math
import os
from dataclasses import dataclass
from typing import Any

from mtlib.files import status
from mtlib.files.table import Layout, Sheet, fold, read_sheet, reading, spellings, split_heading
from mtlib.fitting.data import LifeData, RowError

_TIME_UNITS = "hours, hrs, days, weeks, months, years, cycles, km, kilometres, miles"
_NAMES = {
    "time": spellings(
        "time, times, t, age, life, lifetime, duration, failure time, time to failure, ttf, "
        "survival time, time in service, operating time, operating hours, running time, run time, "
        "running hours, service hours, mileage, distance, stop, exit, exit age, exit time, "
        f"{_TIME_UNITS}, 시간, 수명, 고장 시간, 사용 시간, 가동 시간"
    ),
    "status": status.ONE_MEANS_FAILED | status.ONE_MEANS_RUNNING | status.NEEDS_WORDS,
    "count": spellings(
        "count, counts, n, quantity, qty, frequency, freq, number of units, number in state, "
        "개수, 수량, 빈도"
    ),
    "entry": spellings(
        "entry, entry age, entry time, age at entry, late entry, start, start age, truncation, "
        "left truncation, 진입, 진입 시간"
    ),
    "lower": spellings("lower, lower bound, lower time, left, last good, interval start, 하한"),
    "upper": spellings("upper, upper bound, upper time, right, first failed, interval end, 상한"),
}
_AGES = ("time", "lower", "upper", "entry")
_SAME_UNIT = {"hr": "h", "hour": "h", "day": "d", "yr": "y", "year": "y", "mile": "mi"}


@dataclass(frozen=True)
class Records:
    """Life data, and how they were read.

    Attributes:
        unit: The unit of time in the header, if it has one.
        notes: Sentences on which column was taken for what.
    """

    data: LifeData
    unit: str
    notes: tuple[str, ...]


def _unit(sheet: Sheet) -> str:
    units = {}
    for role in _AGES:
        name, unit = split_heading(sheet.headings.get(role, ""))
        if unit := unit or (name if name in spellings(_TIME_UNITS) else ""):
            singular = fold(unit).removesuffix("s")
            units[_SAME_UNIT.get(singular, singular)] = unit, sheet.headings[role]
    if len(units) > 1:
        columns = " and ".join(repr(heading) for _, heading in units.values())
        raise ValueError(f"row {sheet.header_row}: the columns {columns} are in different units")
    return next((unit for unit, _ in units.values()), "")


def _layout(all_failed: bool) -> Layout:
    def complete(roles: Any) -> bool:
        by_time = "time" in roles and (all_failed or "status" in roles)
        return by_time or ("lower" in roles and "upper" in roles)

    return Layout(
        _NAMES,
        complete,
        "a header with 'time' and 'failed', or with 'lower' and 'upper'. Name other headings with "
        "--time-column and --failed-column or --censored-column; if every row is a failure, say "
        "--all-failed",
    )


def read_records(
    path: str | os.PathLike[str],
    columns: dict[str, str | None],
    all_failed: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Records:
    """Read as `read_life_data` does, and also say how. `columns` holds its `*_column` arguments."""
    named = {role: name for role, name in columns.items() if name is not None}
    said = [role for role in ("failed", "censored") if role in named]
    if len(said) + all_failed > 1:
        raise ValueError("give only one of failed_column, censored_column and all_failed")
    if said:
        named["status"] = named.pop(said[0])
    if named.get("time"):
        named = {"lower": "", "upper": "", **named}
    elif named.get("lower") or named.get("upper"):
        named = {"time": "", "status": "", **named}
    with reading(path) as file:
        table = read_sheet(file, _layout(all_failed), named, sheet, encoding)
        found = table.headings
        by_interval = "lower" in found or "upper" in found
        if (by_interval and found.keys() & {"time", "status"}) or (
            all_failed and "status" in found
        ):
            raise ValueError(
                f"row {table.header_row}: the columns {', '.join(map(repr, found.values()))} give "
                "the outcome in two ways. Name the ones to use (--time-column, or --lower-column "
                "and --upper-column), and use --all-failed only with no status column"
            )
        values = table.numbers((*_AGES, "count"), decimal, {"lower": 0.0, "upper": math.inf})
        roles = {role: repr(heading) for role, heading in found.items()}
        failed: Any = True
        if "status" in found:
            failed, key = status.read_status(table, said == ["failed"] if said else None)
            roles["status"] += f" ({key})"
        try:
            data = (
                LifeData.intervals(**values) if by_interval else LifeData(failed=failed, **values)
            )
        except RowError as error:
            raise table.error(error.field, error.index, f"{error.field} {error.problem}") from None
        used = "; ".join(f"{role} from {heading}" for role, heading in roles.items())
        notes = [f"Header in row {table.header_row}: {used}."]
        if table.ignored:
            notes.append(f"Columns not used: {', '.join(map(repr, table.ignored))}.")
        return Records(data, _unit(table), tuple(notes))


def read_life_data(
    path: str | os.PathLike[str],
    *,
    time_column: str | None = None,
    failed_column: str | None = None,
    censored_column: str | None = None,
    count_column: str | None = None,
    entry_column: str | None = None,
    lower_column: str | None = None,
    upper_column: str | None = None,
    all_failed: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> LifeData:
    """Read failure records from a CSV, TSV or xlsx file of up to 100 MB.

    Columns are found by their usual names. Where the file is ambiguous, a `ValueError` names the
    row, the column and the cause. The options are for files that need them.

    Args:
        path: The file.
        time_column: The heading of the ages.
        failed_column: The heading of a column in which 1 or yes means failed.
        censored_column: The heading of a column in which 1 or yes means still running.
        count_column: The heading of the number of units in each row; `""` to use none.
        entry_column: The heading of the ages at entry; `""` to use none.
        lower_column: The heading of the last ages seen working.
        upper_column: The heading of the first ages seen failed; an empty cell is a survivor.
        all_failed: Whether every row is a failure, in a file with no status column.
        sheet: The sheet of a workbook.
        encoding: The text encoding.
        decimal: The decimal mark, `"."` or `","`.
    """
    columns = {
        "time": time_column,
        "failed": failed_column,
        "censored": censored_column,
        "count": count_column,
        "entry": entry_column,
        "lower": lower_column,
        "upper": upper_column,
    }
    return read_records(path, columns, all_failed, sheet, encoding, decimal).data
