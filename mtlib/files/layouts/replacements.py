"""Dates of replacement: a life runs from one date to the next, and the last is a survivor."""

import shlex
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mtlib._checks import Array
from mtlib.files.cells import as_text
from mtlib.files.header import Columns
from mtlib.files.headings import spellings
from mtlib.files.layouts.base import Layout, Likeness, Options, Reading
from mtlib.files.layouts.lives import Records, status
from mtlib.files.layouts.lives.ages import read_dates
from mtlib.files.layouts.lives.read import lives_in
from mtlib.files.layouts.units import ROLES, unit_codes, varying_within, with_one_spelling
from mtlib.files.structure import Column, Outline
from mtlib.files.table import Sheet

_DATES = spellings(
    "date, datetime, day, replaced, replaced on, replacement date, 날짜, 일자, 교체일"
)
_MOST_PARTS = 50


def _columns(options: Options) -> Columns:
    roles = ROLES | {"time": _DATES}
    return options.columns_among(roles, {"unit", "time"}, "a column of units and one of dates")


def _about_parts(sheet: Sheet, unit: Array, twins: Array) -> Iterator[tuple[str, str]]:
    """A column that changes within a unit may name its parts, whose dates must be kept apart.

    Args:
        twins: Pairs of rows in which one unit has one date.
    """
    for place in varying_within(sheet, unit) if "group" not in sheet.cells else ():
        cells, name = sheet.others[place], sheet.header.handle(place)
        if len(set(cells)) > min(_MOST_PARTS, len(cells) / 4):
            continue
        remedy = f"If it names the part that was replaced, add --by {shlex.quote(name)}"
        if sum(cells[one] != cells[other] for one, other in twins) > 1:
            raise ValueError(
                f"has units with two rows on one date, which differ in {name!r}. {remedy}. If not, "
                "keep one row for each replacement"
            )
        yield (
            "groups",
            f"The column {name!r} changes from one replacement to the next. {remedy}: without "
            "that, a life runs from one part's date to another's, and comes out too short.",
        )


def _records(sheet: Sheet, options: Options) -> Records:
    sheet, on_names = with_one_spelling(sheet)
    unit, dated = unit_codes(sheet), sheet.renamed("time", "installed")
    days = read_dates(dated, options.date_order)[0]["installed"]
    order = np.lexsort((days, unit))
    again = np.r_[False, (np.diff(unit[order]) == 0) & (np.diff(days[order]) == 0)]
    cautions = list(_about_parts(sheet, unit, np.c_[np.roll(order, 1), order][again]))
    if not sheet.cells.keys() & {"status", "mode"} and not options.all_failed:
        raise ValueError(
            "does not say why each part was replaced. Say --all-failed if every one had failed, "
            "or name the column that tells (--failed-column)"
        )
    if options.as_of is None:
        raise ValueError(
            "ends with parts that are still in service. Give the day on which the records were "
            "taken, as --as-of YYYY-MM-DD"
        )
    starts = order[~again]
    ends, is_open = np.roll(starts, -1), np.diff(unit[starts], append=-1) != 0
    lives = dated.take(starts).without("unit")
    lives = replace(lives, rows=np.take(sheet.rows, np.where(is_open, starts, ends)).tolist())
    for role, source in {"removed": "installed", "status": "status", "mode": "mode"}.items():
        if cells := dated.cells.get(source):
            later = ["" if none else cells[end] for end, none in zip(ends, is_open, strict=True)]
            lives = lives.having(role, later, like=source)
    names = [dated.cells["unit"][row] for row in starts]
    records = lives_in(lives, replace(options, columns={**options.columns, "time": None}), names)
    notes = [
        f"Read as dates of replacement for the units in column {sheet.title('unit')}: a life runs "
        "from one date to the next, and the last is still running. The time before a first date is "
        "not used."
    ]
    notes += [f"Rows that repeat a unit's date were counted once: {again.sum():,}."] * bool(
        again.any()
    )
    return replace(records, installed=None).noting(notes + on_names, cautions)


def _suggest(outline: Outline, options: Options) -> Iterator[Reading]:
    dates = [each for each in outline.columns if each.holds_dates]
    found = [runs for runs in outline.runs if runs.time in dates]
    if not found:
        return

    def names(column: Column) -> bool:
        is_status = status.holds_words(column.values) or status.holds_flags(column.values)
        is_numbering = column.numbers is not None and np.ptp(column.numbers) < 1.5 * len(
            column.values
        )
        is_numbering = is_numbering and all(as_text(x).isdecimal() for x in column.values)
        return not is_status and (column.is_id or column.numbers is None or is_numbering)

    runs = max(found, key=lambda each: (names(each.unit), each.unit.is_id, each.count))
    rest = [each for each in outline.free if each not in (runs.unit, runs.time)]
    chosen = options.naming(unit=runs.unit.handle, time=runs.time.handle)
    worded = [each for each in rest if status.holds_words(each.values)]
    has_status = options.all_failed or outline.known.keys() & {"status", "mode"}
    if worded and not has_status:
        chosen, has_status = chosen.naming(failed=worded[0].handle), True
    needs = ["--all-failed"] * (not has_status) + ["--as-of YYYY-MM-DD"] * (options.as_of is None)
    row = f"each row is a replacement on a unit in {runs.unit.handle!r}"
    failed = ", always after a failure" * (not has_status)
    has_ages = any(each.numbers is not None and not each.is_id for each in rest)
    likeness = Likeness.POSSIBLE if has_ages else Likeness.PLAIN
    if len(dates) > 1 or not names(runs.unit) or runs.is_regular:
        likeness = Likeness.NONE
    parts = [x for x in rest if names(x) and runs.varies(x) and len(x.values) <= len(x.cells) / 4]
    if "group" in outline.known or options.layout:
        parts = []
    for part in parts[:3]:
        of_part = f"{row}, of the part in {part.handle!r}{failed}"
        yield Reading(
            of_part, chosen, likeness, " ".join([f"--by {shlex.quote(part.handle)}", *needs])
        )
    if not parts or (runs.steps == 0).sum() < 2:
        alone = ", always of the same part" * bool(parts)
        yield Reading(row + alone + failed, chosen, likeness, " ".join(needs))


REPLACEMENTS = Layout(
    _columns, _records, _suggest, lambda sheet, _: {sheet.header.roles["time"][0]: "date"}
)
