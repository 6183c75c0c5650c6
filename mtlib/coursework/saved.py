"""The answers in a notebook's cells: what they printed, and what was typed but never run."""

import re
from dataclasses import dataclass, field
from typing import Any

from mtlib.coursework.answers import number_or_none, printed_answers

Cell = dict[str, Any]

_PRINT = re.compile(r"""print\(["']ANSWER (\w{1,80}) =["'], *\1\)""")


@dataclass(frozen=True)
class Saved:
    """What a notebook's cells say, by the names of its questions.

    Attributes:
        answers: The last text printed for each, unless a plain number was typed since.
        asked: Those that have their `print` line.
        typed: Those whose answer was read from the source.
        failed: The one whose own cell was the first in the notebook to fail.
        pending: The others that have code, but no result from it.
    """

    answers: dict[str, str] = field(default_factory=dict)
    asked: frozenset[str] = frozenset()
    typed: frozenset[str] = frozenset()
    failed: frozenset[str] = frozenset()
    pending: frozenset[str] = frozenset()


def _printed(cells: list[Cell], to_stderr: bool) -> str:
    """All that was printed. A kernel may cut a line anywhere, and put a warning in the gap."""
    return "\n".join(
        "".join(
            "".join(output.get("text", ""))
            for output in cell.get("outputs") or ()
            if (output.get("name") == "stderr") == to_stderr
        )
        for cell in cells
    )


def _answers(cells: list[Cell]) -> dict[str, str]:
    # A warning quotes the line of code that raised it, so only a number counts there.
    aside = printed_answers(_printed(cells, to_stderr=True))
    numbers = {name: x for name, x in aside.items() if number_or_none(name, x) is not None}
    return numbers | printed_answers(_printed(cells, to_stderr=False))


def _assigned(cell: Cell) -> dict[str, str | None]:
    """For each `print` line, what its name was last given in the cell; None if that is unclear."""
    source = "".join(cell.get("source") or "") if cell.get("cell_type") == "code" else ""
    found, last_use = dict[str, str | None](), dict[str, str]()
    for line in (x.partition("#")[0].rstrip() for x in source.splitlines()):
        if shown := _PRINT.fullmatch(line):
            name, _, value = last_use.get(shown[1], "").partition("=")
            found[shown[1]] = value.strip() if name.rstrip() == shown[1] else None
        else:
            last_use |= dict.fromkeys(re.findall(r"\w+", line), line)
    return found


def _has_failed(cell: Cell) -> bool:
    return any(x.get("output_type") == "error" for x in cell.get("outputs") or ())


def read_cells(cells: list[Cell]) -> Saved:
    """Read the answers. Nothing is run."""
    answers, typed, failed, pending = _answers(cells), set[str](), set[str](), set[str]()
    first_failed = next(filter(_has_failed, cells), None)
    places = {name: (cell, x) for cell in cells for name, x in _assigned(cell).items()}
    for name, (cell, source) in places.items():
        printed = answers.get(name)
        number, plain = number_or_none(name, printed), number_or_none(name, source)
        if source and plain is not None:
            # If this very cell printed another number, it has been edited since.
            if number is None or (number != plain and printed == _answers([cell]).get(name)):
                answers[name] = source
                typed.add(name)
        elif printed in (None, "None") and source != "None":
            (failed if cell is first_failed else pending).add(name)
    return Saved(answers, *map(frozenset, (places, typed, failed, pending)))
