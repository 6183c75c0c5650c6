"""The book's chapters by name. Each is imported only when it is asked for."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from mtlib._checks import one_of

if TYPE_CHECKING:
    from mtlib.book.chapter import Chapter, Paper
    from mtlib.book.questions import Question

PAPERS = (
    "changing_environment",
    "tradeoff_life",
    "condition_based",
    "overhaul_schedule",
    "environment_maintenance",
)
BEYOND = "open_questions", "which_policy", "fleet_forecast"
WITH_ASSIGNMENTS = (*PAPERS, *BEYOND)
CHAPTERS = (*PAPERS, *BEYOND, "your_data")


def paper(name: str) -> "Paper":
    """The chapter `name`, which must reproduce a paper."""
    return import_module(f"mtlib.papers.{one_of('chapter', name, PAPERS)}").CHAPTER


def chapter(name: str) -> "Chapter":
    """The chapter `name`."""
    if one_of("chapter", name, CHAPTERS) in PAPERS:
        return paper(name)
    return import_module(f"mtlib.beyond.{name}" if name in BEYOND else f"mtlib.{name}").CHAPTER


def exercises(page: str) -> tuple["Question", ...]:
    """The questions that a page of the book may check."""
    if page in PAPERS:
        return paper(page).exercises()
    if page in BEYOND:
        return import_module(f"mtlib.beyond.{page}.questions").exercises()
    if page in ("your_data", "primer_records"):
        return import_module("mtlib.your_data.questions").exercises()
    return ()


def pages_folder() -> Path:
    """Where the book's pages are: inside an installed package, or in a checkout."""
    package = Path(__file__).parent
    shipped = package / "notebooks"
    return shipped if shipped.is_dir() else package.parent / "chapters"


def notebook_path(name: str) -> Path:
    """Where the chapter's notebook is."""
    return pages_folder() / f"{one_of('chapter', name, CHAPTERS)}.ipynb"
