"""Whether a class's problems are fair to hand out: alike in what they ask, unlike in answers."""

from collections.abc import Sequence

import numpy as np

from mtlib._format import counted, some
from mtlib.book.questions import Question
from mtlib.coursework.key import Assignment
from mtlib.coursework.question_file import QuestionFile

# A small class may agree by chance, so its answers are compared with these many more.
_TRIALS = 12


def _outline(questions: Sequence[Question]) -> str:
    return ", ".join(f"{each.name} ({each.points:g})" for each in questions)


def _constant(drawn: Sequence[Sequence[Question]]) -> list[str]:
    """The questions for which the first student's answer is right for everybody."""
    return [x[0].name for x in zip(*drawn, strict=False) if all(q.mark(x[0].answer)[0] for q in x)]


def _twins(students: Sequence[Assignment]) -> list[str]:
    """Those for whom every answer of some classmate is right."""
    answers = np.array([[q.answer for q in each.questions] for each in students])
    room = abs(answers) * [[q.tolerance for q in each.questions] for each in students]
    return [
        each.who
        for each, own, near in zip(students, answers, room, strict=True)
        if (abs(answers - own) <= near).all(axis=1).sum() > 1
    ]


def vet(file: QuestionFile, students: Sequence[Assignment]) -> list[str]:
    """Refuse what cannot be handed out, and return what the instructor should know of the rest."""
    first = students[0]
    for each in students:
        if _outline(each.questions) != _outline(first.questions):
            raise ValueError(
                f"{file.source} must give everyone the same questions and points, but "
                f"{first.who} has {_outline(first.questions)}, and {each.who} has "
                f"{_outline(each.questions)}"
            )
    drawn: list[Sequence[Question]] = [each.questions for each in students]
    if _constant(drawn):
        drawn += [file.draw(n, "a trial student").questions for n in range(_TRIALS)]
    if len(constant := _constant(drawn)) == len(first.questions):
        raise ValueError(
            f"{file.source} gives every student the same answers, to within their tolerances. "
            "Draw the numbers that they depend on from `generator`"
        )
    cautions = [f"Every student has the same answer to {name}." for name in constant]
    if twins := _twins(students):
        cautions.append(f"A classmate's answers would earn full marks for {some(twins)}.")
    # A key from before format 3 may list the right answer among the mistakes.
    for asked in zip(*(each.questions for each in students if each.first_id), strict=True):
        if lucky := sum(any(q.mark(x.value)[0] for x in q.mistakes) for q in asked):
            cautions.append(
                f"A usual mistake in {asked[0].name} is within the tolerance for "
                f"{counted(lucky, 'student')}, and would earn the mark."
            )
    return cautions
