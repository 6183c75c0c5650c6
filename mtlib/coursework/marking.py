"""One student's row of the gradebook, from files that are known to be that student's."""

import re
from dataclasses import dataclass, field, replace

from mtlib._format import joined
from mtlib.book.questions import Question
from mtlib.coursework.answers import UnreadableError, number_or_none, read_number
from mtlib.coursework.key import Assignment
from mtlib.coursework.submitters import Returned


@dataclass(frozen=True)
class Row:
    """One line of the gradebook.

    Attributes:
        feedback: For the student. It names nobody else.
        marks: The points earned, by question; empty where there was nothing to mark.
        answers: What was given for each question, in the file that was marked.
        notes: Facts for the instructor, which may name other students.
        reply: The name under which a learning system would take this student's feedback.
        partner: The one whose notebook was marked, if it was not this student's own.
    """

    student: Assignment | None
    status: str
    feedback: str
    file: str = ""
    marks: dict[str, float] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    reply: str = ""
    partner: Assignment | None = None

    @property
    def score(self) -> float | None:
        """The sum of the marks, if there are any."""
        return sum(self.marks.values()) if self.marks else None


def points_text(points: float) -> str:
    """To two decimals at most, which is what Canvas shows."""
    return f"{round(points, 2):.12g}"


def mark(question: Question, printed: str | None) -> tuple[bool, str]:
    """Whether what was printed is right, and what to tell the student."""
    try:
        right, hint = question.mark(read_number(question.name, printed))
    except UnreadableError as error:
        return False, str(error)
    return right, "Right." if right else f"{str(printed)[:40]} is wrong. {hint}".strip()


def numbers_in(student: Assignment, file: Returned) -> dict[str, float]:
    """The answers that can be read as numbers."""
    printed = file.submission.answers
    read = {q.name: number_or_none(q.name, printed.get(q.name)) for q in student.questions}
    return {name: number for name, number in read.items() if number is not None}


def _given(student: Assignment, file: Returned) -> dict[str, float | str]:
    """The answers that were given, whether or not they are numbers."""
    printed = {q.name: file.submission.answers.get(q.name, "") for q in student.questions}
    texts = {name: x for name, x in printed.items() if x not in ("", "None")}
    return texts | numbers_in(student, file)


def would_score(student: Assignment, file: Returned) -> str:
    """Such as `2 of 3`."""
    answers = file.submission.answers
    earned = sum(q.points for q in student.questions if mark(q, answers.get(q.name))[0])
    return f"{points_text(earned)} of {points_text(student.out_of)}"


def _has_own_name(student: Assignment, file: Returned) -> bool:
    """A learning system puts its own words before a name, and may number a second upload."""
    name, stem = file.submission.path.name, re.escape(student.file.removesuffix(".ipynb"))
    is_prefixed = file.label and re.fullmatch(rf"(.*_)?{stem}(-\d+)?\.ipynb", name)
    return name == student.file or bool(is_prefixed)


def asks_other_questions(student: Assignment, file: Returned) -> bool:
    """Whether a notebook has cells for questions that the key lacks, in place of some of its."""
    saved, names = file.submission.saved, {q.name for q in student.questions}
    return bool(saved.asked - names and names - saved.asked - saved.answers.keys())


def _marked(student: Assignment, files: list[Returned]) -> Row:
    file, names = files[0], [q.name for q in student.questions]
    saved, given, numbers = file.submission.saved, _given(student, file), numbers_in(student, file)
    if pending := [name for name in names if name in saved.pending]:
        cause = "an earlier cell failed, or the code was typed after the last run"
        why = f"The code for {joined(pending)} has no saved result: {cause}."
        note = f"{why} The rest would score {would_score(student, file)}."
        return Row(student, "unrun", f"{why} Run all cells, save, and resend.", notes=(note,))
    marked = {q: mark(q, saved.answers.get(q.name)) for q in student.questions}
    feedback = " ".join(f"{n}. {text}" for n, (_, text) in enumerate(marked.values(), start=1))
    marks = {q.name: q.points * right for q, (right, _) in marked.items()}
    doubts = {
        "The answer to {} could not be read as a number.": given.keys() - numbers.keys(),
        "The answer to {} was read from its cell, which had not printed it.": saved.typed,
        "The cell for {} failed.": saved.failed,
        "The line that prints {} is gone.": {*names} - saved.asked - saved.answers.keys(),
    }
    notes = [text.format(x) for text, of in doubts.items() for x in names if x in of]
    if not given and not notes:
        notes.append("No question was answered.")
    status = "graded" if any(_has_own_name(student, x) for x in files) else "graded, renamed"
    return Row(student, status, feedback, "", marks, saved.answers, tuple(notes))


def from_own_files(student: Assignment, files: list[Returned]) -> Row:
    """The row that a student's files give, none of which is another's."""
    is_assignment = [
        x for x in files if x.submission.code or x.submission.answers or _has_own_name(student, x)
    ]
    readable = [x for x in is_assignment if not x.submission.fault]
    if not readable:
        faults = (x.submission.fault for x in (*is_assignment, *files))
        fault = next(filter(None, faults), "it holds neither an assignment code nor an answer")
        remedy = f"Send the notebook itself, {student.file}, with all its cells run and saved."
        return Row(student, "corrupt", f"The file cannot be read: {fault}. {remedy}")
    run = [x for x in readable if x.submission.was_run or x.submission.answers]
    if not run:
        return Row(student, "unrun", "No output is saved: run all cells, save, and resend.")
    worked = [x for x in run if x.submission.saved.pending]
    answered = [x for x in run if _given(student, x)] or worked or run
    # The surest of them count, and of those the last attempt, where the system dates them.
    basis = min(x.sender.basis for x in answered)
    surest = [x for x in answered if x.sender.basis == basis]
    is_one_person = len({x.label and x.label.account for x in surest}) == 1
    last = max(x.attempt for x in surest)
    counted = [x for x in surest if x.attempt == last or not is_one_person]
    given = _given(student, counted[0])
    if any(_given(student, x) != given for x in counted):
        scores = tuple(f"{x.path} would score {would_score(student, x)}." for x in counted)
        feedback = "These files give different answers. Keep one."
        return Row(student, "duplicate", feedback, notes=scores)
    row = _marked(student, counted)
    notes = [
        f"{x.path} was not counted, and would score {would_score(student, x)}."
        for x in answered
        if _given(student, x) != given
    ]
    if last and max(x.attempt for x in files) > last:
        notes.append(f"The attempt of {last} was marked, since no later one has answers.")
    return replace(row, notes=(*row.notes, *notes))
