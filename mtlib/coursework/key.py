"""The answer key. Grading needs nothing else, so a key outlives any change to the problems."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from mtlib.book.questions import Mistake, Question

FORMAT = 1


@dataclass(frozen=True)
class Assignment:
    """What one student was set.

    Attributes:
        file: The name of the notebook that was handed out.
        code: Written in that notebook, so that it is known under any name.
    """

    id: str
    name: str
    file: str
    code: str
    given: dict[str, Any]
    questions: tuple[Question, ...]


@dataclass(frozen=True)
class Key:
    """One chapter's assignments for a class."""

    chapter: str
    seed: str
    students: tuple[Assignment, ...]

    def text(self) -> str:
        """The key as a file holds it."""
        return json.dumps({"format": FORMAT, **asdict(self)}, ensure_ascii=False, indent=1)


def _question(stored: dict[str, Any]) -> Question:
    mistakes = tuple(Mistake(float(each["value"]), each["hint"]) for each in stored["mistakes"])
    answer, tolerance = float(stored["answer"]), float(stored["tolerance"])
    return Question(stored["name"], answer, stored["hint"], mistakes, stored["prompt"], tolerance)


def read_key(path: Path) -> Key:
    """Read a key in this or any earlier format."""
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] <= FORMAT:
            students = tuple(
                Assignment(**each | {"questions": tuple(map(_question, each["questions"]))})
                for each in stored["students"]
            )
            return Key(stored["chapter"], stored["seed"], students)
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise ValueError(
            f"{path} is not an mtlib answer key, or is damaged ({type(error).__name__}: {error})"
        ) from None
    raise ValueError(
        f"{path} is in format {stored['format']}, and this mtlib reads up to {FORMAT}; upgrade "
        "mtlib"
    )
