"""Marking returned notebooks from their saved answers."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from mtlib.coursework.archives import entries
from mtlib.coursework.copying import ClassAnswers
from mtlib.coursework.groups import Groups, pooled, shared
from mtlib.coursework.key import Assignment, Key
from mtlib.coursework.labels import FOLDER
from mtlib.coursework.marking import (
    Row,
    asks_other_questions,
    from_own_files,
    mark,
    numbers_in,
    points_text,
    would_score,
)
from mtlib.coursework.notebook import parse_submission
from mtlib.coursework.sheets import write_sheet
from mtlib.coursework.submitters import Basis, Returned, identify

__all__ = ["Row", "grade", "mark", "write_gradebook"]

_WORK = re.compile(r"\.ipynb|\.(zip|rar|7z|pdf)$", re.I)


def _paths(files: Iterable[Returned]) -> str:
    return "; ".join(x.path for x in files)


def _headed(file: Returned) -> str:
    return f", headed {file.submission.title!r}" if file.submission.title else ""


def _is_work(file: Returned) -> bool:
    """Whether a file was meant as an assignment, and is not a picture or a receipt beside one."""
    found = file.submission
    return bool(found.code or not found.fault or _WORK.search(found.path.name))


def _to_mark(files: list[Returned]) -> list[Returned]:
    """A student's work, or failing that whatever else is surely theirs.

    What the instructor put in a folder of the student's own takes the place of a system's files.
    """
    work = [x for x in files if _is_work(x)]
    placed = [x for x in work if x.label and x.label.account.system == FOLDER]
    if placed:
        return placed + [x for x in work if not x.label]
    return work or [x for x in files if x.sender.basis < Basis.CHOSEN_NAME]


def _reply(files: list[Returned]) -> str:
    """Where feedback goes: to a notebook if there is one, and only to an account beyond doubt."""
    sure = [x.label.reply for x in files if x.label and x.sender.basis == Basis.ACCOUNT]
    return max(sure, key=lambda name: (name.lower().endswith(".ipynb"), name), default="")


class _Marker:
    """Turns files whose submitters are known into rows."""

    def __init__(self, key: Key, returned: list[Returned]) -> None:
        self._students = {student.code: student for student in key.students}
        own = [(self._students[x.sender.student], x) for x in returned if x.sender.student]
        self._answers = ClassAnswers(key.students, ((s, numbers_in(s, x)) for s, x in own))
        self.strays: list[Row] = []
        self.mentions = defaultdict[str, list[str]](list)

    def set_aside(self, file: Returned, why: str, concerns: Iterable[str]) -> None:
        """Give a file a row of its own, and tell the students whom it may concern."""
        self.strays.append(Row(None, "unmatched", why, file.path))
        for code in concerns:
            self.mentions[code].append(f"See the unmatched file {file.path}.")

    def holds(self, file: Returned, but: str = "") -> str:
        """Whose codes a file has, and how it does with their numbers."""
        others = [self._students.get(x) for x in file.submission.codes if x != but]
        return " ".join(
            f"It has the assignment code of {x.who}"
            + (
                f", with whose numbers it scores {would_score(x, file)}."
                if numbers_in(x, file)
                else "."
            )
            for x in others
            if x
        )

    def row(self, student: Assignment, files: list[Returned]) -> Row:
        """A student's row, from the files that this student handed in and from no others."""
        own, copies, others, notes = [], [], [], []
        chosen = _to_mark(files)
        if replaced := [x for x in files if _is_work(x) and x not in chosen]:
            notes.append(f"The student's folder takes the place of {_paths(replaced)}.")
        for file in chosen:
            codes, fact = file.submission.codes, self.holds(file, but=student.code)
            is_stale = codes and student.code not in codes
            if not fact and (is_stale or asks_other_questions(student, file)):
                why = f"It came from {student.who}, and is another assignment{_headed(file)}."
                self.set_aside(file, why, [student.code])
                others.append(file)
                continue
            like = None if fact else self._answers.likeness(student, numbers_in(student, file))
            if like and not like.is_beyond_chance:
                notes.append(f"{file.path}: {like.fact} That may be chance.")
            elif fact or like:
                copies.append((file, like.fact if like else fact))
                continue
            own.append(file)
        row = Row(student, "missing", f"No notebook came back; {student.file} was expected.")
        if own:
            row = from_own_files(student, own)
        if others and (not own or row.status == "corrupt"):
            why = f"What came back is the notebook of another assignment{_headed(others[-1])}."
            row = Row(student, "missing", f"{why} Send {student.file}.")
        latest = max((x.attempt for x in own if student.code in x.submission.codes), default="")
        # Anyone can give a file any name, so a name alone does not count against one's own work.
        has_own_work = bool(row.marks) or row.status == "duplicate"
        for file, fact in copies:
            for code in set(file.submission.codes) - {student.code}:
                self.mentions[code].append(f"{file.path} has this student's code.")
            if "" < file.attempt < latest:
                notes.append(f"The earlier attempt {file.path} was not counted. {fact}")
                continue
            if has_own_work and file.sender.basis > Basis.ACCOUNT:
                self.set_aside(file, f"Its name or code points to {student.who}. {fact}", [])
                notes.append(f"See the unmatched file {file.path}.")
                continue
            if row.score is not None:
                score = f"{points_text(row.score)} of {points_text(student.out_of)}"
                notes.append(f"Their own notebook would score {score}.")
            feedback = "This has not been marked, and is with your instructor."
            row = Row(student, "copied", feedback, notes=(*row.notes, f"{file.path}: {fact}"))
            own.append(file)
        notes += [x.sender.doubt for x in own if x.sender.doubt]
        notes += ["Canvas marks it late." for x in own if x.label and x.label.is_late]
        return replace(row, file=_paths(own), notes=tuple(dict.fromkeys([*row.notes, *notes])))


def _with_mentions(row: Row, mentions: Mapping[str, list[str]]) -> Row:
    if row.student is None or row.marks:
        return row
    return replace(row, notes=(*row.notes, *dict.fromkeys(mentions.get(row.student.code, ()))))


def grade(key: Key, folder: Path, groups: Groups | None = None) -> list[Row]:
    """A row for each student, and then one for each notebook that is nobody's.

    Args:
        folder: A folder of returned files, or the zip that a learning system gives.
        groups: Those who hand in together.
    """
    files = [parse_submission(Path(*x.parts), x.content, x.fault) for x in entries(folder)]
    as_sent, groups = identify(key.students, files), groups or {}
    returned = [pooled(file, groups) for file in as_sent]
    marker, handed_in, sent = _Marker(key, returned), defaultdict(list), defaultdict(list)
    for file, counted in zip(as_sent, returned, strict=True):
        if groups.get(file.sender.student) == groups.get(counted.sender.student):
            sent[file.sender.student].append(file)
    for file in returned:
        sender = file.sender
        if sender.student:
            handed_in[sender.student].append(file)
            for code in sender.concerns if _is_work(file) else ():
                marker.mentions[code].append(f"{file.path} may be this student's. {sender.doubt}")
        elif _is_work(file):
            why = file.submission.fault or f"it has no code from this key{_headed(file)}"
            facts = marker.holds(file) or f"Nobody's notebook: {why}."
            marker.set_aside(file, f"{facts} {sender.doubt}".strip(), sender.concerns)
    rows = [
        replace(marker.row(x, handed_in[x.code]), reply=_reply(sent[x.code] or handed_in[x.code]))
        for x in key.students
    ]
    rows = shared(rows, groups)
    return [_with_mentions(row, marker.mentions) for row in rows] + marker.strays


def write_gradebook(rows: list[Row], path: Path) -> None:
    """Write the rows as CSV, with the notes for the instructor after each student's feedback."""
    questions = list(
        dict.fromkeys(q.name for row in rows if row.student for q in row.student.questions)
    )
    lines = [["id", "name", "status", "score", "out_of", *questions, "feedback", "file"]]
    for row in rows:
        who = (row.student.id, row.student.name) if row.student else ("", "")
        out_of = row.student.out_of if row.student else None
        numbers = row.score, out_of, *map(row.marks.get, questions)
        feedback = " ".join([row.feedback, *(["Note:", *row.notes] if row.notes else [])])
        cells = ("" if x is None else points_text(x) for x in numbers)
        lines.append([*who, row.status, *cells, feedback, row.file])
    write_sheet(path, lines)
