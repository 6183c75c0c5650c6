"""What users downloaded or stored with a release still runs."""

import sys

import nbformat
import pytest
from click.testing import CliRunner
from IPython.core.interactiveshell import InteractiveShell
from papermill.cli import papermill

from mtlib import catalogue
from mtlib.book.exhibits import Plot
from mtlib.running.values import gather
from tests.kernels import start_with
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
    yield InteractiveShell.instance()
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


def test_plain_papermill_runs_a_released_notebook_on_a_component_file(tmp_path, monkeypatch):
    start_with("no_pictures", monkeypatch)
    (tmp_path / "parts.csv").write_text("rate,effect,repair cost\n0.001,1,5\n")
    notebook = STORED / "chapters" / "overhaul_schedule.ipynb"
    words = [notebook, "out.ipynb", "-p", "components", "parts.csv", "-p", "periods", "7"]
    words.append("--no-request-save-on-cell-execute")
    monkeypatch.chdir(tmp_path)
    done = CliRunner().invoke(papermill, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    assert "<tr><td>7</td><td>service</td><td>7</td>" in (tmp_path / "out.ipynb").read_text("utf-8")
