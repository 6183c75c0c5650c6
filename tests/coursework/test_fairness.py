"""Nobody gains or loses a mark through another's file."""

import json

import numpy as np
import pytest

from mtlib.coursework.copying import ClassAnswers
from mtlib.coursework.grade import grade
from tests.coursework.support import ROSTERS, Course, notes, results, right, zipped

FULL, MISSING, COPIED = ("graded", 3), ("missing", None), ("copied", None)
RENAMED, STRAY = ("graded, renamed", 3), ("unmatched", None)
TIME = "2026-09-08-10-00-00"
CANVAS = ["alphaa_50101_9001_{}", "betab_LATE_50102_9002_{}"]
MOODLE = ["A Alpha_71_assignsubmission_file/{}", "B Beta_72_assignsubmission_file/{}"]
BLACKBOARD = [f"Week_2_{user}_attempt_{TIME}_{{}}" for user in ("alpha", "beta")]
PLAIN = "id,name\n20260001,A Alpha\n20260002,B Beta\n"
SYSTEMS = {
    "canvas": (ROSTERS / "canvas.csv", CANVAS),
    "canvas, saved again": ("student,id,sis login id\nAy,50101.0,a\nBee,50102.0,b\n", CANVAS),
    "canvas by name": (PLAIN, CANVAS),
    "moodle": (ROSTERS / "moodle.csv", MOODLE),
    "moodle, flat": (PLAIN, [x.replace("/", "_").replace("A Alpha", "Alpha A") for x in MOODLE]),
    "blackboard": (ROSTERS / "blackboard.csv", BLACKBOARD),
    "blackboard by address": (ROSTERS / "classroom.csv", BLACKBOARD),
    "folders": (PLAIN, ["all/20260001/{}", "all/Beta, B/{}"]),
}
NAMESAKES = "id,name\n1,김민수\n2,김민수\n3,C Gamma\n"
KIMS = [f"김민수_{n}_assignsubmission_file/x.ipynb" for n in (71, 72)]


@pytest.fixture(params=SYSTEMS)
def system(request, tmp_path):
    """A course, its first two students, and a way to grade what each of them hands in."""
    roster, patterns = SYSTEMS[request.param]
    course = Course(tmp_path, roster)

    def hand_in(*sent):
        pairs = zip(patterns, sent, strict=True)
        rows = course.grade({x.format(name): y for x, own in pairs for name, y in own.items()})
        return rows[:2] + rows[len(course.students) :]

    return course, *course.students[:2], hand_in


def test_own_work_is_marked_under_any_name_and_in_a_zip(system):
    course, a, b, hand_in = system
    scratch = json.dumps({"cells": [{"outputs": [{"text": "hello"}]}]})
    own = zipped({f"{a.name}/{a.file}": course.work(b), "try.ipynb": scratch, "plot.png": "?"})
    assert results(hand_in({a.file: course.work(a)}, {"hw.zip": own})) == [FULL, RENAMED]
    disguise = f"A Alpha_71_assignsubmission_file_x_alpha_attempt_{TIME}.ipynb"
    assert results(hand_in({}, {disguise: course.work(b)})) == [MISSING, RENAMED]


def test_handing_in_anothers_notebook_touches_only_the_submitter(system):
    course, a, b, hand_in = system
    hers, altered = {a.file: course.work(a)}, {a.file: course.work(a, [1, 2, 3])}
    assert results(hand_in(hers, hers)) == [FULL, COPIED]
    assert results(hand_in(hers, altered)) == [FULL, COPIED]
    assert results(hand_in(altered, hers)) == [("graded", 0), COPIED]
    assert results(hand_in(hers, {a.file: course.work(a)[:900]})) == [FULL, COPIED]
    rows = hand_in({}, hers)
    assert results(rows) == [MISSING, COPIED]
    assert f"code of {a.who}, with whose numbers it scores 3 of 3" in notes(rows[1])
    assert "has this student's code" in notes(rows[0])
    rows = hand_in(hers, hers | {b.file: course.work(b)})
    assert results(rows) == [FULL, COPIED]
    assert "own notebook would score 3 of 3" in notes(rows[1])


def test_anothers_answers_under_ones_own_code(system):
    course, a, b, hand_in = system
    rounded = [f"{x:.4g}" for x in right(a)]
    partly = [right(a)[0], 7.123456, 8.123456]
    for hers, his, score in (
        (right(a), course.work(b, rounded), 3),
        (right(a), course.work(b, [*right(a)[:2], None]), 3),
        (right(a), course.work(a).replace(a.code, b.code, 1), 3),
        (right(a), course.work(a).replace(a.code, "", 2), 3),
        (partly, course.work(b, partly), 1),
    ):
        rows = hand_in({a.file: course.work(a, hers)}, {b.file: his})
        assert results(rows) == [("graded", score), COPIED]
        assert a.who in notes(rows[1])


def test_what_is_no_assignment_is_said_to_be(system):
    course, a, b, hand_in = system
    rows = hand_in({"a.pdf": "%PDF-1.7"}, {"b.ipynb": course.work(b).replace(b.code, "0" * 16)})
    assert results(rows) == [("corrupt", None), MISSING, STRAY]
    assert f"a PDF, not a notebook. Send the notebook itself, {a.file}" in rows[0].feedback
    assert "another assignment, headed 'A seal whose failure nobody" in rows[1].feedback
    assert "another assignment" in rows[2].feedback
    stripped = course.work(a).replace(a.code, "")
    assert results(hand_in({"a.ipynb": stripped}, {})) == [RENAMED, MISSING]


def test_likeness_that_chance_can_give_costs_nothing(tmp_path):
    course = Course(tmp_path, PLAIN)
    a, b = course.students
    for answers, score, is_noted in (
        ([right(a)[0], *right(b)[1:]], 2, False),
        ([0, 0, 0], 0, False),
        ([*(x * 1.00005 for x in right(a)[:2]), right(b)[2]], 1, True),
        ([*(f"{x:.4g}" for x in right(a)[:2]), right(b)[2]], 1, True),
    ):
        rows = course.grade({a.file: course.work(a, [0, 0, 0]), b.file: course.work(b, answers)})
        assert results(rows) == [("graded", 0), ("graded", score)]
        assert ("may be chance" in notes(rows[1])) == is_noted


def test_honest_mistakes_in_a_large_class_are_not_copies(tmp_path):
    students = Course(tmp_path, "name\n" + "".join(f"s{n}\n" for n in range(150))).students
    generator, names = np.random.default_rng(0), [q.name for q in students[0].questions]
    wrong = [
        dict(zip(names, right(x) * generator.uniform(0.7, 1.4, 3), strict=True)) for x in students
    ]
    answers = ClassAnswers(students, zip(students, wrong, strict=True))
    assert not any(map(answers.likeness, students, wrong))
    assert answers.likeness(students[0], dict(zip(names, right(students[1]), strict=True)))


def test_namesakes_in_moodle(tmp_path):
    course = Course(tmp_path, NAMESAKES)
    first, second, third = map(course.work, course.students)

    def both(*sent):
        return course.grade(dict(zip(KIMS, sent, strict=False)))

    assert results(both(second, first)) == [RENAMED, RENAMED, MISSING]
    assert results(both(first, first)) == [RENAMED, COPIED, MISSING]
    assert results(both(first, third)) == [RENAMED, COPIED, MISSING]
    assert results(both(first, "%PDF")) == [RENAMED, ("corrupt", None), MISSING]
    rows = both(first, course.work(course.students[0], [1, 2, 3]))
    assert results(rows) == [("duplicate", None), COPIED, MISSING]
    assert "would score 3 of 3" in notes(rows[0])
    rows = both(first)
    assert results(rows) == [RENAMED, MISSING, MISSING]
    assert "may be this student's" in notes(rows[1])
    rows = both(third)
    assert results(rows) == [MISSING, MISSING, MISSING, STRAY]
    assert all("See the unmatched file" in notes(row) for row in rows[:3])


def test_moodles_worksheet_tells_namesakes_apart(tmp_path):
    course = Course(
        tmp_path,
        "Identifier,Full name,Email address\nParticipant 71,김민수,a@x.edu\n"
        "Participant 72,김민수,b@x.edu\n",
    )
    hers = course.students[0]
    for name in "김민수", "Participant":
        sent = course.work(hers), course.work(hers, [1, 2, 3])
        files = {x.replace("김민수", name): y for x, y in zip(KIMS, sent, strict=True)}
        assert results(course.grade(files)) == [RENAMED, COPIED]


def test_a_namesake_who_is_not_on_the_roster_harms_nobody(tmp_path):
    course = Course(tmp_path, "name\n김민수\nC Gamma\n")
    files = dict(zip(KIMS, map(course.work, course.students), strict=True))
    assert results(course.grade(files)) == [RENAMED, MISSING, STRAY]


@pytest.mark.parametrize(
    ("roster", "own", "stranger"),
    [
        ("canvas", CANVAS[0], "betab_50999_9003_{}"),
        ("blackboard", BLACKBOARD[0], f"Week_2_x_beta_attempt_{TIME}_{{}}"),
    ],
)
def test_a_stranger_earns_nobody_a_mark(tmp_path, roster, own, stranger):
    course = Course(tmp_path, ROSTERS / f"{roster}.csv")
    a, b = course.students[:2]
    files = {own.format(a.file): course.work(a), stranger.format(b.file): course.work(b)}
    found = results(course.grade(files))
    assert [*found[:2], found[-1]] == [FULL, MISSING, STRAY]


@pytest.mark.parametrize(
    "pattern",
    [
        "anon_aB{0}x9_900{0}_hw.ipynb",
        "LATE_anon_aB{0}x9_900{0}_hw.ipynb",
        "Participant_7{0}_assignsubmission_file_/hw.ipynb",
        f"Week 2_u{{0}}_attempt_{TIME}_hw.ipynb",
    ],
)
def test_an_account_that_names_nobody_goes_by_its_code(tmp_path, pattern):
    course = Course(tmp_path, PLAIN)
    a, b = map(course.work, course.students)
    rows = course.grade({pattern.format(1): b, pattern.format(2): a})
    assert results(rows) == [RENAMED, RENAMED]
    assert "known by its code" in notes(rows[0])
    rows = course.grade({pattern.format(1): a, pattern.format(2): a})
    assert results(rows) == [RENAMED, MISSING]
    assert "2 accounts handed in one code" in notes(rows[0])


def test_resubmissions_and_late_files(tmp_path):
    course = Course(tmp_path, ROSTERS / "blackboard.csv")
    a = course.students[0]
    first, later = (BLACKBOARD[0].format(a.file).replace("-08-", x) for x in ("-08-", "-09-"))
    receipt = {f"Week_2_alpha_attempt_{TIME}.txt": "Name: A Alpha (alpha)"}
    row = course.grade(receipt | {first: course.work(a, [1, 2, 3]), later: course.work(a)})[0]
    assert results([row]) == [FULL]
    assert "was not counted, and would score 0 of 3" in notes(row)
    row = course.grade({first: course.work(a), later: "{"})[0]
    assert results([row]) == [FULL]
    assert "no later one has answers" in notes(row)
    again = f"alphaa_LATE_50101_9001_{a.file.replace('.ipynb', '-1.ipynb')}"
    row = course.grade({again: course.work(a)})[0]
    assert (row.status, row.score, row.notes) == (*FULL, ("Canvas marks it late.",))


def test_a_classmates_file_is_forgiven_only_if_a_later_attempt_is_ones_own(tmp_path):
    course = Course(tmp_path, ROSTERS / "blackboard.csv")
    a, b = course.students
    first, later = (BLACKBOARD[0].format(a.file).replace("-08-", x) for x in ("-08-", "-09-"))
    for his in course.work(b), course.work(a, right(b)):
        row = course.grade({first: his, later: course.work(a, [*right(a)[:2], 0])})[0]
        assert results([row]) == [("graded", 2)]
        assert f"The earlier attempt {first} was not counted" in notes(row)
        assert b.who in notes(row)
        assert results(course.grade({first: course.work(a), later: his}))[0] == COPIED
        assert results(course.grade({first: his, later: "%PDF"}))[0] == COPIED


def test_a_folder_of_the_students_own_settles_a_doubt(tmp_path):
    course = Course(tmp_path, ROSTERS / "canvas.csv")
    a, b, _ = course.students
    (returned := tmp_path / "returned" / b.id).mkdir(parents=True)
    sent = {pattern.format(a.file): course.work(a) for pattern in CANVAS}
    (returned.parent / "submissions.zip").write_bytes(zipped(sent))
    assert results(grade(course.key, returned.parent)) == [FULL, COPIED, MISSING]
    (returned / "by email.ipynb").write_text(course.work(b))
    assert results(grade(course.key, returned.parent)) == [FULL, RENAMED, MISSING]


def test_a_folder_with_many_notebooks_is_a_students_only_among_such_folders(tmp_path):
    course = Course(tmp_path, f"{PLAIN}20260003,C Gamma\n")
    everyones = {f"B Beta/{each.file}": course.work(each) for each in course.students}
    assert results(course.grade(everyones)) == [FULL] * 3
    hers = {"A Alpha/x.ipynb": course.work(course.students[0], [1, 2, 3])}
    assert results(course.grade(everyones | hers)) == [("graded, renamed", 0), COPIED, MISSING]


def test_names_that_students_chose(tmp_path):
    course = Course(tmp_path, PLAIN)
    a, b = course.students
    hers = {a.file: course.work(a)}
    for name in b.file, "20260002.ipynb", "hw2 b_beta.ipynb", f"B Beta - {a.file}":
        assert results(course.grade(hers | {name: course.work(a, [1, 2, 3])})) == [FULL, COPIED]
    assert results(course.grade(hers | {"B Beta.zip": zipped(hers)})) == [FULL, COPIED]
    rows = course.grade(hers | {"A Alpha.ipynb": course.work(b)})
    assert results(rows) == [FULL, MISSING, STRAY]
    assert "has this student's code" in notes(rows[1])


@pytest.mark.parametrize(
    "pattern",
    ["ie_301_2026_{}.ipynb", "IE_301_2_{}.ipynb", "1/{}.ipynb", "{}.ipynb", "hw ({}).txt"],
)
def test_numbers_in_a_name_are_not_taken_for_ids(tmp_path, pattern):
    course = Course(tmp_path, "id,name\n1,Ann\n2,Bo\n3,Cy\n")
    files = {pattern.format(3 - n): course.work(x) for n, x in enumerate(course.students)}
    assert results(course.grade(files)) == [RENAMED] * 3
