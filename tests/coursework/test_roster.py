import pytest

from mtlib.files.layouts.roster import Student, read_class, read_roster
from tests.coursework.support import ROSTERS, Course, table


def read(tmp_path, text, **options):
    (tmp_path / "r.csv").write_text(text, "utf-8")
    return read_class(tmp_path / "r.csv", **options)


@pytest.mark.parametrize(
    ("name", "ids", "passed_over"),
    [
        ("canvas", ["50101", "50102", "50103"], ["row 2, 'Points Possible'", "row 6, 'Student, T"]),
        ("classroom", ["alpha@example.edu", "beta@example.edu"], ["row 2, 'Date'", "row 3, 'Poi"]),
        ("moodle", ["alpha@example.edu", "beta@example.edu", "gamma@example.edu"], []),
        ("blackboard", ["alpha", "beta"], []),
    ],
)
def test_an_export_is_assigned_unchanged(command, tmp_path, name, ids, passed_over):
    status, said, _ = command("assign", ROSTERS / f"{name}.csv", "tradeoff_life", "--out", tmp_path)
    assert status == 0
    assert said.count("Passed over") == len(passed_over)
    assert all(f"Passed over {each}" in said for each in passed_over)
    header, *lines = table(tmp_path / "handout.csv")
    assert header == ["name", "id", "email", "file"]
    assert [line[1] for line in lines] == ids
    for _, own_id, email, file in lines:
        assert email == (own_id if "@" in own_id else "")
        assert own_id in file
        assert (tmp_path / "students" / file).is_file()


def test_the_other_rows_that_canvas_and_blackboard_add(tmp_path):
    canvas = read(
        tmp_path,
        "LastName;FirstName;ID;SIS User ID;SIS Login ID;Section;Woche 2 (881)\n"
        ";;;;;;Manual Posting\n    Punkte;;;;;;3,00\nAlpha;A;501;007;a@example.edu;X;\n"
        f"Student;Test;502;008;real;X;\nTeilnehmer;Test;509;;{'8f' * 20};X;\n",
    )
    assert canvas.students == [Student("501", "A Alpha"), Student("502", "Test Student")]
    assert [each.split(",")[0] for each in canvas.passed_over] == ["row 2", "row 3", "row 6"]
    assert canvas.students[0].email == "a@example.edu"
    assert canvas.mark_columns == ["Woche 2 (881)"]
    blackboard = read(tmp_path, "Name,Username,Student ID\nAnn,ann,\nProf,prof_previewuser,\n")
    assert blackboard.students == [Student("ann", "Ann")]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("name,id,email\nAnn,007,a@x.edu\nBo,,b@x.edu\n", ["007", "b@x.edu"]),
        ("name,id\nAnn,\nBo,\n", ["Ann", "Bo"]),
        ("name,username\nAnn,a1\nBo,b1\nBo,b2\n", ["Ann", "b1", "b2"]),
        ("name,email\nDate,d@x.edu\nPoints,p@x.edu\n", ["d@x.edu", "p@x.edu"]),
        ("last name,first name,email,W1\nPunkte,,,3\nCher,,c@x.edu,2\n", ["c@x.edu"]),
        ("student,id,sis login id\nAnn,1,ann\nTest Student,2,8f\n", ["1"]),
        ("name\nDate\nTest Student\n", ["Date", "Test Student"]),
    ],
)
def test_everyone_gets_the_best_id_that_they_have(tmp_path, text, ids):
    assert [each.id for each in read(tmp_path, text).students] == ids
    assert [each.id for each in read_roster(tmp_path / "r.csv")] == ids


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\nAnn\nann\n", "row 3, column 'name': 'ann' is in row 2 too"),
        ("id,name\n1,\n", "row 2, column 'name': the cell is empty"),
        ("id,name\n,Ann\n2,Bo\n", "row 2, column 'id': the cell is empty"),
        ("who\nAnn\n", "--name-column"),
        ("name,email\nPoints,\n", "has no students"),
        pytest.param("name\n" + "".join(f"s{n}\n" for n in range(5001)), "5,001 st", id="long"),
    ],
)
def test_a_bad_roster_is_located(command, tmp_path, text, message):
    (tmp_path / "r.csv").write_text(text)
    said = command("assign", tmp_path / "r.csv", "tradeoff_life", "--out", tmp_path / "x")[2]
    assert message in said
    assert not (tmp_path / "x").exists()


@pytest.mark.parametrize("order", ["{0},{1}", "{1},{0}"])
def test_a_korean_export_from_moodle(command, tmp_path, order):
    lines = [
        ("성", "이름", "ID 번호,기관,부서,이메일 주소"),
        ("김", "민수", "20260001,,,a@x.edu"),
        ("이", "민수", "20260002,,,b@x.edu"),
        ("Gamma", "C", ",,,c@x.edu"),
    ]
    course = Course(tmp_path, "".join(f"{order.format(*x)},{x[2]}\n" for x in lines))
    assert [(x.id, x.name, x.email) for x in course.students] == [
        ("20260001", "김민수", "a@x.edu"),
        ("20260002", "이민수", "b@x.edu"),
        ("c@x.edu", "C Gamma", "c@x.edu"),
    ]
    b = course.students[1]
    files = {
        "민수 김_71_assignsubmission_file/x.pdf": "%PDF",
        "이 민수_72_assignsubmission_file/x.ipynb": course.work(b),
    }
    course.command(command, files, "--upload", tmp_path / "up.csv")
    assert [x[2] for x in table(tmp_path / "marks.csv")[1:]] == [
        "corrupt",
        "graded, renamed",
        "missing",
    ]
    assert table(tmp_path / "up.csv") == [
        [*order.format("성", "이름").split(","), "ID 번호", "이메일 주소", "tradeoff_life"],
        [*order.format("이", "민수").split(","), "20260002", "b@x.edu", "3"],
    ]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("이름,학번\n김민수,1\n", "김민수"),
        ("성,이름,학번\n김,김민수,1\n", "김민수"),
        ("이름,성,학번\n김민수,남,1\n", "김민수"),
        ("성,이름,학번\n남,민수,1\n", "남민수"),
        ("성명,성,학번,ID 번호\n김민수,김,1,2\n", "김민수"),
    ],
)
def test_a_whole_korean_name_gains_nothing(tmp_path, text, name):
    assert read(tmp_path, text).students == [Student("1", name)]
