"""Students who hand in together. No download says who they are, so the instructor lists them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mtlib._format import joined
from mtlib.coursework.key import Assignment
from mtlib.coursework.marking import Row, points_text
from mtlib.coursework.roll import Roll
from mtlib.coursework.submitters import Returned, Sender
from mtlib.files.headings import fold
from mtlib.files.layouts.roster import handles, read_groups

# The name of each student's group, by assignment code.
Groups = Mapping[str, str]


def _squeezed(name: str) -> str:
    """Canvas runs a group's name together."""
    return fold(name).replace(" ", "")


def groups_of(students: Sequence[Assignment], path: Path) -> Groups:
    """Read who works with whom."""
    if not path.is_file():
        raise ValueError(f"--groups must be a CSV or xlsx file; there is no file {path}")
    roll, groups = Roll(students), {}
    for each, group in read_groups(path):
        by_id = frozenset().union(*map(roll.with_id, handles(each.columns)))
        named = roll.named(each.name)
        if len(found := by_id & named or named or by_id) != 1:
            fault = "fits several students; add a column of ids" if found else "is not in the key"
            raise ValueError(f"{path} lists {each.name!r}, who {fault}")
        groups[min(found)] = _squeezed(group)
    return groups


def pooled(file: Returned, groups: Groups) -> Returned:
    """A file that came from a group, or from one of its members, as the work of its owner."""
    if file.label and file.label.account.students == {file.submission.code}:
        return file
    shown = _squeezed(file.label.shown) if file.label else None
    members = [code for code, group in groups.items() if group == shown]
    owner = next((code for code in file.submission.codes if code in groups), "")
    if members:
        return replace(file, sender=Sender(owner if owner in members else members[0]))
    is_nameless = file.label and not file.label.account.students
    if owner and (is_nameless or groups.get(file.sender.student) == groups[owner]):
        return replace(file, sender=Sender(owner))
    return file


def _has_no_answer(row: Row) -> bool:
    return row.status not in ("copied", "duplicate") and set(row.answers.values()) <= {"", "None"}


def _from_partners(row: Row, team: list[tuple[Assignment, Row]]) -> Row:
    scores = {x.who: own.score for x, own in team if own.score is not None}
    if len(set(scores.values())) > 1:
        each = joined(f"{points_text(score)} for {who}" for who, score in scores.items())
        note = f"Their partners' notebooks score {each}."
        return replace(
            row,
            status="duplicate",
            feedback="Your group's notebooks differ.",
            notes=(note, *row.notes),
        )
    partner, its = max(team, key=lambda x: (bool(x[1].marks), x[1].status != "missing"))
    if not its.marks and (its.status == "missing" or row.status != "missing"):
        return row
    return replace(
        its,
        student=row.student,
        # Where there is no mark, the partner's feedback may name the partner's file.
        feedback=its.feedback if its.marks else "Your group's file is with your instructor.",
        notes=(f"This is the result of their partner {partner.who}.", *row.notes),
        reply=row.reply,
        partner=partner,
    )


def shared(rows: list[Row], groups: Groups) -> list[Row]:
    """Give a group's result to each member who has no answers of their own."""
    teams = defaultdict(list)
    for row in rows:
        if row.student and row.student.code in groups and not (row.marks and _has_no_answer(row)):
            teams[groups[row.student.code]].append((row.student, row))
    return [
        _from_partners(row, teams[groups[row.student.code]])
        if row.student and groups.get(row.student.code) in teams and _has_no_answer(row)
        else row
        for row in rows
    ]
