"""The assignments that go with the chapters."""

import hashlib
import json
import re
import shutil
from dataclasses import replace
from functools import cache
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pytest

from mtlib import catalogue
from mtlib.book.exhibits import Table
from mtlib.coursework.key import read_key
from mtlib.coursework.question_file import BOOKS_FOLDER, books_questions
from mtlib.site import source_pages
from tests.coursework import solutions
from tests.coursework.support import filled, right, table
from tests.support import ROOT, close

RELEASED = ROOT / "tests" / "stored" / "format_2" / "classes"

every_assignment = pytest.mark.parametrize("name", catalogue.WITH_ASSIGNMENTS)
every_paper = pytest.mark.parametrize("name", catalogue.PAPERS)


@cache
def drawn(name):
    file = books_questions(name)
    return [file.draw(seed, "a test") for seed in range(60)]


@every_assignment
def test_the_answers_are_those_of_an_independent_solution(name):
    for problem in drawn(name)[:12]:
        solved = getattr(solutions, name)(SimpleNamespace(**problem.given))
        assert right(problem) == close(solved, 1e-4)


@every_assignment
def test_four_digits_pass_and_every_usual_mistake_gets_its_own_hint(name):
    in_the_book = {each.name for each in catalogue.exercises(name)}
    for problem in drawn(name):
        assert len(problem.questions) == 3
        for question in problem.questions:
            assert question.mark(float(f"{question.answer:.4g}"))[0]
            assert not any(question.mark(each.value)[0] for each in question.mistakes)
            assert question.mark(question.mistakes[0].value)[1] == question.mistakes[0].hint
            assert ("percent" in question.prompt) == question.name.endswith("percent")
            assert question.name not in in_the_book


def test_the_matching_slope_may_come_from_an_age_of_four_digits():
    for problem in drawn("changing_environment"):
        g, (age, slope, _) = SimpleNamespace(**problem.given), problem.questions
        assert slope.mark(solutions.slope_for(g, float(f"{age.answer:.4g}")))[0]


def typed_into_the_form(name, given, folder):
    """The chapter's case, with every one of a student's numbers that it has a place for."""
    case = catalogue.chapter(name).case
    values = {x.name: given[x.name] for x in case.described() if x.name in given}
    if name == "tradeoff_life":
        values["cost_ratio"] = given["true_ratio"]
    if name == "fleet_forecast":
        values["counts"] = list(map(float, given["counts"]))
    if name == "overhaul_schedule":
        parts = zip(given["rates"], given["effects"], given["repair_costs"], strict=True)
        lines = "".join(f"{rate},{effect},{cost}\n" for rate, effect, cost in parts)
        (folder / "parts.csv").write_text(f"rate,effect,repair cost\n{lines}")
        values |= {"components": str(folder / "parts.csv"), "overhaul_rule": "free"}
        values["money_unit"] = "euros"
    return case(**values)


def printed_numbers(chapter, case):
    exhibits = [*chapter.yours(case), *(make(case) for make in getattr(chapter, "tables", ()))]
    tables = [x.text().to_string() for x in exhibits if isinstance(x, Table)]
    text = " ".join([str(chapter.answer(case)), *tables, *(x.caption for x in exhibits)])
    return {x.replace(",", "") for x in re.findall(r"\d[\d,]*\.?\d*", text)}


def is_printed(question, numbers):
    """Whether one of them is the answer, rounded, and is near enough to earn the mark."""
    return any(
        float(x) == round(question.answer, len(x.partition(".")[2])) and question.mark(float(x))[0]
        for x in numbers
    )


@pytest.mark.parametrize(
    ("name", "needs_the_model", "in_the_form"),
    [
        ("changing_environment", "matching_slope", "best_age"),
        ("tradeoff_life", "least_weight", "ratio"),
        ("condition_based", "implied_penalty", "level"),
        ("overhaul_schedule", "least_improvement", "least_cost"),
        ("environment_maintenance", "most_added_life", None),
        ("open_questions", "overhaul_period", "discounted_age"),
        ("which_policy", "idle_period", "block_cost"),
        ("fleet_forecast", "shortage_percent", None),
    ],
)
def test_the_chapters_form_does_not_do_the_homework(name, needs_the_model, in_the_form, tmp_path):
    """A question that the form does answer shows that this test would see it."""
    found = []
    for problem in drawn(name)[:3]:
        case = typed_into_the_form(name, problem.given, tmp_path)
        numbers = printed_numbers(catalogue.chapter(name), case)
        found += [q.name for q in problem.questions if is_printed(q, numbers)]
    assert needs_the_model in {q.name for q in problem.questions}
    assert needs_the_model not in found
    assert in_the_form is None or found.count(in_the_form) == 3


def test_the_site_publishes_no_solution(tmp_path):
    (earlier := tmp_path / "source" / "mtlib.papers.tradeoff_life.questions.html").parent.mkdir()
    earlier.touch()
    highlighter = SimpleNamespace(highlight_block=lambda source, _: source)
    builder = SimpleNamespace(name="html", highlighter=highlighter)
    app = SimpleNamespace(builder=builder, outdir=tmp_path)
    pages = {name: page["body"] for name, page, _ in source_pages.pages(app)}
    assert "source/mtlib.papers.tradeoff_life.case" in pages
    assert not earlier.exists()
    assert not any(x in body for body in pages.values() for x in ("Question(", "questions.html"))
    assert {x.stem for x in BOOKS_FOLDER.glob("[a-z]*.py")} == {*catalogue.WITH_ASSIGNMENTS}


@every_paper
def test_the_released_names_draw_todays_problem(name):
    module = import_module(f"mtlib.papers.{name}.questions")
    for assignment in catalogue.paper(name).assignment, module.assignment:
        assert right(assignment(np.random.default_rng(0))) == right(drawn(name)[0])


def assign(command, name, out, students, *more):
    lines = "".join(f"{each.id},{each.name}\n" for each in students)
    (roster := out.parent / "roster.csv").write_text(f"id,name\n{lines}")
    status, said, error = command("assign", roster, name, "--out", out, *more)
    assert (status, error) == (0, "")
    assert "Caution" not in said
    return read_key(out / "answer_key.json").students


def as_left_by_assign(out, key):
    out.mkdir()
    (out / "answer_key.json").write_bytes(content := json.dumps(key).encode())
    listing = {"answer_key.json": hashlib.sha256(content).hexdigest()}
    (out / ".mtlib-assign.json").write_text(json.dumps(listing))


@every_paper
def test_a_seed_gives_the_released_numbers(name, command, tmp_path):
    released = read_key(RELEASED / name / "answer_key.json")
    made = assign(command, name, tmp_path / "new", released.students, "--seed", released.seed)
    for new, old in zip(made, released.students, strict=True):
        assert (new.file, new.code) == (old.file, old.code)
        assert list(new.given.items())[: len(old.given)] == list(old.given.items())


@every_paper
def test_a_late_joiner_to_a_released_class_gets_what_the_release_gave(name, command, tmp_path):
    released = read_key(path := RELEASED / name / "answer_key.json").students
    key = json.loads(path.read_bytes())
    as_left_by_assign(out := tmp_path / "week", key | {"students": key["students"][:2]})
    assign(command, name, out, released)
    *early, late = assign(command, name, out, released)
    assert [replace(each, title="", story="") for each in early] == list(released[:2])
    assert right(late) == close(right(released[2]))
    assert [x.tolerance for x in late.questions] == [x.tolerance for x in released[2].questions]
    assert (out / "students" / late.file).read_text("utf-8") == (
        RELEASED / name / late.file
    ).read_text("utf-8")


@every_paper
def test_a_lost_notebook_of_a_released_class_is_made_as_it_was(name, command, tmp_path):
    released = read_key(path := RELEASED / name / "answer_key.json").students
    as_left_by_assign(out := tmp_path / "week", json.loads(path.read_bytes()))
    assign(command, name, out, released)
    again, was = out / "students" / released[2].file, RELEASED / name / released[2].file
    assert again.read_text("utf-8") == was.read_text("utf-8")


def test_a_released_notebook_is_not_marked_by_a_key_made_afresh(command, tmp_path):
    stored = RELEASED / "tradeoff_life"
    own = read_key(stored / "answer_key.json").students[2]
    assign(command, "tradeoff_life", out := tmp_path / "week", [own], "--seed", "stored")
    (out / "students" / own.file).write_text(filled(stored / own.file, right(own)), "utf-8")
    key, marks = out / "answer_key.json", tmp_path / "marks.csv"
    assert "the key for" in command("grade", out / "students", "--key", key, "--out", marks)[1]
    assert table(marks)[1][2:4] == ["missing", ""]
    shutil.copy(stored / "answer_key.json", key)
    command("grade", out / "students", "--key", key, "--out", marks, "--force")
    assert table(marks)[1 + 2][2:4] == ["graded", "3"]
