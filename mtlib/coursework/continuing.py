"""A class that was set its assignments before: who is who, and what must not change for them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mtlib.book.questions import Problem
from mtlib.coursework.assignments._released import as_released
from mtlib.coursework.key import Assignment
from mtlib.coursework.question_file import QuestionFile
from mtlib.files.layouts.roster import Student, cell_under


def set_before(earlier: Sequence[Assignment], students: Sequence[Student]) -> dict[str, Assignment]:
    """What each student was set before, by today's id. An export may have gained an id since."""
    by_id = {each.id.casefold(): each for each in earlier}
    kept = {x.id: by_id.pop(x.id.casefold()) for x in students if x.id.casefold() in by_id}

    def marks(student: Student | Assignment) -> set[tuple[str, str]]:
        name, login = student.name.casefold(), cell_under(student.columns, "Username")
        cells = {cell.casefold() for cell in (student.id, student.email, login) if cell}
        # An address is proof enough, but one person's id may be another's username.
        return {("" if "@" in cell else name, cell) for cell in cells}

    unclaimed = {mark: each for each in by_id.values() for mark in marks(each)}
    new = [student for student in students if student.id not in kept]
    shared = Counter(mark for student in new for mark in marks(student))
    for student in new:
        for mark in marks(student):
            if shared[mark] == 1 and mark in unclaimed and unclaimed[mark].id.casefold() in by_id:
                kept[student.id] = by_id.pop(unclaimed[mark].id.casefold())
                break
    return kept


def as_set_to(file: QuestionFile, classmate: Assignment) -> QuestionFile:
    """The book's assignment as a class has it, which may be as an earlier version set it."""

    def assignment(generator: np.random.Generator) -> Problem:
        problem = file.assignment(generator)
        return as_released(file.name, problem, list(classmate.given), classmate.questions)

    return replace(file, assignment=assignment) if file.chapter else file


def shown(own: Assignment) -> tuple[object, ...]:
    """What a student's notebook asks."""
    return own.title, own.story, own.given, [(q.name, q.prompt, q.points) for q in own.questions]


def carried_over(before: Assignment, now: Assignment) -> Assignment | None:
    """A student's entry in the new key; None if the notebook that was handed out would not fit."""
    if before.first_id:
        fits = shown(before) == shown(now)
        return replace(now, file=before.file, code=before.code) if fits else None
    # An older key does not say whence its numbers came, so it stays as it is.
    fits = [q.name for q in before.questions] == [q.name for q in now.questions]
    fresh = "id", "name", "email", "columns", "title", "story"
    return replace(before, **{name: getattr(now, name) for name in fresh}) if fits else None


def is_marked_alike(before: Assignment, now: Assignment) -> bool:
    """Whether the answers and their tolerances are as they were."""
    return all(
        math.isclose(x.answer, y.answer, rel_tol=1e-6) and x.tolerance == y.tolerance
        for x, y in zip(before.questions, now.questions, strict=True)
    )
