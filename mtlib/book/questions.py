"""Numeric questions: the self-checks in the book and the problems that students are set."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import wraps
from numbers import Real
from typing import Any

from mtlib._checks import one_of
from mtlib.book.exhibits import say
from mtlib.book.judging import judge

# What opens and closes the result of a solution.
FOLD = "<details>\n<summary>Show the result</summary>", "</details>"


@dataclass(frozen=True)
class Mistake:
    """A usual wrong answer, and the hint that it earns."""

    value: float
    hint: str


@dataclass(frozen=True)
class Question:
    """A question whose answer is one number.

    Attributes:
        name: A Python name, unique in its chapter or problem. If an assignment asks for a
            percentage, it ends in `percent`, so that 23.9% is read as 23.9.
        answer: Computed by the library. An exercise's may be infinite.
        hint: For a wrong answer that is none of `mistakes`. No hint gives the answer away.
        prompt: For an assignment, the question in Markdown. The book's own are in its notebooks.
        tolerance: How far a right answer may be, as a fraction of `answer`.
        points: What a right answer earns in an assignment.
        unit: What an answer to an exercise may be followed by, such as `years` or `%`.
    """

    name: str
    answer: float
    hint: str = ""
    mistakes: Sequence[Mistake] = ()
    prompt: str = ""
    tolerance: float = 0.005
    points: float = 1
    unit: str = ""

    def mark(self, given: float) -> tuple[bool, str]:
        """Whether `given` is right, and a hint if it is not."""
        if math.isclose(given, self.answer, rel_tol=self.tolerance):
            return True, ""
        for mistake in self.mistakes:
            if math.isclose(given, mistake.value, rel_tol=self.tolerance):
                return False, mistake.hint
        return False, self.hint


@dataclass(frozen=True)
class Problem:
    """One student's assignment.

    Attributes:
        story: The setting, in Markdown. It refers to the numbers in `given` by name.
        given: The student's own numbers, which become variables in the notebook.
    """

    title: str
    story: str
    given: Mapping[str, float | list[float]]
    questions: Sequence[Question]


_Exercises = Callable[[], tuple[Question, ...]]


def in_units(**units: str) -> Callable[[_Exercises], _Exercises]:
    """Give some of a chapter's exercises their units, by name."""

    def decorate(exercises: _Exercises) -> _Exercises:
        @wraps(exercises)
        def with_units() -> tuple[Question, ...]:
            by_name = {each.name: each for each in exercises()}
            by_name |= {name: replace(by_name[name], unit=x) for name, x in units.items()}
            return tuple(by_name.values())

        return with_units

    return decorate


def self_check(questions: _Exercises) -> Callable[[str, Any], None]:
    """Make a chapter's `check(name, answer)`."""

    def check(name: str, answer: Any) -> None:
        """Say whether `answer` to the exercise `name` is right, with a hint if it is not.

        It is a number, or text such as `"46.7%"` or `"1.272 years"`.
        """
        by_name = {question.name: question for question in questions()}
        question = by_name[one_of("name", name, by_name)]
        if answer is None:
            say("*Not answered yet: put your number in place of `None`, and run the cell.*")
        elif isinstance(answer, Real):
            say(judge(question, f"{float(answer):.15g}"))
        else:
            say(judge(question, answer if isinstance(answer, str) else ""))

    return check


@contextmanager
def solution() -> Iterator[None]:
    """Fold what a solution shows, since running a cell in JupyterLab would otherwise reveal it."""
    from IPython.utils.capture import capture_output

    with capture_output(stderr=False) as shown:
        yield
    said = "".join(output.data["text/markdown"] for output in shown.outputs)
    say(f"{FOLD[0]}\n\n```text\n{shown.stdout}```\n\n{said}\n\n{FOLD[1]}")
