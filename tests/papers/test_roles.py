"""Every paper has the same module for the same role."""

import re
from importlib import import_module

import nbformat
import pytest

from mtlib import catalogue
from mtlib._aliases import MOVED
from tests.support import ROOT

IN_EVERY_PAPER = {"__init__", "case", "answer", "audit", "tables", "extra_figures", "questions"}
WHERE_NEEDED = {"figures", "evidence", "file_fit", "analysis", "simulation", "_plotting"}

pytestmark = pytest.mark.parametrize("name", catalogue.PAPERS)


def test_a_paper_has_no_module_outside_the_set(name):
    modules = {path.stem for path in (ROOT / "mtlib" / "papers" / name).rglob("*.py")}
    assert modules - WHERE_NEEDED == IN_EVERY_PAPER


def test_each_part_of_a_chapter_is_in_the_module_of_its_role(name):
    paper = catalogue.paper(name)
    roles = {
        "case": [paper.case, paper.summarize],
        "answer": [paper.answer],
        "audit": [paper.claims],
        "figures": paper.figures,
        "tables": paper.tables,
        "extra_figures": [paper.explorer],
        "questions": [paper.exercises],
    }
    for role, parts in roles.items():
        assert {each.__module__ for each in parts} <= {f"mtlib.papers.{name}.{role}"}


def test_a_papers_answer_is_the_function_and_not_its_module(name):
    module = import_module(f"mtlib.papers.{name}.answer")
    assert import_module(f"mtlib.papers.{name}").answer is module.answer


def test_a_notebook_uses_no_old_name(name):
    text = "\n".join(cell.source for cell in nbformat.read(catalogue.notebook_path(name), 4).cells)
    for module, used in re.findall(r"\bpaper\.([a-z_]+)\.(\w+)", text):
        if f"papers.{name}.{module}" in MOVED:
            found = import_module(f"mtlib.papers.{name}.{module}")
            assert found.__spec__.has_location, module
            assert used in vars(found), used
