"""The marks, as a learning system imports them."""

from collections.abc import Sequence
from pathlib import Path

from mtlib.coursework.key import Key
from mtlib.coursework.marking import Row, points_text
from mtlib.coursework.sheets import write_sheet
from mtlib.files.headings import fold
from mtlib.files.layouts.roster import assignment_title, heading_points


def listed_column(key: Key, title: str) -> str | None:
    """The roster's heading for an assignment, with the number that the system knows it by."""
    if title in key.mark_columns:
        return title
    wanted = fold(title).replace(" ", "")
    found = [x for x in key.mark_columns if fold(assignment_title(x)).replace(" ", "") == wanted]
    return found[0] if len(found) == 1 else None


def listed_points(key: Key, heading: str) -> float | None:
    """What the roster says that an assignment is worth."""
    return key.points.get(heading) or heading_points(heading) or None


def scaled(row: Row, worth: float | None) -> str:
    """A marked row's score, out of `worth` if that is given."""
    assert row.student
    assert row.score is not None
    return points_text(row.score * worth / row.student.out_of if worth else row.score)


def write_upload(rows: Sequence[Row], heading: str, path: Path, worth: float | None = None) -> None:
    """Write the roster's identifying columns and the scores, and no row of points.

    Whoever has no score is left out, since an import takes an empty cell to erase a mark.
    """
    marked = [
        (row.student.columns or {"id": row.student.id, "name": row.student.name}, row)
        for row in rows
        if row.student and row.marks
    ]
    headings = list(dict.fromkeys(each for columns, _ in marked for each in columns))
    lines = [[*(x.get(each, "") for each in headings), scaled(row, worth)] for x, row in marked]
    # Blackboard, which goes by this column, quotes every cell of its own files.
    write_sheet(path, [[*headings, heading], *lines], True, quoted="Username" in headings)
