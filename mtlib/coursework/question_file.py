"""A Python file that draws each student's problem. The book's assignments are such files too."""

import keyword
import math
import re
import runpy
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from mtlib import catalogue
from mtlib._checks import FINITE, POSITIVE, Range, one_of
from mtlib.book.chapter import Chapter
from mtlib.book.questions import Mistake, Problem, Question

BOOKS_FOLDER = Path(__file__).with_name("assignments")
EXAMPLE = BOOKS_FOLDER / "tradeoff_life.py"

_TOLERANCE = Range(0, 1, low_closed=True)
_USED_BY_THE_NOTEBOOK = ("np", "mt", "print", "globals", "check_readable")


@contextmanager
def _blamed(source: str, whom: str = "") -> Iterator[None]:
    """Turn whatever the instructor's code raises into one line that says where."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines, cause = [x.lineno for x in frames if x.filename == source], str(error)
        if isinstance(error, SyntaxError) and error.filename == source:
            lines, cause = [error.lineno], error.msg
        if type(error) is not ValueError:
            cause = f"{type(error).__name__}: {cause}"
        place = [source, *(f"line {x}" for x in lines[-1:] if x), *([whom] if whom else [])]
        raise ValueError(f"{', '.join(place)}: {cause}") from None


def _of_kind(what: str, value: Any, kind: Any, described: str) -> Any:
    if not isinstance(value, kind):
        raise ValueError(f"{what} must be {described}; got {value!r:.80}")
    return value


def _check_name(name: object, taken: list[object]) -> None:
    if not (isinstance(name, str) and name.isidentifier() and re.fullmatch(r"\w{1,80}", name)):
        raise ValueError(f"{name!r} cannot name a variable; use letters, digits and underscores")
    if keyword.iskeyword(name) or name in taken:
        raise ValueError(f"the name {name!r} has another use in the notebook; choose a new one")
    taken.append(name)


def _given(name: str, value: Any) -> Any:
    """A value that Python reads back from its `repr`, and JSON holds."""
    array = np.asarray(value)
    if not isinstance(value, str) and not (array.dtype.kind in "biuf" and np.isfinite(array).all()):
        raise ValueError(
            f"given[{name!r}] must be a finite number, a list of them, or text; got {value!r:.80}"
        )
    return array.tolist()


def _question(question: Question) -> Question:
    of = f"of {question.name!r}"
    if not _of_kind(f"the prompt {of}", question.prompt, str, "text").strip():
        raise ValueError(f"the prompt {of} is empty")
    _of_kind(f"the hint {of}", question.hint, str, "text")
    answer = FINITE.scalar(f"the answer {of}", question.answer)
    tolerance = _TOLERANCE.scalar(f"the tolerance {of}", question.tolerance)
    if not tolerance and answer % 1:
        raise ValueError(f"the tolerance {of} is 0, but its answer {answer!r} is not whole")
    mistakes = []
    for each in _of_kind(f"the mistakes {of}", question.mistakes, list | tuple, "a list"):
        _of_kind(f"each mistake {of}", each, Mistake, "a Mistake(value, hint)")
        value = _of_kind(
            f"a mistake {of}", np.asarray(each.value).tolist(), int | float, "a number"
        )
        # A wrong method may give no number at all for some students.
        if not math.isnan(value):
            mistakes.append(Mistake(float(value), _of_kind(f"a hint {of}", each.hint, str, "text")))
    points = POSITIVE.scalar(f"the points {of}", question.points)
    return replace(
        question, answer=answer, tolerance=tolerance, points=points, mistakes=tuple(mistakes)
    )


def _checked(problem: Problem) -> Problem:
    """The problem in plain Python values, if a notebook can set it and a key can mark it."""
    _of_kind("what assignment returns", problem, Problem, "a Problem")
    for name in "title", "story":
        _of_kind(f"the {name}", getattr(problem, name), str, "text")
    _of_kind("given", problem.given, Mapping, "a dict of names and numbers")
    if not _of_kind("questions", problem.questions, list | tuple, "a list"):
        raise ValueError("there are no questions")
    for each in problem.questions:
        _of_kind("each question", each, Question, "a Question")
    taken: list[object] = [*_USED_BY_THE_NOTEBOOK]
    for name in *problem.given, *(each.name for each in problem.questions):
        _check_name(name, taken)
    given = {name: _given(name, value) for name, value in problem.given.items()}
    return replace(problem, given=given, questions=tuple(map(_question, problem.questions)))


@dataclass(frozen=True)
class QuestionFile:
    """An assignment, ready to draw from.

    Attributes:
        source: The file, as errors name it.
        chapter: The one that it goes with, if it is the book's.
    """

    source: str
    assignment: Callable[[np.random.Generator], Problem]
    chapter: Chapter | None = None

    @property
    def name(self) -> str:
        """What the key calls it. A student's numbers depend on this."""
        return self.chapter.name if self.chapter else Path(self.source).name

    def draw(self, entropy: int, whom: str) -> Problem:
        """One student's problem."""
        with _blamed(self.source, f"for {whom}"):
            return _checked(self.assignment(np.random.default_rng(entropy)))


def read_questions(path: Path) -> QuestionFile:
    """Run a file of questions."""
    if path.suffix.lower() != ".py" or not path.is_file():
        raise ValueError(f"--questions must name a .py file that exists; got {path}")
    with _blamed(str(path)):
        assignment = runpy.run_path(str(path)).get("assignment")
    if not callable(assignment):
        raise ValueError(f"{path} must define a function assignment(generator), as {EXAMPLE} does")
    return QuestionFile(str(path), assignment)


def books_questions(chapter: str) -> QuestionFile:
    """The assignment that goes with a chapter."""
    path = BOOKS_FOLDER / f"{one_of('chapter', chapter, catalogue.WITH_ASSIGNMENTS)}.py"
    return replace(read_questions(path), chapter=catalogue.chapter(chapter))
