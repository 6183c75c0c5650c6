"""An honest slip is told from a wrong answer, and nothing is run to tell it."""

import json

import pytest

from tests.coursework.support import Course, notes, results, right

ERROR = {"output_type": "error", "ename": "NameError", "evalue": "", "traceback": []}


@pytest.fixture
def course(tmp_path):
    return Course(tmp_path, "name\nAnn\n")


def hand_in(course, *cells, setup=()):
    """Grade a notebook from what each answer's cell holds in place of None, and what it printed."""
    (student,) = course.students
    notebook = json.loads((course.out / "students" / student.file).read_bytes())
    notebook["cells"][2]["outputs"] = list(setup)
    for question, cell, (typed, printed) in zip(
        student.questions, notebook["cells"][4::2], cells, strict=False
    ):
        cell["source"] = cell["source"].replace("None", str(typed)).splitlines(keepends=True)
        line = {"name": "stdout", "text": f"ANSWER {question.name} = {printed}\n"}
        cell["outputs"] = [] if printed == "" else [ERROR if printed is ERROR else line]
    (row,) = course.grade({student.file: json.dumps(notebook)})
    return row


@pytest.mark.parametrize(
    ("printed", "setup"), [("", []), ("", [ERROR]), (None, []), (1, []), (ERROR, [])]
)
def test_a_plain_number_counts_though_its_cell_did_not_print_it(course, printed, setup):
    age, ratio, _ = right(course.students[0])
    typed = f"{age:.1f}  # by (13)", f"{ratio:.4f}".replace(".", ","), 99
    row = hand_in(course, *((x, printed) for x in typed), setup=setup)
    assert results([row]) == [("graded", 2)]
    assert notes(row).count("was read from its cell") == 3
    assert "99 is wrong" in row.feedback


@pytest.mark.parametrize(("printed", "setup"), [("", [ERROR]), (ERROR, [ERROR]), (None, [])])
def test_code_with_no_result_is_left_to_the_instructor(course, printed, setup):
    age = right(course.students[0])[0]
    row = hand_in(course, (age, age), ("2 * age", printed), (None, None), setup=setup)
    assert results([row]) == [("unrun", None)]
    assert "The code for ratio has no saved result" in row.feedback
    assert "would score 1 of 3" in notes(row)


def test_a_cell_that_fails_by_itself_is_a_wrong_answer_unless_it_stopped_others(course):
    age = right(course.students[0])[0]
    row = hand_in(course, (age, age), ("1 / 0", ERROR), (None, ""))
    assert results([row]) == [("graded", 1)]
    assert notes(row) == "The cell for ratio failed."
    row = hand_in(course, (age, age), ("1 / 0", ERROR), ("2 * age", ""))
    assert results([row]) == [("unrun", None)]


def test_a_number_that_code_goes_on_to_change_is_not_the_answer(course):
    age, ratio, weight = right(course.students[0])
    row = hand_in(
        course,
        ("1\nage *= 2", age),
        ("1\nif True:\n    ratio = 5", ratio),
        (f"{weight}\nunused = 3", weight),
    )
    assert (*results([row]), row.notes) == (("graded", 3), ())
    assert results([hand_in(course, (f"{age}\nage += 1", ""), setup=[ERROR])]) == [("unrun", None)]


def test_no_zero_is_silent_but_that_of_wrong_answers(course):
    row = hand_in(course, ("None\ntried = 1", None), (None, None), (None, None))
    assert (*results([row]), notes(row)) == (("graded", 0), "No question was answered.")
    row = hand_in(course, (1, 1), ("1 + 1", 2), (3, 3))
    assert (*results([row]), notes(row)) == (("graded", 0), "")
    (student,) = course.students
    notebook = json.loads(course.work(student))
    del notebook["cells"][4]
    (row,) = course.grade({student.file: json.dumps(notebook)})
    assert (row.score, notes(row)) == (2, "The line that prints age is gone.")
