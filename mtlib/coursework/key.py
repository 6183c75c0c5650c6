"""The answer key. Grading needs nothing else, so a key outlives any change to the problems."""

import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from mtlib.book.questions import Mistake, Question
from mtlib.files.decoding import decode

FORMAT = 3

_T = TypeVar("_T")


@dataclass(frozen=True)
class Assignment:
    """What one student was set.

    Attributes:
        file: The name of the notebook that was handed out.
        code: Written in that notebook, so that it is known under any name.
        columns: The roster's cells that identify the student, by heading. Format 1 has none.
        first_id: The id from which the numbers were drawn. Before format 3, this and the
            problem's `title` and `story` were not kept.
    """

    id: str
    name: str
    file: str
    code: str
    given: dict[str, Any]
    questions: tuple[Question, ...]
    email: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    first_id: str = ""
    title: str = ""
    story: str = ""

    @property
    def out_of(self) -> float:
        """The points for all the questions."""
        return sum(each.points for each in self.questions)

    @property
    def who(self) -> str:
        """The name, with the id that tells namesakes apart."""
        return self.name if self.id == self.name else f"{self.name} ({self.id})"


@dataclass(frozen=True)
class Key:
    """One set of assignments for a class.

    Attributes:
        chapter: The book's chapter, or the name of the instructor's file of questions.
        site: The address of the book, if the notebooks link to it.
        mark_columns: The headings of the assignments that the roster lists.
        points: What each is worth, by heading, where a row of the roster says.
    """

    chapter: str
    seed: str
    students: tuple[Assignment, ...]
    site: str = ""
    mark_columns: tuple[str, ...] = ()
    points: dict[str, float] = field(default_factory=dict)

    def text(self) -> str:
        """The key as a file holds it."""
        # Marking takes no notice of a unit.
        stored = asdict(self, dict_factory=lambda pairs: {x: y for x, y in pairs if x != "unit"})
        return json.dumps({"format": FORMAT, **stored}, ensure_ascii=False, indent=1)


def _entry(stored: object, name: str, kind: type[_T], default: _T | None = None) -> _T:
    value = stored.get(name, default) if isinstance(stored, dict) else None
    if kind is float and type(value) is int:
        value = float(value)
    if not isinstance(value, kind):
        raise ValueError(f"an entry {name!r} is missing, or is of the wrong kind")
    return value


def _points(stored: object, name: str) -> float:
    if not 0 < (points := _entry(stored, name, float, 1.0)) < math.inf:
        raise ValueError(f"the entry {name!r} is {points}")
    return points


def _question(stored: object) -> Question:
    mistakes = tuple(
        Mistake(_entry(each, "value", float), _entry(each, "hint", str))
        for each in _entry(stored, "mistakes", list)
    )
    name, hint, prompt = (_entry(stored, x, str) for x in ("name", "hint", "prompt"))
    answer, tolerance = (_entry(stored, x, float) for x in ("answer", "tolerance"))
    if not tolerance >= 0:
        raise ValueError(f"a tolerance is {tolerance}")
    return Question(name, answer, hint, mistakes, prompt, tolerance, _points(stored, "points"))


def _assignment(stored: object) -> Assignment:
    own, name, file, code = (_entry(stored, x, str) for x in ("id", "name", "file", "code"))
    if not file.endswith(".ipynb") or any(mark in file for mark in "/\\:\0"):
        raise ValueError(f"{file!r} is not the name of a notebook")
    columns = _entry(stored, "columns", dict, {})
    return Assignment(
        own,
        name,
        file,
        code,
        _entry(stored, "given", dict),
        tuple(map(_question, _entry(stored, "questions", list))),
        _entry(stored, "email", str, ""),
        {heading: _entry(columns, heading, str) for heading in columns},
        *(_entry(stored, x, str, "") for x in ("first_id", "title", "story")),
    )


def _json(content: bytes) -> object:
    try:
        return json.loads(decode(content))
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not valid JSON at line {error.lineno}") from None
    except (ValueError, RecursionError):
        raise ValueError("it is not JSON text in UTF-8") from None


def read_key(path: Path) -> Key:
    """Read a key in this or any earlier format."""
    if not path.is_file():
        raise ValueError(f"{path} is not a file; the key is the answer_key.json that assign wrote")
    try:
        stored = _json(path.read_bytes())
        if (version := _entry(stored, "format", float)) <= FORMAT:
            students = tuple(map(_assignment, _entry(stored, "students", list)))
            if len({student.code for student in students}) < len(students):
                raise ValueError("two students have one code")
            points = _entry(stored, "points", dict, {})
            return Key(
                _entry(stored, "chapter", str),
                _entry(stored, "seed", str),
                students,
                _entry(stored, "site", str, ""),
                tuple(map(str, _entry(stored, "mark_columns", list, []))),
                {heading: _points(points, heading) for heading in points},
            )
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{path} is not an mtlib answer key, or is damaged: {error}") from None
    raise ValueError(
        f"{path} is in format {version:g}, and this mtlib reads up to {FORMAT}; upgrade mtlib"
    )
