"""Partners who hand in together."""

import zipfile

import pytest

from mtlib.coursework.grade import grade
from mtlib.coursework.groups import groups_of
from tests.coursework.support import ROSTERS, Course, filled, notes, right, table, zipped

# As Canvas exports a set of groups.
GROUPS = "name,canvas_user_id,login_id,group_name\nA Alpha,1,alpha,Team 1\nB Beta,2,beta,Team 1\n"
NAMES = {
    "canvas, under the owner": ("canvas", "team1_50102_9001_{}"),
    "canvas, under the partner": ("canvas", "team1_50101_9001_{}"),
    "moodle": ("moodle", "Team 1_5_assignsubmission_file/{}"),
    "moodle, by one member": ("moodle", "A Alpha_71_assignsubmission_file/{}"),
    "blackboard": ("blackboard", "Week 2_Team 1_attempt_2026-09-08-10-00-00_{}"),
}


def graded(course, files, groups=GROUPS):
    (path := course.folder / "groups.csv").write_text(groups)
    return grade(course.key, course.download(files), groups_of(course.students, path))


def scores(rows):
    return [row.score for row in rows]


@pytest.mark.parametrize(("roster", "pattern"), NAMES.values(), ids=NAMES)
def test_one_members_notebook_counts_for_the_group(tmp_path, roster, pattern):
    course = Course(tmp_path, ROSTERS / f"{roster}.csv")
    a, b, *others = course.students
    rest, his = [None] * len(others), course.work(b, [*right(b)[:2], 0])
    rows = graded(course, {pattern.format("hw.ipynb"): his})
    assert scores(rows) == [2, 2, *rest]
    assert b.who in notes(rows[0])
    assert scores(course.grade({pattern.format("hw.ipynb"): his}))[0] is None
    blank = filled(course.out / "students" / a.file, [None] * 3)
    for hers, score in (course.work(a), 3), (blank, 2):
        both = zipped({"a.ipynb": hers, "b.ipynb": his})
        assert scores(graded(course, {pattern.format("hw.zip"): both})) == [score, 2, *rest]
    rows = graded(course, {pattern.format("hw.pdf"): "%PDF"})
    assert [row.status for row in rows[:2]] == ["corrupt", "corrupt"]
    assert a.file not in rows[1].feedback


def test_a_group_earns_nothing_from_an_outsider_nor_for_one(tmp_path):
    course = Course(tmp_path, ROSTERS / "canvas.csv")
    a, _, c = course.students
    rows = graded(course, {"team1_50101_9001_x.ipynb": course.work(c)})
    assert [row.status for row in rows] == ["copied", "copied", "missing"]
    rows = graded(course, {"gamma_50103_9001_x.ipynb": course.work(a)})
    assert [row.status for row in rows] == ["missing", "missing", "copied"]


def test_a_group_that_is_named_like_a_student_takes_nothing_of_theirs(tmp_path):
    course = Course(tmp_path, ROSTERS / "moodle.csv")
    files = {"É Gamma_73_assignsubmission_file/x.ipynb": course.work(course.students[2])}
    assert scores(graded(course, files, GROUPS.replace("Team 1", "É Gamma"))) == [None, None, 3]


def test_a_third_partner_is_left_open_if_the_others_differ(tmp_path):
    course = Course(tmp_path, ROSTERS / "canvas.csv")
    a, b, _ = course.students
    files = {a.file: course.work(a), b.file: course.work(b, [1, 2, 3])}
    rows = graded(course, files, f"{GROUPS}É Gamma,3,gamma,team 1\n")
    assert scores(rows) == [3, 0, None]
    assert f"3 for {a.who} and 0 for {b.who}" in notes(rows[2])


def test_moodles_worksheet_lists_the_groups_whose_numbers_are_not_participants(tmp_path):
    worksheet = (
        "Identifier,Full name,Email address,Group\nParticipant 71,A Alpha,a@x.edu,Team 1\n"
        "Participant 72,B Beta,b@x.edu,Team 1\nParticipant 5,C Gamma,c@x.edu,Default group\n"
        "Participant 6,D Delta,d@x.edu,Default group\n"
    )
    course = Course(tmp_path, worksheet)
    a, _, _, d = course.students
    files = {"Team 1_5_assignsubmission_file/x.ipynb": course.work(a), d.file: course.work(d)}
    rows = graded(course, files, worksheet)
    assert (scores(rows), rows[2].status, rows[2].reply) == ([3, 3, None, 3], "missing", "")


def test_the_command_uploads_both_marks_and_answers_the_group_once(command, tmp_path):
    course = Course(tmp_path, ROSTERS / "moodle.csv")
    b = course.students[1]
    files = {"Team 1_5_assignsubmission_file/x.ipynb": course.work(b)}
    assert "list the groups with --groups" in course.command(command, files)[1]
    (groups := tmp_path / "groups.csv").write_text(GROUPS)
    more = "--upload", tmp_path / "up.csv", "--feedback", tmp_path / "back.zip", "--force"
    course.command(command, files, "--groups", groups, *more)
    assert [(x[1], x[-1]) for x in table(tmp_path / "up.csv")[1:]] == [
        ("Alpha", "3"),
        ("Beta", "3"),
    ]
    with zipfile.ZipFile(tmp_path / "back.zip") as archive:
        assert b"3 out of 3" in archive.read("Team 1_5_assignsubmission_file/feedback.html")
        hers = archive.read(next(x for x in archive.namelist() if "Alpha" in x)).decode()
    assert f"scale = {b.given['scale']}" in hers
    assert "Beta" not in hers


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\nAnn\n", "'name' and 'group'"),
        ("name,group\nCy,1\n", "'Cy', who is not in the key"),
        ("name,group\nAnn,1\n", "'Ann', who fits several students"),
        (None, "there is no file"),
    ],
)
def test_a_faulty_list_of_groups_is_refused(command, tmp_path, text, message):
    course = Course(tmp_path, "id,name\n1,Ann\n2,Ann\n")
    if text:
        (tmp_path / "groups.csv").write_text(text)
    assert message in course.command(command, {"x": ""}, "--groups", tmp_path / "groups.csv")[2]
    assert not (tmp_path / "marks.csv").exists()
