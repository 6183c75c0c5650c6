"""A warranty chart: a row for each month of sale, and a column for each month of return.

The columns may be months in service instead, and the periods may be quarters or years.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mtlib._checks import NON_NEGATIVE, Array
from mtlib.files.cells import as_text, is_missing
from mtlib.files.dates import ORDERS, month_readings
from mtlib.files.header import Columns
from mtlib.files.layouts.base import Layout, Likeness, Options, Reading
from mtlib.files.layouts.lives import Records
from mtlib.files.layouts.lives.read import group_labels
from mtlib.files.layouts.lives.service import Service
from mtlib.files.numbers import any_number
from mtlib.files.structure import Outline
from mtlib.files.table import Sheet
from mtlib.fitting.data import LifeData

_AGE = re.compile(r"(?:m|mis|months?)? ?(\d{1,3})(?: ?(?:m|mis|months?|개월))?", re.I)
_ROLES = dict.fromkeys(("installed", "count", "group"), frozenset[str]())


def _columns(options: Options) -> Columns:
    needs = "a column of months of sale, one of the numbers sold, and one for each month of return"
    return replace(options.columns_among(_ROLES, {"installed", "count"}, needs), by_shape=True)


def _months(cells: Sequence[Any], order: str | None = None) -> Array | None:
    """Each cell's month from year 0, in the first order of day and month that keeps them apart."""
    readings = [month_readings(cell) for cell in cells]
    fitting = [x for x in ([order] if order else ORDERS) if all(x in each for each in readings)]
    months = [np.array([each[x] for each in readings]) for x in fitting]
    return (
        max(months, key=lambda x: (np.unique(x).size, -np.ptp(x)), default=None) if cells else None
    )


def _periods(headings: Mapping[int, Any], order: str | None) -> tuple[dict[int, int], bool]:
    """The month of each column of returns, and whether those are ages and not dates."""
    dated = {place: heading for place, heading in headings.items() if month_readings(heading)}
    if len(dated) > 1 and (months := _months(list(dated.values()), order)) is not None:
        return dict(zip(dated, months.tolist(), strict=True)), False
    ages = {place: _AGE.fullmatch(as_text(heading)) for place, heading in headings.items()}
    return {place: int(age[1]) for place, age in ages.items() if age}, True


def _counts(sheet: Sheet, places: list[int], decimal: str | None) -> tuple[Array, Array]:
    """The numbers sold; and a row of returns for each, with NaN in its gaps."""
    roles = [str(place) for place in places]
    for role, place in zip(roles, places, strict=True):
        sheet = sheet.giving(role, place)
    numbers = sheet.numbers(["count", *roles], decimal, dict.fromkeys(roles, np.nan))
    for role, values in numbers.items():
        sheet.require(role, known := np.where(np.isnan(values), 0, values), NON_NEGATIVE)
        if (parts := known % 1 > 0).any():
            raise sheet.error(role, int(parts.argmax()), "must be a whole number of units")
    return numbers.pop("count"), np.transpose(list(numbers.values()))


def _records(sheet: Sheet, options: Options) -> Records:
    headings = {place: sheet.header.cells[place] for place in sheet.others}
    periods, are_ages = _periods(headings, options.date_order)
    while periods and all(
        map(is_missing, sheet.others[last := max(periods, key=periods.__getitem__)])
    ):
        del periods[last]  # A month that is still to come.
    places, ends = sorted(periods, key=periods.__getitem__), np.sort(list(periods.values()))
    if ends.size < 2 or np.unique(np.diff(ends)).size > 1 or not (step := ends[1] - ends[0]):
        raise ValueError(
            "needs a column for each month of return, with none missing or repeated, and each "
            "headed by its month, as 2025-02, or by its months in service, as 1"
        )
    sold, returns = _counts(sheet, places, options.decimal)
    if are_ages:
        ages = np.broadcast_to(ends, returns.shape)
        watched = np.max(ages, axis=1, where=~np.isnan(returns), initial=0)
    elif (sales := _months(cells := sheet.cells["installed"], options.date_order)) is not None:
        ages = ends - sales[:, None]
        watched = ages[:, -1]
    else:
        index = next((n for n, cell in enumerate(cells) if not month_readings(cell)), 0)
        cause = f"{as_text(cells[index])!r} is not a month; write it as 2025-02"
        raise sheet.error("installed", index, cause)
    returns = np.nan_to_num(returns)
    for wrong, role, cause in (
        ((returns * (ages < 0)).any(axis=1), "installed", "this row has returns before its sale"),
        (ages[:, 0] > step, "installed", "this sale is before the columns of returns begin"),
        (returns.sum(axis=1) > sold, "count", "more came back than this; is each a running total?"),
    ):
        if wrong.any():
            raise sheet.error(role, int(wrong.argmax()), cause)
    if not (rows := np.flatnonzero((watched > 0) & (sold > 0))).size:
        raise ValueError("has no sale that has been in service for a month")
    row, column = np.nonzero(returns * (watched > 0)[:, None])
    upper = np.maximum(ages[row, column], step)
    data = LifeData.intervals(
        np.r_[upper - step, watched[rows]],
        np.r_[upper, np.full(rows.size, np.inf)],
        np.r_[returns[row, column], (sold - returns.sum(axis=1))[rows]],
    )
    notes = [
        f"Read as a warranty chart: the numbers sold from {sheet.title('count')}, and "
        f"{ends.size} columns of returns. A cell counts that column's returns alone, and an empty "
        f"one is none. A return at k months failed between the ages k − {step} and k, or by {step} "
        "if k is 0. The rest are still running at their row's last column."
    ]
    if unused := [repr(sheet.header.handle(x)) for x in sheet.others if x not in periods]:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    groups = group_labels(sheet, np.r_[row, rows])
    hidden = tuple(("hidden_rows", sentence) for sentence in sheet.about_hidden_rows())
    new, left = np.flatnonzero(watched == 0), sold - returns.sum(axis=1)
    source, sales_names = np.r_[row, rows, new], [sheet.cells["installed"]]
    running = np.r_[~data.failed, left[new] > 0]
    service = Service(
        source, running, left[new], sheet.rows, sales_names, group_labels(sheet, source), True
    )
    return Records(data, "months", tuple(notes), hidden, groups, service=service)


def _suggest(outline: Outline, options: Options) -> Iterator[Reading]:
    periods, are_ages = _periods(dict(enumerate(outline.header.cells)), options.date_order)
    rest = [each for each in outline.columns if each.place not in periods]
    sales = [x for x in rest if all(map(month_readings, x.values[:20]))] or rest[:1]
    counts = [x for x in rest if x not in sales[:1] and not x.is_id]
    if len(periods) < 2 or not counts:
        return
    # More are sold than come back, so the largest column is not a total of the returns.
    sold = max(counts, key=lambda each: sum(any_number(x) or 0 for x in each.cells))
    last = [each for each in outline.columns if each.place == max(periods)]
    is_chart = len(periods) > 2 and bool(month_readings(sales[0].values[0]))
    is_chart &= not are_ages or any(is_missing(x.cells[-1]) for x in last)
    yield Reading(
        "each row is a month's sales, and each column a month's returns",
        options.naming(installed=sales[0].handle, count=sold.handle),
        Likeness.PLAIN if is_chart else Likeness.NONE,
    )


def _holds(sheet: Sheet, options: Options) -> dict[int, str]:
    headings, roles = {x: sheet.header.cells[x] for x in sheet.others}, sheet.header.roles
    returns = dict.fromkeys(_periods(headings, options.date_order)[0], "returns")
    return returns | {roles["installed"][0]: "month of sale", roles["count"][0]: "number sold"}


WARRANTY = Layout(_columns, _records, _suggest, _holds)
