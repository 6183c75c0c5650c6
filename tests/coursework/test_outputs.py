"""The file for the learning system, and the pages for the students."""

import io
import zipfile

import nbformat
import pytest

from mtlib.coursework.key import read_key
from tests.coursework.support import ROSTERS, Course, right, table, zipped


@pytest.mark.parametrize(
    ("name", "rows", "columns", "heading"),
    [
        ("canvas", [2, 3, 4], [0, 1, 2, 3, 4], "Week 2 (88101)"),
        ("moodle", [1, 2, 3], [0, 1, 2, 5], "Assignment: Week 2 (Real)"),
        ("blackboard", [1, 2], [0, 1, 2, 3], "Week 2 [Total Pts: 3 Score] |123456"),
        ("classroom", [3, 4], [0, 1, 2], "tradeoff_life"),
    ],
)
def test_the_upload_repeats_the_export(command, tmp_path, name, rows, columns, heading):
    course, export = Course(tmp_path, ROSTERS / f"{name}.csv"), table(ROSTERS / f"{name}.csv")
    a, b = course.students[:2]
    files = {a.file: course.work(a), b.file: course.work(b, [1, 2, 3])}
    course.command(command, files, "--upload", tmp_path / "up.csv")
    marks = [heading, "3", "0"]
    assert table(tmp_path / "up.csv") == [
        [*(export[row][column] for column in columns), mark]
        for row, mark in zip([0, *rows], marks, strict=False)
    ]


def test_marks_never_go_to_another_assignment_unasked(command, tmp_path):
    course = Course(tmp_path, "Student,ID,Quiz 1 (881)\n=1+1,007,\n")
    upload = "--upload", tmp_path / "up.csv", "--force"
    files = {x.file: course.work(x) for x in course.students}
    assert "one of: 'Quiz 1 (881)'" in course.command(command, files, *upload)[1]
    assert table(upload[1]) == [["Student", "ID", "tradeoff_life"], ["'=1+1", "007", "3"]]
    course.command(command, files, *upload, "--upload-column", "quiz 1")
    assert table(upload[1])[0][-1] == "Quiz 1 (881)"
    assert table(course.out / "handout.csv")[1][:2] == ["'=1+1", "007"]


def test_a_feedback_page_is_text_and_gives_nothing_away(command, tmp_path):
    course = Course(tmp_path, "id,name\n20260001,<b>$x</b> Alpha\n20260002,B Beta\n20260003,C\n")
    a, b, c = course.students
    hers = course.work(a, [right(a)[0], a.given["weight"] + 1, "<script>"])
    files = {f"{a.id}/x.ipynb": hers, f"{b.id}/x.ipynb": hers}
    said = course.command(command, files, "--feedback", tmp_path / "pages")[1]
    assert "B Beta (20260002): copied." in said
    first, second, third = (
        (tmp_path / "pages" / x.file).with_suffix(".html").read_text("utf-8") for x in (a, b, c)
    )
    assert all(
        x in first
        for x in (
            "1 out of 3",
            "one-cycle ratio",
            "<h1>Feedback for &lt;b&gt;<span>$</span>x",
            "&lt;script",
        )
    )
    assert not any(x in first for x in ("<b>", "<script", *(str(y)[:5] for y in right(a)[1:])))
    assert not any(x in second for x in ("Alpha", "copied", "out of"))
    assert "No notebook came back" in third
    assert table(tmp_path / "marks.csv")[0] == [
        *("id", "name", "status", "score", "out_of", "age", "ratio", "least_weight"),
        *("feedback", "file"),
    ]


def test_a_refusal_writes_nothing(command, tmp_path):
    course = Course(tmp_path, "name\nAnn\n")
    (tmp_path / "pages").mkdir()
    (page := (tmp_path / "pages" / course.students[0].file).with_suffix(".html")).write_text("mine")
    (tmp_path / "mine.zip").write_text("mine")
    (tmp_path / "folder.zip").mkdir()
    for more, message in (
        (["--upload", tmp_path / "roster.csv"], "another --upload"),
        (["--upload", tmp_path / "marks.csv", "--force"], "must differ"),
        (["--upload", tmp_path / "roster.csv" / "up.csv"], "which is a file"),
        (["--upload-column", "Week 2"], "needs --upload"),
        (["--feedback", tmp_path / "roster.csv"], "--feedback must be a folder"),
        (["--points", "10"], "--points needs --upload"),
        (["--upload", tmp_path / "up.csv", "--points", "0"], "--points must be"),
        (["--feedback", tmp_path / "submissions.zip", "--force"], "must differ"),
        (["--feedback", tmp_path / "mine.zip"], "another --feedback"),
        (["--feedback", tmp_path / "folder.zip", "--force"], "got the folder"),
        (["--feedback", page.parent], "another --feedback"),
    ):
        assert message in course.command(command, {"x": ""}, *more)[2]
        assert not (tmp_path / "marks.csv").exists()
    assert page.read_text() == (tmp_path / "mine.zip").read_text() == "mine"


CANVAS = "Student,ID,SIS User ID,SIS Login ID,Section,Week 1 (87),Week 2 (88)\n"
STUDENTS = "A,1,11,a,X,,\nB,2,12,b,X,,\nC,3,13,c,X,,\n"
BLACKBOARD = 'Name,Username,"Week 2 [{}] |123"\nA,a,\nB,b,\nC,c,\n'


@pytest.mark.parametrize(
    ("roster", "flags", "marks"),
    [
        (f"{CANVAS}    Points Possible,,,,,5.00,10.00\n{STUDENTS}", [], ["10", "6.67"]),
        (f'{CANVAS},,,,,,Manual Posting\nPunkte,,,,,,"7,50"\n{STUDENTS}', [], ["7.5", "5"]),
        (f"{CANVAS}Points Possible,,,,,5,10\n{STUDENTS}", ["--points", "30"], ["30", "20"]),
        (
            f"{CANVAS}Points Possible,,,,,5,10\n{STUDENTS}",
            ["--upload-column", "Week 1 (87)"],
            ["5", "3.33"],
        ),
        (f"{CANVAS}Points Possible,,,,,5.00,0.00\n{STUDENTS}", [], ["3", "2"]),
        (f"{CANVAS}A,1,11,a,X,9,9\nB,2,12,b,X,,\n", [], ["3", "2"]),
        (BLACKBOARD.format("Total Pts: 10 Score"), [], ["10", "6.67"]),
        (BLACKBOARD.format("Total Pts: 1,500 Score"), [], ["1500", "1000"]),
        (BLACKBOARD.format("Total Pts: up to 90 Score"), [], ["3", "2"]),
        (ROSTERS / "moodle.csv", [], ["3", "2"]),
        (ROSTERS / "moodle.csv", ["--points", "100"], ["100", "66.67"]),
    ],
)
def test_marks_are_scaled_to_what_the_column_is_worth(command, tmp_path, roster, flags, marks):
    course = Course(tmp_path, roster)
    a, b = course.students[:2]
    files = {a.file: course.work(a), b.file: course.work(b, [*right(b)[:2], None])}
    more = "--upload", tmp_path / "up.csv", "--feedback", tmp_path / "pages"
    said = course.command(command, files, *more, *flags)[1]
    assert [line[-1] for line in table(tmp_path / "up.csv")[1:]] == marks
    assert ("give --points" in said) == (marks[0] == "3")
    page = (tmp_path / "pages" / b.file).with_suffix(".html").read_text("utf-8")
    assert "2 out of 3" in page
    assert f"{marks[1]} out of {marks[0]}<" in page


def test_the_points_outlive_a_late_joiner_from_a_plain_list(command, tmp_path):
    (roster := tmp_path / "r.csv").write_text(f"{CANVAS}Points Possible,,,,,5,10\n{STUDENTS}")
    command("assign", roster, "tradeoff_life", "--out", tmp_path)
    roster.write_text("name,id\nA,1\nB,2\nC,3\nD,4\n")
    assert "New: D-4" in command("assign", roster, "--out", tmp_path, "tradeoff_life")[1]
    assert read_key(tmp_path / "answer_key.json").points == {"Week 1 (87)": 5, "Week 2 (88)": 10}


def test_another_weeks_key_stops_the_upload(command, tmp_path):
    (tmp_path / "last").mkdir()
    course = Course(tmp_path, ROSTERS / "canvas.csv")
    last = Course(tmp_path / "last", ROSTERS / "canvas.csv", "condition_based")
    files = {f"x_{each.id}_9001_{each.file}": last.work(each) for each in last.students}
    more = "--upload", tmp_path / "up.csv", "--feedback", tmp_path / "pages.zip"
    status, _, said = course.command(command, files, *more)
    assert status == 2
    assert "answer_key.json the key for" in said
    assert "A brake lining with a wear gauge" in said
    assert not any((tmp_path / x).exists() for x in ("up.csv", "marks.csv", "pages.zip"))
    assert "answer_key.json the key for" in course.command(command, files)[1]


def feedback(command, course, files, *more):
    path = course.folder / "feedback.zip"
    status, said, _ = course.command(command, files, "--feedback", path, *more)
    assert status == 0
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}, said


@pytest.mark.parametrize(
    ("sent", "reply"),
    [("file/x.ipynb", "file/"), ("file_/x.ipynb", "file_"), ("file_x.ipynb", "file_")],
)
def test_moodle_can_match_the_feedback(command, tmp_path, sent, reply):
    course = Course(tmp_path, ROSTERS / "moodle.csv")
    a, b, c = course.students
    files = {
        f"A Alpha_71_assignsubmission_{sent}": course.work(a),
        "B Beta_72_assignsubmission_onlinetext/onlinetext.html": "<p>3</p>",
    }
    pages, said = feedback(command, course, files)
    assert b"3 out of 3" in pages.pop(f"A Alpha_71_assignsubmission_{reply}feedback.html")
    assert b.file.encode() in pages.pop("B Beta_72_assignsubmission_file_feedback.html")
    assert [*pages] == [f"send by hand/{c.file.replace('.ipynb', '.html')}"]
    assert c.who in said


def test_canvas_gets_feedback_that_opens_under_the_name_that_was_handed_in(command, tmp_path):
    course = Course(tmp_path, ROSTERS / "canvas.csv")
    a, b, c = course.students
    notebook, archive = "alphaa_LATE_50101_9001_hw_2.ipynb", "betab_50102_9003_all.zip"
    files = {
        notebook: course.work(a, [right(a)[0], "<b>$x$", None]),
        "alphaa_LATE_50101_9002_plot.png": "?",
        archive: zipped({"hw.ipynb": course.work(b)}),
        "gammaé_50103_9004_hw.pdf": "%PDF",
    }
    pages, said = feedback(command, course, files)
    nbformat.validate(read := nbformat.reads(pages.pop(notebook).decode(), 4))
    (cell,) = read.cells
    assert "1 out of 3" in cell.source
    assert not any(x in cell.source for x in ("<b>", "$x", "\n"))
    assert b"3 out of 3" in zipfile.ZipFile(io.BytesIO(pages.pop(archive))).read("feedback.html")
    assert b"it is a PDF" in pages.pop(f"send by hand/{c.file.replace('.ipynb', '.html')}")
    assert not pages
    assert c.who in said


def test_feedback_goes_to_no_account_that_is_in_doubt(command, tmp_path):
    course = Course(tmp_path, "id,name\n1,김민수\n2,김민수\n")
    hers = course.work(course.students[0])
    files = {f"김민수_{n}_assignsubmission_file/x.ipynb": hers for n in (71, 72)}
    assert [x.split("/")[0] for x in feedback(command, course, files)[0]] == ["send by hand"] * 2
