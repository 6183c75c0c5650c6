"""A student's notebook: writing it, and reading the saved answers back without running it."""

import json
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mtlib.book.chapter import Chapter
from mtlib.book.questions import Problem
from mtlib.coursework.archives import MAX_BYTES, read_file
from mtlib.coursework.key import Assignment
from mtlib.coursework.saved import Saved, read_cells

__all__ = ["MAX_BYTES", "Submission", "notebook_text", "parse_submission", "read_submission"]

# A notebook's own, which need not change when a key's does.
FORMAT = 2

_CODE = re.compile(r"mtlib-(\d{1,4})-([0-9a-f]{16})")
_INSTRUCTIONS = (
    "**To answer,** put one number in place of each `None`; you may compute it in the same cell, "
    "or in cells that you add. Give at least {} significant digits, and keep the `print` lines. "
    "**Run all cells and save** before you hand this in, because it is marked from its saved "
    "output. The numbers below are yours alone, so hand in this notebook and no other."
)
_CLOSING = (
    "**Before you hand it in,** run all cells. This last one says whether each answer can be read "
    "as a number. It does not know whether the number is right."
)


def _opening(chapter: Chapter | None, site: str) -> str:
    """Which chapter to read, and how to open the notebook."""
    about = ""
    if chapter:
        title = f"[{chapter.title}]({site}chapters/{chapter.name}.html)" if site else chapter.title
        about = f"This goes with the chapter *{title}* of the mtlib book.\n\n"
    lite = (
        f"Open [JupyterLite]({site}lite/lab/index.html)"
        if site
        else "On the book's site, whose address your instructor has, press *Open in JupyterLite* "
        f"at the top of {'the' if chapter else 'any'} chapter"
    )
    return (
        f"{about}**To open it,** choose one of these.\n\n"
        f"- *In your browser, with nothing installed.* {lite}. Drag this file onto the file list, "
        "and double-click it. Your work stays in that browser, so when you have finished choose "
        "*File > Save Notebook* and then *File > Download*, and hand in the downloaded file.\n"
        "- *On your own computer.* Get a copy of the book's project, and run "
        '`pip install ".[lab]"` in it (the package called `mtlib` on PyPI is somebody else\'s). '
        "Then run `jupyter lab` in the folder that holds this file."
    )


def _digits(student: Assignment) -> str:
    """How many leave an answer within every tolerance. One of 0 asks for a whole number."""
    least = min((x.tolerance for x in student.questions if x.tolerance), default=1)
    digits = math.ceil(1 - math.log10(2 * least))
    return str(digits) if digits > 4 else "four"


def notebook_text(
    problem: Problem, student: Assignment, chapter: Chapter | None = None, site: str = ""
) -> str:
    """The notebook to hand out. It holds no answer, and not the seed."""
    given = "\n".join(f"{name} = {value!r}" for name, value in student.given.items())
    # An indented block shows any name exactly as it is written.
    heading = f"# {problem.title}\n\n    {student.who}"
    stamp = f"Assignment code: `mtlib-{FORMAT}-{student.code}`"
    instructions = _INSTRUCTIONS.format(_digits(student))
    is_weighted = any(each.points != 1 for each in student.questions)
    parts = [
        ("markdown", f"{heading}\n\n{stamp}\n\n{_opening(chapter, site)}\n\n{instructions}"),
        ("markdown", f"## The problem\n\n{problem.story}"),
        ("code", f"import numpy as np\n\nimport mtlib as mt\n\n{given}"),
    ]
    for number, question in enumerate(student.questions, start=1):
        name = question.name
        worth = f" (worth {question.points:g})" * is_weighted
        parts.append(("markdown", f"**{number}{worth}.** {question.prompt}"))
        parts.append(("code", f'{name} = None\nprint("ANSWER {name} =", {name})'))
    check = f"check_readable({json.dumps([each.name for each in student.questions])}, globals())"
    parts.append(("markdown", _CLOSING))
    parts.append(("code", f"from mtlib.coursework.answers import check_readable\n\n{check}"))
    unrun: dict[str, Any] = {"execution_count": None, "outputs": []}
    notebook = {
        "cells": [
            {"cell_type": kind, "id": f"cell-{n}", "metadata": {}, "source": source}
            | (unrun if kind == "code" else {})
            for n, (kind, source) in enumerate(parts)
        ],
        "metadata": {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "mtlib": {"format": FORMAT, "code": student.code},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, ensure_ascii=False, indent=1)


@dataclass(frozen=True)
class Submission:
    """What a returned file holds.

    Attributes:
        code: Its assignment code, if that survives.
        answers: Those of `saved`.
        was_run: Whether any cell has saved output.
        fault: Why it cannot be read; empty if it can.
        more_codes: Any other assignment codes in it.
        title: The heading that it starts with.
    """

    path: Path
    code: str
    answers: dict[str, str]
    was_run: bool = False
    fault: str = ""
    more_codes: tuple[str, ...] = ()
    saved: Saved = field(default_factory=Saved)
    title: str = ""

    @property
    def codes(self) -> list[str]:
        """Every assignment code in it."""
        return [code for code in (self.code, *self.more_codes) if code]


def _title(cells: list[dict[str, Any]]) -> str:
    start = "".join(cells[0].get("source") or "") if cells else ""
    return start[2:100].partition("\n")[0].strip() if start.startswith("# ") else ""


def _why_no_notebook(text: str) -> str:
    start = text.lstrip()[:8]
    if start.startswith("{"):
        return "it is cut short or damaged"
    kinds = {"%PDF": "a PDF", "<": "a web page", "Rar!": "a rar archive", "7z": "a 7z archive"}
    kind = next((kind for mark, kind in kinds.items() if start.startswith(mark)), "")
    if kind:
        return f"it is {kind}, not a notebook"
    return "it is not a notebook" if start else "it is empty"


def parse_submission(path: Path, content: bytes, fault: str = "") -> Submission:
    """Read a returned file from its bytes. Whatever is wrong with it is reported, never raised."""
    text = content.decode(json.detect_encoding(content), errors="replace")
    # Found in the raw text, so that even a file that was cut short finds its owner.
    stamps = {code: int(version) for version, code in _CODE.findall(text)}
    saved, title, was_run = Saved(), "", False
    try:
        notebook = json.loads(text, strict=False)
        stamp = (notebook.get("metadata") or {}).get("mtlib")
        if isinstance(stamp, dict) and isinstance(stamp.get("code"), str):
            version = stamp.get("format")
            stamps.setdefault(stamp["code"], version if isinstance(version, int) else FORMAT)
        saved, title = read_cells(notebook["cells"]), _title(notebook["cells"])
        was_run = any(cell.get("outputs") for cell in notebook["cells"])
    except (ValueError, RecursionError):
        fault = fault or _why_no_notebook(text)
    except (LookupError, TypeError, AttributeError):
        fault = "it is not laid out as a notebook"
    if max(stamps.values(), default=FORMAT) > FORMAT:
        saved, fault = Saved(), "it is from a newer mtlib"
    code, *more = [*stamps] or [""]
    return Submission(path, code, saved.answers, was_run, fault, tuple(more), saved, title)


def read_submission(path: Path) -> Submission:
    """Read a returned file from the disk."""
    return parse_submission(path, *read_file(path))
