"""What users downloaded or stored with a release still runs."""

import sys

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from mtlib import catalogue
from mtlib.book.exhibits import Plot
from mtlib.running.values import gather
from tests.support import ROOT

STORED = ROOT / "tests" / "stored" / "format_1"


@pytest.mark.parametrize("path", sorted(STORED.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_released_parameter_file_opens(path):
    chapter = catalogue.chapter(path.stem)
    values = gather(chapter, path, [])
    assert values
    assert values.items() <= vars(chapter.case(**values)).items()


@pytest.fixture
def shell(monkeypatch, tmp_path):
    """IPython in this process, which saves starting a kernel. Figures are made but not drawn."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    monkeypatch.setattr(Plot, "render", lambda *_: b"")
    yield InteractiveShell.instance(config=Config(HistoryManager=Config(enabled=False)))
    InteractiveShell.clear_instance()


@pytest.mark.parametrize("path", sorted(STORED.glob("chapters/*.ipynb")), ids=lambda x: x.stem)
def test_a_released_notebook_runs_and_its_solutions_are_right(path, shell, monkeypatch):
    said = []
    monkeypatch.setattr("mtlib.book.questions.say", said.append)
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    for cell in cells:
        shell.run_cell(cell.source).raise_error()
    solutions = [cell for cell in cells if "solution" in cell.metadata.get("tags", [])]
    assert said.count("**Right.**") == len(solutions)
