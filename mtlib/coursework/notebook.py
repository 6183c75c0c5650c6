"""A student's notebook: writing it, and reading the saved answers back without running it."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mtlib.book.questions import Problem
from mtlib.coursework.key import FORMAT, Assignment

MAX_BYTES = 50_000_000

_CODE = re.compile(r"Assignment code: `mtlib-(\d{1,4})-([0-9a-f]{16})`")
_ANSWER = re.compile(r"^ANSWER (\w+) = (.*)$", re.MULTILINE)
_INSTRUCTIONS = (
    "Put each answer, as one number, in place of `None`; you may compute it in the same cell, or "
    "in cells that you add. Keep the `print` lines. **Run all cells and save** before you hand "
    "this in, because it is marked from its saved output. Give at least four significant digits."
)


def notebook_text(problem: Problem, student: Assignment) -> str:
    """The notebook to hand out. It holds no answer, and not the seed."""
    who = student.name if student.id == student.name else f"{student.name} ({student.id})"
    given = "\n".join(f"{name} = {value!r}" for name, value in student.given.items())
    # An indented block shows any name exactly as it is written.
    heading = f"# {problem.title}\n\n    {who}\n\nAssignment code: `mtlib-{FORMAT}-{student.code}`"
    parts = [
        ("markdown", f"{heading}\n\n{_INSTRUCTIONS}"),
        ("markdown", problem.story),
        ("code", f"import numpy as np\n\nimport mtlib as mt\n\n{given}"),
    ]
    for number, question in enumerate(problem.questions, start=1):
        name = question.name
        parts.append(("markdown", f"**{number}.** {question.prompt}"))
        parts.append(("code", f'{name} = None\nprint("ANSWER {name} =", {name})'))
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
        answers: The last text printed for each question.
        was_run: Whether any cell has saved output.
        fault: Why it cannot be read; empty if it can.
    """

    path: Path
    code: str
    answers: dict[str, str]
    was_run: bool = False
    fault: str = ""


def read_submission(path: Path) -> Submission:
    """Read a returned notebook. Whatever is wrong with it is reported, and never raised."""
    code = ""
    try:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            raise ValueError(f"not a file of at most {MAX_BYTES // 10**6} MB")
        content = path.read_bytes()
        # Found in the raw text, so that even a file that was cut short finds its owner.
        found = _CODE.search(content.decode(errors="replace"))
        version, code = (int(found[1]), found[2]) if found else (FORMAT, "")
        notebook = json.loads(content)
        stamp = notebook.get("metadata", {}).get("mtlib", {})
        code = code or str(stamp.get("code", ""))
        if max(version, stamp.get("format", FORMAT)) > FORMAT:
            raise ValueError("it is from a newer mtlib")
        outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
        printed = "\n".join("".join(output.get("text", "")) for output in outputs)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        return Submission(path, code, {}, fault=f"{type(error).__name__}: {error}"[:120])
    answers = {name: text.strip() for name, text in _ANSWER.findall(printed)}
    return Submission(path, code, answers, was_run=bool(outputs))
