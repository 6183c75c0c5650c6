"""An instructor's own file of questions."""

import json
import re
import shutil

import pytest

from mtlib.coursework.key import read_key
from mtlib.coursework.question_file import EXAMPLE
from tests.coursework.support import filled, right, table
from tests.support import ROOT

STORED = ROOT / "tests" / "stored" / "format_3"
OWN = (STORED / "belts.py").read_text("utf-8")


@pytest.fixture
def assign(command, tmp_path):
    def run(text=OWN, names="Ann Bo Cy", out="week", *more):
        (tmp_path / "belts.py").write_text(text, "utf-8")
        (tmp_path / "r.csv").write_text("\n".join(["name", *names.split()]))
        words = "--questions", tmp_path / "belts.py", "--out", tmp_path / out, "--seed", "stored"
        return command("assign", tmp_path / "r.csv", *words, *more)

    return run


def changed(old, new):
    assert old in OWN
    return OWN.replace(old, new, 1)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_points_tolerances_and_hints_reach_the_marks(assign, command, tmp_path):
    assert "Caution" not in assign()[1]
    key, folder = tmp_path / "week" / "answer_key.json", tmp_path / "week" / "students"
    a, b, c = students = read_key(key).students
    text = (folder / a.file).read_text("utf-8")
    assert all(x in text for x in ("**1 (worth 2.5).**", "**2 (worth 1).**", "any chapter"))
    (median, failed), mean = right(a), b.questions[0].mistakes[0].value
    given = [median * 1.019, f"{failed:.4f}%"], [mean, right(b)[1]], [right(c)[0] * 1.03, None]
    for student, answers in zip(students, given, strict=True):
        (folder / student.file).write_text(filled(folder / student.file, answers), "utf-8")
    outputs = "--upload", tmp_path / "up.csv", "--points", "7", "--feedback", tmp_path / "pages"
    command("grade", folder, "--key", key, "--out", tmp_path / "marks.csv", *outputs)
    assert [line[3:7] for line in table(tmp_path / "marks.csv")[1:]] == [
        ["3.5", "3.5", "2.5", "1"],
        ["1", "3.5", "0", "1"],
        ["0", "3.5", "0", "0"],
    ]
    assert [line[-1] for line in table(tmp_path / "up.csv")] == ["belts", "7", "2", "0"]
    hers, his, _ = (x.read_text("utf-8") for x in sorted((tmp_path / "pages").glob("*.html")))
    assert all(x in hers for x in ("2.5 marks.", "1 mark.", "<em>Belts &amp; pulleys</em>"))
    assert "That is the mean." in his


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("life = ", "life = = ", ", line 11: SyntaxError"),
        ("import mtlib as mt", "import mtlob", ", line 3: ModuleNotFoundError"),
        ("import mtlib as mt", "raise SystemExit(0)", ", line 3: SystemExit"),
        ("def assignment", "def other", " must define a function assignment(generator)"),
        ("(generator)", "()", ", for Ann: TypeError"),
        ("Weibull(shape,", "Weibull(-shape,", ", line 11, for Ann: shape must be"),
        ("return Problem", "Problem", ", for Ann: what assignment returns must be a Problem"),
        ("life.quantile(0.5)", "float('inf')", ", for Ann: the answer of 'median' must be"),
        ("life.quantile(0.5)", "float('nan')", ", for Ann: the answer of 'median' must be"),
        ("life.quantile(0.5)", "[1, 2]", ", for Ann: the answer of 'median' must be"),
        ("life.quantile(0.5)", "None", ", for Ann: the answer of 'median' must be"),
        ("points=2.5", "points=0", ", for Ann: the points of 'median' must be"),
        ("tolerance=0.02", "tolerance=2", ", for Ann: the tolerance of 'median' must be"),
        ("tolerance=0.02", "tolerance=0", ", for Ann: the tolerance of 'median' is 0, but"),
        ('name="median"', 'name="the median"', ", for Ann: 'the median' cannot name a variable"),
        ('name="median"', 'name="shape"', ", for Ann: the name 'shape' has another use"),
        ('name="median"', 'name="lambda"', ", for Ann: the name 'lambda' has another use"),
        ('name="median"', 'name="failed_percent"', ", for Ann: the name 'failed_percent' has"),
        ('"What is the median life, in hours?"', '""', ", for Ann: the prompt of 'median' is"),
        ('"scale": scale', '"scale": life', ", for Ann: given['scale'] must be a finite number"),
        ("[Mistake(", "[(", ", for Ann: each mistake of 'median' must be a Mistake"),
        ("Mistake(life.mean()", "Mistake(life.mean", ", for Ann: a mistake of 'median' must be"),
        ("points=2.5", "points=shape", " must give everyone the same questions and points"),
        ("Weibull(shape, scale)", "Weibull(2, 900)", " gives every student the same answers"),
        ("generator.uniform", "1e-9 + __import__('random').uniform", " draws other numbers"),
    ],
)
def test_a_faulty_file_is_located_and_nothing_is_written(assign, tmp_path, old, new, message):
    text = changed(old, new)
    status, _, said = assign(text.replace(", 2)\n", ", 12)\n") if "random" in new else text)
    assert status == 2
    assert f"belts.py{message}" in said
    assert not (tmp_path / "week").exists()


def test_a_fault_for_one_student_names_that_student(assign, tmp_path):
    assign()
    shape = read_key(tmp_path / "week" / "answer_key.json").students[2].given["shape"]
    text = changed("life.quantile(0.5)", f"1 / (shape - {shape})")
    assert ", for Cy: ZeroDivisionError" in assign(text, "Ann Bo Cy", "other")[2]


@pytest.mark.parametrize(
    ("old", "new", "names", "caution"),
    [
        ("life.quantile(0.5)", "7", "Ann", "Every student has the same answer to median."),
        ("tolerance=0.02", "tolerance=0.6", "Ann Bo", "in median is within the tolerance for 2 st"),
        (
            "Weibull(shape, scale)",
            "Weibull(1.5, 900 + 900 * (shape > 2))",
            "Ann Bo Cy",
            "A classmate's answers would earn full marks for '",
        ),
    ],
)
def test_what_is_doubtful_is_handed_out_with_a_caution(assign, old, new, names, caution):
    status, said, _ = assign(changed(old, new), names)
    assert status == 0
    assert caution in said


def test_a_notebook_asks_for_the_digits_that_a_tolerance_needs(assign, tmp_path):
    assign(changed("tolerance=0.02", "tolerance=1e-6"), "Ann")
    (path,) = (tmp_path / "week" / "students").iterdir()
    assert "at least 7 significant digits" in path.read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("uniform(1.5, 2.5)", "uniform(1.5, 3)"),
        ("median life", "mean life"),
        ("A belt has", "A chain has"),
        ("points=2.5", "points=3"),
        ('name="median"', 'name="middle"'),
    ],
)
def test_a_class_never_gets_two_sets_of_questions(assign, tmp_path, old, new):
    assign()
    before = contents(tmp_path / "week")
    assert "no longer gives Ann" in assign(changed(old, new), "Ann Bo Cy Di", "week", "--force")[2]
    assert contents(tmp_path / "week") == before


def test_a_mended_answer_reaches_the_key_and_no_notebook(assign, tmp_path):
    assign(changed("quantile(0.5)", "quantile(0.05)"))
    before = contents(tmp_path / "week" / "students")
    assert "The answers have changed for 3 students" in assign(OWN, "Ann Bo Cy Di")[1]
    assert before.items() < contents(tmp_path / "week" / "students").items()
    assert "Caution" not in assign(OWN, "Ann Bo Cy Di")[1]
    assign(OWN, "Ann Bo Cy Di", "afresh")
    mended, afresh = (read_key(tmp_path / x / "answer_key.json") for x in ("week", "afresh"))
    assert mended == afresh


def test_two_weeks_with_one_file_name_and_seed_have_different_codes(assign, tmp_path):
    assign()
    assign(changed("Belts & pulleys", "Chains"), "Ann Bo Cy", "next")
    keys = [read_key(tmp_path / x / "answer_key.json") for x in ("week", "next")]
    assert len({each.code for key in keys for each in key.students}) == 6


def test_the_examples_in_the_help_and_the_manual_can_be_set(assign, command, capsys, tmp_path):
    with pytest.raises(SystemExit):
        command("assign", "--help")
    assert str(EXAMPLE) in capsys.readouterr().out
    page = (ROOT / "chapters" / "teaching.md").read_text("utf-8")
    (in_the_manual,) = re.findall(r"```python\n(.*?)```", page, re.S)
    for out, text in enumerate([EXAMPLE.read_text("utf-8"), in_the_manual]):
        status, said, _ = assign(text, "Ann Bo", str(out))
        assert (status, "Caution" in said) == (0, False)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "give either --questions"),
        (["tradeoff_life", "--questions", EXAMPLE], "give either --questions"),
        (["--questions", "absent.py"], "a .py file that exists"),
        (["your_data"], "fleet_forecast"),
    ],
)
def test_exactly_one_source_of_questions_is_needed(command, tmp_path, words, message):
    assert message in command("assign", tmp_path / "r.csv", *words, "--out", tmp_path / "x")[2]


def test_a_stored_key_in_format_3_grades_and_its_seed_gives_it_again(assign, command, tmp_path):
    words = "--key", STORED / "answer_key.json", "--out", tmp_path / "marks.csv"
    command(
        "grade",
        STORED / "returned",
        *words,
        "--upload",
        tmp_path / "up.csv",
        "--upload-column",
        "Week 2",
    )
    assert [line[-1] for line in table(tmp_path / "up.csv")] == ["Week 2 (88101)", "10", "2.86"]
    roster = shutil.copy(STORED / "roster.csv", tmp_path)
    command(
        "assign", roster, "--questions", STORED / "belts.py", "--seed", "stored", "--out", tmp_path
    )
    made, stored = (json.loads((x / "answer_key.json").read_bytes()) for x in (tmp_path, STORED))
    for new, old in zip(made["students"], stored["students"], strict=True):
        assert (new["code"], new["given"]) == (old["code"], old["given"])
