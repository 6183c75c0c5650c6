import csv
import filecmp
import hashlib
import json
import shutil
import unicodedata
from dataclasses import replace
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from mtlib import catalogue
from mtlib.coursework.assign import assign as assign_class
from mtlib.coursework.key import read_key
from mtlib.coursework.notebook import read_submission
from mtlib.files.layouts.roster import Student
from mtlib.running.kernel import OwnKernel
from tests.coursework.support import right
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"
NAMES = [
    "김민수",
    "Zoë Müller",
    "../../up/and\\out",
    "=1+1",
    "<b>$x$</b> `y`",
    "ZOË MÜLLER",
    "CON",
    "Ann",
    "Bo",
]


def roster(folder, names):
    with (path := folder / "roster.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [("Student ID", "Name"), *((f"s{NAMES.index(x)}", x) for x in names)]
        )
    return path


@pytest.fixture
def assign(command, tmp_path):
    def run(names=NAMES, out="week", seed=("--seed", "a secret")):
        return command(
            "assign", roster(tmp_path, names), "tradeoff_life", "--out", tmp_path / out, *seed
        )

    return run


def gradebook(command, folder, key, out):
    assert command("grade", folder, "--key", key, "--out", out)[0] == 0
    with out.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def solve(path, answers):
    """Fill in a notebook as a student would, run it, and return what its last cell says."""
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    blanks = [cell for cell in notebook.cells if "= None" in cell.source]
    for cell, answer in zip(blanks, answers, strict=True):
        cell.source = cell.source.replace("None", answer)
    NotebookClient(notebook, kernel_manager_class=OwnKernel, allow_errors=True).execute()
    nbformat.write(notebook, path)
    return "".join(output.text for output in notebook.cells[-1].outputs)


def test_the_whole_round_trip(assign, command, tmp_path):
    assert assign()[0] == 0
    key, returned = tmp_path / "week" / "answer_key.json", tmp_path / "week" / "students"
    files = [returned / student.file for student in read_key(key).students]
    assert sorted(returned.iterdir()) == sorted(files)
    assert files[0].name.startswith("김민수-")
    age, life = "scale * (weight * shape) ** (-1 / shape)", "mt.Weibull(shape, scale)"
    ratio = f"mt.implied_cost_ratio({life}, age)"
    first, second, *_ = (repr(right(each)[2]) for each in read_key(key).students)
    assert "Every answer can be read" in solve(files[0], [age, ratio, first])
    noisy = f"print('working', end='', flush=True) or {age}"
    solve(files[1], [noisy, f"f'{{{ratio}:.4f}}'.replace('.', ',')", f"np.array([{second}])"])
    files[1].rename(returned / "homework final.json")
    files[0].rename(returned / unicodedata.normalize("NFD", files[0].name))
    assert "least_weight: CANNOT" in solve(files[2], [age, "weight + 1", "1 / 0"])
    files[3].write_text(files[3].read_text("utf-8")[:600], "utf-8")
    files[4].unlink()
    files[6].write_bytes(b"\xff\x00[" * 50)
    (returned / "someone.ipynb").write_text("[" * 100_000)
    trap = json.loads(files[7].read_text("utf-8"))
    trap["cells"][2]["source"] = f"open({str(tmp_path / 'ran')!r}, 'w')"
    trap["cells"][4]["outputs"] = [
        {"text": ["ANSWER age = __import__('os')\n", "ANSWER ratio = nan"]}
    ]
    files[7].write_text(json.dumps(trap))
    for number, path in enumerate([files[8], returned / "copy.ipynb"]):
        twice = json.loads(files[8].read_text("utf-8"))
        twice["cells"][4]["outputs"] = [{"text": f"ANSWER age = {number}"}]
        path.write_text(json.dumps(twice))

    rows = gradebook(command, returned, key, tmp_path / "marks.csv")
    assert [(row["status"], row["score"]) for row in rows] == [
        ("graded", "3"),
        ("graded, renamed", "3"),
        ("graded", "1"),
        ("corrupt", ""),
        ("missing", ""),
        ("unrun", ""),
        ("corrupt", ""),
        ("graded", "0"),
        ("duplicate", ""),
        ("unmatched", ""),
    ]
    assert [row["name"] for row in rows[:5]] == [*NAMES[:3], "'=1+1", NAMES[4]]
    assert "one-cycle ratio" in rows[2]["feedback"]
    assert not any("Error" in row["feedback"] for row in rows)
    assert not (tmp_path / "ran").exists()
    assert "--force" in command("grade", returned, "--key", key, "--out", tmp_path / "marks.csv")[2]


def test_a_notebook_holds_the_name_as_text_and_no_secret(assign, tmp_path):
    assign()
    for student in read_key(tmp_path / "week" / "answer_key.json").students:
        text = (tmp_path / "week" / "students" / student.file).read_text("utf-8")
        assert (
            f"\n\n    {student.name} ({student.id})\n\n" in json.loads(text)["cells"][0]["source"]
        )
        assert "a secret" not in text
        assert not any(str(q.answer)[:7] in text or q.hint in text for q in student.questions)


def test_only_the_seed_and_the_student_decide_an_assignment(assign, tmp_path):
    def notebooks(out):
        return {path.name: path.read_bytes() for path in (tmp_path / out / "students").iterdir()}

    assign(NAMES[2:])
    before = notebooks("week")
    assert assign(NAMES[::-1], seed=())[0] == 0
    assert before.items() < notebooks("week").items()
    assign(out="same")
    assign(out="other", seed=("--seed", "another"))
    assert notebooks("same") == notebooks("week")
    keys = [read_key(tmp_path / out / "answer_key.json") for out in ("week", "other")]
    assert len({str(student.given) for key in keys for student in key.students}) == 2 * len(NAMES)


def test_a_key_in_use_is_never_lost(assign, tmp_path):
    assign()
    before = (tmp_path / "week" / "answer_key.json").read_bytes()
    assert "would lose" in assign(seed=("--seed", "another"))[2]
    assert "would lose" in assign(NAMES[1:])[2]
    assert (tmp_path / "week" / "answer_key.json").read_bytes() == before


def test_dropping_a_student_by_force_keeps_everyone_elses_numbers(assign, tmp_path):
    assign()
    before = read_key(tmp_path / "week" / "answer_key.json")
    assert assign(NAMES[1:], seed=["--force"])[0] == 0
    assert read_key(tmp_path / "week" / "answer_key.json").students == before.students[1:]


def test_a_notebook_names_its_chapter_and_how_to_open_it(assign, tmp_path):
    assert "--site must be" in assign(seed=["--site", "example.edu/a)b"])[2]
    assign(NAMES[:1], seed=["--site", "https://example.edu/book"])
    assign(NAMES[:2], seed=[])
    assign(NAMES[:1], out="plain")
    *linked, plain = (
        json.loads(path.read_bytes())["cells"][0]["source"]
        for out in ("week", "plain")
        for path in (tmp_path / out / "students").iterdir()
    )
    assert ["(https://example.edu/book/lite/lab/index.html)" in x for x in linked] == [True, True]
    assert all(x in plain for x in (catalogue.paper("tradeoff_life").title, "JupyterLite", "[lab]"))


def test_a_student_whose_export_gains_an_id_keeps_the_assignment(command, tmp_path):
    def assigned(text):
        (tmp_path / "r.csv").write_text(f"name,id number,email\n{text}")
        assert command("assign", tmp_path / "r.csv", "tradeoff_life", "--out", tmp_path)[0] == 0
        return read_key(tmp_path / "answer_key.json").students

    (before,) = assigned("Ann,,a@x.edu\n")
    other, after = assigned("Ann,006,b@x.edu\nAnn Lee,007,a@x.edu\n")
    assert (after.id, after.file, after.given) == ("007", before.file, before.given)
    assert other.given != before.given


def test_released_keys_and_notebooks_still_grade(command, tmp_path):
    stored = STORED / "format_1"
    (row,) = gradebook(command, stored / "returned", stored / "answer_key.json", tmp_path / "m.csv")
    assert (row["status"], row["score"], row["out_of"]) == ("graded, renamed", "2", "3")
    stored = STORED / "format_2"
    rows = gradebook(command, stored / "returned", stored / "answer_key.json", tmp_path / "n.csv")
    assert [(row["status"], row["score"]) for row in rows] == [
        ("graded", "3"),
        ("graded, renamed", "2"),
        ("copied", ""),
    ]


def test_the_closing_cell_of_a_stored_assignment_still_runs(capsys):
    path = next((STORED / "format_2" / "returned").iterdir())
    exec(nbformat.read(path, 4).cells[-1].source, {"age": 1, "ratio": 2, "excess_percent": 3})
    assert "Every answer can be read" in capsys.readouterr().out


@pytest.mark.parametrize("version", ["format_1", "format_2"])
def test_the_same_seed_gives_the_stored_numbers(tmp_path, version):
    key = read_key(STORED / version / "answer_key.json")
    students = [Student(each.id, each.name) for each in key.students]
    made = assign_class(catalogue.paper(key.chapter), students, key.seed, tmp_path, False)
    for new, old in zip(made, key.students, strict=True):
        assert new.code == old.code
        assert old.given.items() <= new.given.items()
        assert right(new)[:2] == pytest.approx(right(old)[:2], rel=1e-9)


def test_a_late_joiner_is_added_to_a_key_in_format_1(command, tmp_path):
    stored = STORED / "format_1"
    key = Path(shutil.copy(stored / "answer_key.json", tmp_path))
    (before,) = read_key(key).students
    (folder := tmp_path / "students").mkdir()
    shutil.copy(stored / "returned" / "submission.json", folder / before.file)
    (tmp_path / "r.csv").write_text("name\nLate Joiner\nStudent 1\n")
    words = "assign", tmp_path / "r.csv", "tradeoff_life", "--out", tmp_path
    listing = {"answer_key.json": hashlib.sha256(key.read_bytes()).hexdigest()}
    (tmp_path / ".mtlib-assign.json").write_text(json.dumps(listing))
    assert "New: Late_Joiner-" in command(*words)[1]
    assert filecmp.cmp(folder / before.file, stored / "returned" / "submission.json", shallow=False)
    assert replace(read_key(key).students[1], columns={}, title="", story="") == before
    rows = gradebook(command, folder, key, tmp_path / "m.csv")
    assert [(row["status"], row["score"]) for row in rows] == [("unrun", ""), ("graded", "2")]
    (folder / before.file).unlink()
    command(*words)
    assert read_submission(folder / before.file).code == before.code


def test_a_newer_or_damaged_key_is_refused(tmp_path):
    whole = (STORED / "format_2" / "answer_key.json").read_text("utf-8")
    for text, message in (
        ('{"format": 4}', "upgrade mtlib"),
        ('{"format": 1}', "damaged: an entry 'students' is missing"),
        ("", "damaged: it is not valid JSON"),
        ("[" * 100_000, "damaged: it is not JSON"),
        (whole.replace('"tolerance": 0.005', '"tolerance": "a"'), "an entry 'tolerance'"),
        (whole.replace('"tolerance"', '"points": 0, "tolerance"'), "'points' is 0"),
        (whole.replace('"file": "', '"file": "../'), "is not the name of a notebook"),
    ):
        (tmp_path / "key.json").write_text(text, "utf-8")
        with pytest.raises(ValueError, match=message):
            read_key(tmp_path / "key.json")
