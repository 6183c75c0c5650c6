"""Marking returned notebooks from their saved answers."""

import csv
import io
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from mtlib.book.questions import Question
from mtlib.coursework.key import Assignment, Key
from mtlib.coursework.notebook import Submission, read_submission
from mtlib.files.writing import spreadsheet_text


@dataclass(frozen=True)
class Row:
    """One line of the gradebook. `marks` is empty where there was nothing to mark."""

    student: Assignment | None
    status: str
    feedback: str
    file: str = ""
    marks: dict[str, int] = field(default_factory=dict)


def _mark(question: Question, text: str | None) -> tuple[bool, str]:
    if text is None:
        return False, "No saved answer: the cell was not run, or it failed."
    if text == "None":
        return False, "Not answered."
    try:
        right, hint = question.mark(float(text.strip("[]")))
    except ValueError:
        return False, f"{text[:40]!r} is not one number."
    return right, "Right." if right else f"{text[:40]} is wrong. {hint}"


def _name(submission: Submission) -> str:
    # Some systems store Hangul and accents decomposed.
    return unicodedata.normalize("NFC", submission.path.name)


def _row(student: Assignment, returned: list[Submission], folder: Path) -> Row:
    if not returned:
        return Row(student, "missing", f"No notebook came back; {student.file} was expected.")
    files = "; ".join(each.path.relative_to(folder).as_posix() for each in returned)
    readable = [each for each in returned if not each.fault]
    if not readable:
        return Row(student, "corrupt", f"The file cannot be read ({returned[0].fault}).", files)
    run = [each for each in readable if each.was_run]
    if not run:
        return Row(student, "unrun", "No output is saved: run all cells, save, and resend.", files)
    if any(each.answers != run[0].answers for each in run):
        return Row(student, "duplicate", "These files give different answers. Keep one.", files)
    marked = {q.name: _mark(q, run[0].answers.get(q.name)) for q in student.questions}
    feedback = " ".join(f"{n}. {text}" for n, (_, text) in enumerate(marked.values(), start=1))
    status = "graded" if student.file in map(_name, run) else "graded, renamed"
    return Row(student, status, feedback, files, {name: int(x) for name, (x, _) in marked.items()})


def grade(key: Key, folder: Path) -> list[Row]:
    """A row for each student, and then one for each notebook that is nobody's."""
    if not folder.is_dir():
        raise ValueError(f"FOLDER must be a folder of returned notebooks; got {folder}")
    codes = {student.code for student in key.students}
    by_file = {student.file: student.code for student in key.students}
    returned, strays = defaultdict(list), []
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        if path.is_dir() or any(part.startswith(".") or part == "__MACOSX" for part in parts):
            continue
        submission = read_submission(path)
        code = submission.code or by_file.get(_name(submission))
        if code in codes:
            returned[code].append(submission)
        elif ".ipynb" in path.name.lower():
            why = submission.fault or "it has no assignment code from this key"
            strays.append(Row(None, "unmatched", f"Nobody's notebook: {why}.", "/".join(parts)))
    return [_row(student, returned[student.code], folder) for student in key.students] + strays


def write_gradebook(rows: list[Row], path: Path) -> None:
    """Write the rows as CSV, with the byte-order mark that Excel needs to read Hangul."""
    questions = list(
        dict.fromkeys(q.name for row in rows if row.student for q in row.student.questions)
    )
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["id", "name", "status", "score", "out_of", *questions, "feedback", "file"])
    for row in rows:
        who = (row.student.id, row.student.name) if row.student else ("", "")
        score = sum(row.marks.values()) if row.marks else ""
        out_of = len(row.student.questions) if row.student else ""
        marks = [row.marks.get(name, "") for name in questions]
        cells = *who, row.status, score, out_of, *marks, row.feedback, row.file
        writer.writerow(map(spreadsheet_text, cells))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.getvalue().encode("utf-8-sig", errors="replace"))
