"""Seeing how files are read, whichever reader does it, and whether or not it then refuses them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from mtlib.files.cells import Grid
from mtlib.files.header import Header


@dataclass
class Seen:
    """The last grids of each file; and each table that was found, with its roles by column."""

    grids: dict[Path, list[Grid]] = field(default_factory=dict)
    tables: list[tuple[Header, dict[int, str]]] = field(default_factory=list)


WATCHER: ContextVar[Seen | None] = ContextVar("WATCHER", default=None)


@contextmanager
def watching() -> Iterator[Seen]:
    """Gather what is read within the block."""
    token = WATCHER.set(seen := Seen())
    try:
        yield seen
    finally:
        WATCHER.reset(token)
