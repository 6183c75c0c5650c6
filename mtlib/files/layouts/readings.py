"""Gauge readings: a row for each, or a column for each unit, or a column for each age."""

import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mtlib._checks import FINITE, NON_NEGATIVE, Array
from mtlib._format import counted
from mtlib.files.cells import as_text, is_missing
from mtlib.files.dates import is_date
from mtlib.files.header import Columns
from mtlib.files.headings import spellings
from mtlib.files.layouts.base import Layout, Likeness, Options, Reading
from mtlib.files.layouts.lives import status
from mtlib.files.layouts.lives.ages import read_dates
from mtlib.files.layouts.lives.read import group_labels
from mtlib.files.layouts.lives.unused import labels_of
from mtlib.files.layouts.units import ROLES, constant_within, unit_codes, with_one_spelling
from mtlib.files.numbers import any_number
from mtlib.files.structure import Column, Outline, Runs, numbers_the_rows
from mtlib.files.table import Sheet
from mtlib.files.time_units import names_a_time, settle_time_unit

_LEVELS = spellings(
    "wear, level, wear level, reading, gauge, gauge reading, measurement, value, y, depth, wear "
    "depth, loss, growth, crack growth, degradation, deterioration, "
    "마모, 마모량, 열화, 열화량, 측정값"
)
_ROLES = {role: names for role, names in ROLES.items() if role != "mode"} | {"level": _LEVELS}
_NUMBER_IN = re.compile(r"\D*(\d+(?:[.,]\d+)?)\D*")
# A column follows time if it has at least this correlation with it.
_FOLLOWS = 0.6


@dataclass(frozen=True, eq=False)
class GaugeReadings:
    """A table's readings, in its own order.

    Attributes:
        unit: Each reading's unit, by name.
        failed: Whether each is marked as the reading at failure.
        time_unit: That of the header, if it has one.
        notes, cautions, groups, unused: As in `Records`.
    """

    unit: Array
    time: Array
    level: Array
    failed: Array
    time_unit: str
    notes: tuple[str, ...]
    cautions: tuple[tuple[str, str], ...]
    groups: Array | None
    unused: Mapping[str, Array]


def _columns(options: Options) -> Columns:
    """A table that does without a column of units, or one of ages, has them across its top."""
    across = {role for role in ("unit", "time") if options.named.get(role) == ""}
    needed = {"unit", "time"} - across | (set() if across else {"level"})
    needs = "a header with 'unit', 'time' and 'wear'"
    names = {role: x if role in needed or not across else () for role, x in _ROLES.items()}
    return replace(options.columns_among(names, needed, needs), by_shape=bool(across))


def _age_in(heading: Any) -> Any:
    """The age or the date in a heading such as `100`, `t=100` or `100 h`; None if it has none."""
    found = _NUMBER_IN.fullmatch(as_text(heading))
    return heading if any_number(heading) is not None or is_date(heading) else found and found[1]


def _spread(sheet: Sheet) -> list[int]:
    """The places of a wide table's columns of readings."""
    return [
        place
        for place, cells in sheet.others.items()
        if any(any_number(cell) is not None for cell in cells)
        and not numbers_the_rows(sheet.header.cells[place], cells)
        and ("unit" not in sheet.cells or _age_in(sheet.header.cells[place]) is not None)
    ]


def _lengthened(sheet: Sheet) -> Sheet:
    """A wide table, with a row for each of its readings."""
    across = "time" if "unit" in sheet.cells else "unit"
    label = _age_in if across == "time" else as_text
    headings = {place: label(sheet.header.cells[place]) or "" for place in sheet.others}
    if len(places := _spread(sheet)) < 2:
        raise ValueError(f"needs a column of readings for each {across}, and at least two")
    if across == "unit" and len({headings[place] for place in places} - {""}) < len(places):
        headings = {place: f"column {place + 1}" for place in places}
    levels = [cell for place in places for cell in sheet.others[place]]
    names = [headings[place] or "0" for place in places for _ in sheet.rows]
    rest = {place: cells for place, cells in sheet.others.items() if place not in places}
    tall = replace(sheet, others=rest).take(np.tile(np.arange(len(sheet.rows)), len(places)))
    tall = tall.giving("level", places[0], levels).giving(across, places[0], names)
    columns = np.repeat(places, len(sheet.rows)).tolist()
    return replace(tall, places={"level": columns, across: columns})


def _ages(sheet: Sheet, unit: Array, options: Options) -> tuple[Array, str, list[str]]:
    """Each reading's age, the unit of those, and any note on them."""
    if is_date(sheet.cells["time"][0]):
        days = read_dates(sheet.renamed("time", "installed"), options.date_order)[0]["installed"]
        first = np.full(unit.max() + 1, np.inf)
        np.minimum.at(first, unit, days)
        return days - first[unit], "days", ["Each unit is taken to be new at its first date."]
    time_unit = settle_time_unit(sheet, ["time"])
    time = sheet.numbers(["time"], options.decimal)["time"]
    sheet.require("time", time, NON_NEGATIVE)
    return time, time_unit, []


def _failed(sheet: Sheet, unit: Array, time: Array, options: Options) -> Array:
    """An empty status is a unit still running, since people mark only the failures."""
    if "status" not in sheet.cells:
        return np.zeros(unit.size, bool)
    blanks_run = np.ones(unit.size, bool)
    if options.failed_values:
        read = status.read_values(sheet, "status", options.failed_values, blanks_run)
    else:
        said = "failed" in options.named if "status" in options.named_roles else None
        read = status.read_status(sheet, said, blanks_run)
    failed = read.outcomes != status.Outcome.RUNNING
    order = np.lexsort((failed, time, unit))
    is_last = np.diff(unit[order], append=-1) != 0
    if (early := np.flatnonzero(failed[order] & ~is_last)).size:
        failure, later = order[early[0] : early[0] + 2]
        raise sheet.error(
            "unit",
            later,
            f"this unit had already failed, in row {sheet.rows[failure]}. Mark only the reading at "
            "failure, and give a replacement a name of its own",
        )
    return failed


def _records(sheet: Sheet, options: Options) -> GaugeReadings:
    if "level" in sheet.cells:
        roles = "; ".join(f"{role} from {sheet.title(role)}" for role in sheet.cells)
        notes = [f"Read as gauge readings, a row for each: {roles}."]
    else:
        down, across = ("unit", "age") if "unit" in sheet.cells else ("time", "unit")
        notes = [
            f"Read as gauge readings, a column for each {across}: {down} from {sheet.title(down)}."
        ]
        sheet = _lengthened(sheet)
    cautions = [("hidden_rows", sentence) for sentence in sheet.about_hidden_rows()]
    sheet, on_names = with_one_spelling(sheet)
    unit = unit_codes(sheet)
    time, time_unit, on_ages = _ages(sheet, unit, options)
    failed = _failed(sheet, unit, time, options)
    level = sheet.numbers(["level"], options.decimal, {"level": np.nan})["level"]
    sheet.require("level", np.where(np.isnan(level) & ~failed, 0, level), FINITE)
    if not (kept := np.flatnonzero(~np.isnan(level))).size:
        raise ValueError("has no readings")
    last = np.zeros(unit.max() + 1)
    np.maximum.at(last, unit[kept], time[kept])
    if missed := int(np.sum(np.isnan(level) & (time < last[unit]))):
        notes.append(f"Skipped {counted(missed, 'missed reading')}.")
    if sheet.others:
        names = ", ".join(repr(sheet.header.handle(place)) for place in sheet.others)
        notes.append(f"Columns not used: {names}.")
    others = constant_within(sheet, unit).others
    for place in sorted(sheet.others.keys() - others) if "status" not in sheet.cells else ():
        marks = {cell for cell in sheet.others[place] if not is_missing(cell)}
        if status.holds_words(marks) or status.holds_flags(marks):
            name = sheet.header.handle(place)
            remedy = f"If it marks the failures, add --failed-column {shlex.quote(name)}."
            cautions.append(("unused_column", f"The column {name!r} was not used. {remedy}"))
    return GaugeReadings(
        labels_of(sheet.cells["unit"])[kept],
        time[kept],
        level[kept],
        failed[kept],
        time_unit,
        (*notes, *on_ages, *on_names),
        tuple(cautions),
        group_labels(sheet, kept),
        {sheet.header.handle(place): labels_of(cells)[kept] for place, cells in others.items()},
    )


def _gauges(runs: Runs, outline: Outline) -> list[Column]:
    """The columns that could hold the readings, the likeliest first."""
    if "level" in outline.known:
        return [outline.known["level"]]
    free = [x for x in outline.free if x not in (runs.unit, runs.time) and not x.is_id]
    trends = {x: abs(runs.trend(x.numbers)) for x in free if x.numbers is not None}
    if usual := [x for x in trends if x.is_headed(_LEVELS)]:
        return usual
    # One that follows time exactly is a second clock.
    found = [x for x, trend in trends.items() if _FOLLOWS < trend < 1 - 1e-9 and len(x.values) > 2]
    found = [x for x in found if not names_a_time(as_text(x.heading))]
    return sorted(found, key=trends.__getitem__, reverse=True)


def _all_follow(ages: Array, paths: Array) -> bool:
    """Whether nearly every row of `paths` moves with age, and in the same direction."""
    trends = []
    for path in paths[:200]:
        if (known := np.isfinite(path)).sum() > 1 and np.ptp(path[known]) and np.ptp(ages[known]):
            trends.append(np.corrcoef(ages[known], path[known])[0, 1])
    most = max(sum(x > _FOLLOWS for x in trends), sum(x < -_FOLLOWS for x in trends))
    return most >= max(2, 0.8 * min(len(paths), 200))


def _wide(outline: Outline, options: Options) -> tuple[str, Options, Likeness] | None:
    """The table as a wide one, if it could be."""
    time = outline.known.get("time") or outline.columns[0]
    paths = [x.numbers for x in outline.columns if x is not time and x.numbers is not None]
    ages = time.times if len(time.values) == len(time.cells) and not time.is_id else None
    if ages is not None and len(paths) > 1 and _all_follow(ages, np.array(paths)):
        is_steady = np.unique(np.diff(ages).round(9)).size <= ages.size / 3
        is_plain = len(paths) > 2 and (is_steady or not ages.min())
        likeness = Likeness.PLAIN if is_plain else Likeness.POSSIBLE
        return "each column is a unit", options.naming(unit="", time=time.handle), likeness
    unit = outline.known.get("unit") or outline.columns[0]
    aged = [x for x in outline.columns if x is not unit and _age_in(x.heading) is not None]
    paths = [x.numbers for x in aged if x.numbers is not None]
    if len(paths) > 2 and _all_follow(np.arange(len(paths)), np.transpose(paths)):
        return "each column is an age", options.naming(unit=unit.handle, time=""), Likeness.POSSIBLE
    return None


def _suggest(outline: Outline, options: Options) -> Iterator[Reading]:
    needs = "" if options.layout else "--failure-level LEVEL"
    fails = ", and a unit fails at the reading LEVEL" * bool(needs)
    gauges = [(runs, x) for runs in outline.runs[:1] for x in _gauges(runs, outline)[:4]]
    is_tall = bool(outline.known.keys() & {"level", "status"}) or any(
        runs.count > 1 and (runs.is_regular or runs.unit.numbers is None or runs.unit.is_id)
        for runs, _ in gauges
    )
    if not is_tall and (wide := _wide(outline, options)):
        row, chosen, likeness = wide
        yield Reading(f"the cells are readings of wear, {row}{fails}", chosen, likeness, needs)
        return
    for runs, gauge in gauges:
        is_followed = (runs.steps > 0).mean() > 0.7 and runs.count > 1
        likeness = Likeness.POSSIBLE if is_followed else Likeness.NONE
        yield Reading(
            f"each row is a reading of the wear {gauge.handle!r} on a unit{fails}",
            options.naming(unit=runs.unit.handle, time=runs.time.handle, level=gauge.handle),
            Likeness.PLAIN if runs.is_regular and "status" not in outline.known else likeness,
            needs,
        )


def _holds(sheet: Sheet, options: Options) -> dict[int, str]:
    return {} if "level" in sheet.cells else dict.fromkeys(_spread(sheet), "level")


READINGS = Layout(_columns, _records, _suggest, _holds)
