"""The command and the Python that give a form's result again, on the reader's own machine."""

import shlex
from collections.abc import Mapping
from typing import Any

from mtlib.book.chapter import Chapter
from mtlib.browser.situations import RECORDS

_WIDTH = 64


def _word(value: object) -> str:
    text = repr(value) if isinstance(value, list) else str(value)
    text = text.removesuffix(".0") if isinstance(value, float) else text
    # A space keeps text from being taken for a flag, and the chapter drops it.
    return " " * (isinstance(value, str) and text.startswith("-")) + text


def command(chapter: Chapter, case: Any, changed: Mapping[str, Any]) -> str:
    """The command, for a POSIX shell."""
    if chapter.name == RECORDS:
        return case.request.command(whole_path=False)
    pairs = (word for name, value in changed.items() for word in ("-p", name, _word(value)))
    return shlex.join(["mtlib", "run", chapter.name, *pairs, "--out", "results"])


def python(chapter: Chapter, changed: Mapping[str, Any]) -> str:
    """A program that prints the answer."""
    given = [f"{name}={value!r}" for name, value in changed.items()]
    if len(arguments := ", ".join(given)) > _WIDTH:
        arguments = "".join(f"\n    {each}," for each in given) + "\n"
    return (
        f"from {chapter.package} import CHAPTER, Case\n\n"
        f"case = Case({arguments})\nprint(CHAPTER.answer(case))"
    )
