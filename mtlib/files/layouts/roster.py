"""A class list from a spreadsheet, or from the gradebook export of a learning system."""

import math
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import takewhile

from mtlib.files.cells import as_text
from mtlib.files.header import Columns, Header, Roles
from mtlib.files.headings import fold, keys, spellings
from mtlib.files.layouts.base import Layout, Options
from mtlib.files.numbers import any_number
from mtlib.files.table import Sheet

MAX_STUDENTS = 5000

_KOREAN_MOODLE = {
    "last": spellings("성"),
    "id": spellings("ID 번호"),
    "email": spellings("이메일 주소"),
}


def _with_korean_roles(header: Header) -> Roles:
    """Beside 성, the family name, a table is read as Moodle heads its export in Korean."""
    found = {
        role: [place for place, cell in enumerate(header.cells) if keys(cell) & names]
        for role, names in _KOREAN_MOODLE.items()
    }
    more = {role: places for role, places in found.items() if places}
    return more | header.roles if "last" in more else header.roles


_COLUMNS = Columns(
    {
        "name": spellings("name, full name, student, student name, 이름, 성명"),
        "first": spellings("first name, given name, forename"),
        "last": spellings("last name, family name, surname"),
        "id": spellings("id, student id, student number, student no, id number, 학번"),
        "email": spellings("email, email address, 이메일"),
    },
    lambda roles: "name" in roles or ("first" in roles and "last" in roles),
    "a header with 'name', or with 'first name' and 'last name'; or use --name-column",
    refine=_with_korean_roles,
)
_LOGINS = spellings("username, user id, login, login id, sis login id, 아이디, 사용자 이름")
_EMAILS = spellings("mail, 이메일 주소").union(_COLUMNS.names["email"])
_HANDLES = spellings("sis user id, identifier, ID 번호").union(
    _COLUMNS.names["id"], _LOGINS, _EMAILS
)
# Canvas's import expects these three too, in the places that its export gives them.
_IDENTIFYING = _HANDLES.union(
    *_COLUMNS.names.values(), spellings("integration id, root account, section")
)
_LABELS = spellings("points possible, points, date, due date, class average, average")
# The heading of an assignment, as Canvas, Blackboard and Moodle export it.
_MARK_COLUMN = re.compile(r"(.+) \(\d+\)|(.+?)(?: \[.*\])? ?\|\d+|[^:]+: (.+) \(Real\)")
# Blackboard's [Total Pts: 10 Score]. A column that it calculates has "up to" before the number.
_TOTAL_POINTS = re.compile(r"\[[^\[\]:]+: ?(\d[\d.,]*)[^\[\]]*\] ?\|\d+$")
_GROUPS = spellings("group, groups, group name, team, 그룹, 모둠, 조, 팀")


@dataclass(frozen=True)
class Student:
    """One student.

    Attributes:
        id: The roster's id, or else the email address, or else the username or the name.
        columns: The cells that identify the student, by heading, as the roster has them.
    """

    id: str
    name: str
    email: str = field(default="", compare=False)
    columns: Mapping[str, str] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Roster:
    """A class.

    Attributes:
        passed_over: A few words on each row that is not a student.
        mark_columns: The headings of the assignments that a learning system's export lists.
        points: What each is worth, by heading, where a row of the export says.
    """

    students: list[Student]
    passed_over: list[str]
    mark_columns: list[str]
    points: dict[str, float] = field(default_factory=dict)


def _under(columns: Mapping[str, str], headings: frozenset[str]) -> list[str]:
    return [cell for heading, cell in columns.items() if cell and keys(heading) & headings]


def handles(columns: Mapping[str, str]) -> set[str]:
    """The ids, usernames and addresses among a student's columns."""
    return set(_under(columns, _HANDLES))


def cell_under(columns: Mapping[str, str], heading: str) -> str:
    """A student's cell under a heading, however that is cased; empty if there is none."""
    return next(iter(_under(columns, spellings(heading))), "")


def is_canvas(columns: Mapping[str, str]) -> bool:
    """Whether a student's columns are from Canvas, whose `ID` is its own number for a person."""
    return {"id", "sis login id"} <= set(map(fold, columns))


def is_test_student(name: str) -> bool:
    """Whether a name is the one that Canvas gives the instructor's trial account."""
    return sorted(fold(name).split()) == ["student", "test"]


def assignment_title(heading: str) -> str:
    """An assignment's title, without what a learning system adds to it in a heading."""
    found = _MARK_COLUMN.fullmatch(heading)
    return next(filter(None, found.groups())) if found else heading


def heading_points(heading: str) -> float | None:
    """What an assignment is worth, if its heading says."""
    found = _TOTAL_POINTS.search(heading)
    return any_number(found[1]) if found else None


def _tidy(*cells: object) -> str:
    return " ".join(unicodedata.normalize("NFC", " ".join(map(str, cells))).split())


def _names(table: Sheet) -> list[str]:
    """Each row's whole name. 이름 is one, unless the family name has a column of its own."""
    cells = {role: list(map(_tidy, column)) for role, column in table.cells.items()}
    if "name" not in cells:
        return list(map(_tidy, cells["first"], cells["last"]))
    if [fold(table.headings.get(x, "")) for x in ("name", "last")] != ["이름", "성"]:
        return cells["name"]
    pairs = list(zip(cells["name"], cells["last"], strict=True))
    # 성 also means sex, and a list may repeat the family name beside a whole one.
    if all(len(x) > 2 and (x.startswith(last) or last in "남자 여자 M F") for x, last in pairs):
        return cells["name"]
    return [last + x if re.fullmatch("[가-힣]+", last + x) else _tidy(x, last) for x, last in pairs]


def _identifying(table: Sheet) -> dict[str, list[str]]:
    """The columns that say who a student is, in the file's order."""
    header = table.header
    used = {header.roles[role][0]: cells for role, cells in table.cells.items()}
    headings = dict(enumerate(map(as_text, header.cells)))
    more = {n: cells for n, cells in table.others.items() if keys(headings.get(n)) & _IDENTIFYING}
    columns: dict[str, list[str]] = {}
    for place, cells in sorted((used | more).items()):
        columns.setdefault(headings.get(place) or f"column {place + 1}", [*map(as_text, cells)])
    return columns


def _why_no_student(
    name: str, columns: Mapping[str, str], is_above_students: bool, has_more: bool
) -> str:
    """Why a row is a learning system's own and not a person's; empty if it is a person's.

    Args:
        has_more: Whether the row has anything beside `columns`.
    """
    logins = _under(columns, _LOGINS)
    if is_canvas(columns):
        if not cell_under(columns, "ID") and not logins and is_above_students:
            return "which describes the assignments"
        # In other languages the test student is known only by a login made at random.
        is_made_up = any(re.fullmatch("[0-9a-f]{40}", login) for login in logins)
        if not cell_under(columns, "SIS User ID") and (is_test_student(name) or is_made_up):
            return "Canvas's test student"
    if any(login.endswith("_previewuser") for login in logins):
        return "Blackboard's preview user"
    has_handles = any(keys(heading) & _HANDLES for heading in columns)
    # In any language, Classroom's own rows come first, with a word in place of a last name.
    is_bare = is_above_students and [x for x in columns.values() if x] == [
        cell_under(columns, "last name")
    ]
    if has_handles and not handles(columns) and (keys(name) & _LABELS or (is_bare and has_more)):
        return "which describes the assignments"
    return ""


def _students(table: Sheet) -> tuple[list[Student], list[str]]:
    name_roles = ["name"] if "name" in table.cells else ["first", "last"]
    id_roles = [role for role in ("id", "email") if role in table.cells]
    identifying = _identifying(table)
    people, passed_over = dict[int, Student](), []
    for index, (row, name) in enumerate(zip(table.rows, _names(table), strict=True)):
        columns = {heading: cells[index] for heading, cells in identifying.items()}
        ids = [x for role in id_roles if (x := _tidy(table.cells[role][index]))]
        has_more = any(cells[index] != "" for cells in table.others.values())
        if why := _why_no_student(name, columns, not people, has_more):
            passed_over.append(f"row {row}, {name!r}, {why}" if name else f"row {row}, {why}")
        elif not name:
            raise table.error(name_roles[0], index, "the cell is empty")
        else:
            addresses = _under(columns, _EMAILS) or [x for x in handles(columns) if "@" in x]
            people[index] = Student(ids[0] if ids else "", name, min(addresses or [""]), columns)
    if not people:
        raise ValueError(f"has no students, only {'; '.join(passed_over)}")

    has_ids = any(each.id for each in people.values())
    namesakes = Counter(each.name.casefold() for each in people.values())
    role = (id_roles or name_roles)[0]
    students, rows = [], dict[str, int]()
    for index, each in people.items():
        # The id decides a student's numbers, so a roster with no ids goes by names where it can.
        needs_login = id_roles or namesakes[each.name.casefold()] > 1
        logins = _under(each.columns, _LOGINS) if needs_login else []
        if has_ids and not each.id and not logins:
            raise table.error(role, index, "the cell is empty")
        own = each.id or _tidy(logins[0] if logins else each.name)
        if (first := rows.setdefault(own.casefold(), table.rows[index])) != table.rows[index]:
            cause = f"{own!r} is in row {first} too; give each student their own id"
            raise table.error(role, index, cause)
        students.append(Student(own, each.name, each.email, each.columns))
    return students, passed_over


def _points_possible(table: Sheet) -> dict[str, float]:
    """The numbers in Canvas's row of points, which in any language is one with no `ID`."""
    if not is_canvas(dict.fromkeys(_identifying(table), "")) or "id" not in table.cells:
        return {}
    above = len(list(takewhile(lambda cell: cell == "", table.cells["id"])))
    return {
        heading: points
        for place, heading in enumerate(map(as_text, table.header.cells))
        if _MARK_COLUMN.fullmatch(heading)
        for points in map(any_number, table.others.get(place, [])[:above])
        if points and 0 < points < math.inf
    }


def _records(table: Sheet, _: Options) -> Roster:
    # An export has a few rows of its own besides the students.
    students, passed_over = _students(table) if len(table.rows) < 2 * MAX_STUDENTS else ([], [])
    if (count := len(table.rows) - len(passed_over)) > MAX_STUDENTS:
        raise ValueError(f"has {count:,} students, over the limit of {MAX_STUDENTS:,}")
    headings = [x for x in map(as_text, table.header.cells) if _MARK_COLUMN.fullmatch(x)]
    return Roster(students, passed_over, headings, _points_possible(table))


ROSTER = Layout(_COLUMNS, _records)
_GROUPED = replace(
    _COLUMNS,
    names={**_COLUMNS.names, "group": _GROUPS},
    complete=lambda roles: "group" in roles and _COLUMNS.complete(roles),
    needs="a header with 'name' and 'group'",
)


def read_groups(path: str | os.PathLike[str]) -> list[tuple[Student, str]]:
    """Each student who is in a group, with its name, from a roster that has a column of groups."""
    students = Layout(_GROUPED, _records).read(path).students
    pairs = [(each, _tidy(*_under(each.columns, _GROUPS))) for each in students]
    # Moodle lists those who are in no group under one name.
    return [(each, group) for each, group in pairs if fold(group) not in ("", "default group")]


def read_class(
    path: str | os.PathLike[str],
    name_column: str | None = None,
    id_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Roster:
    """Read the students, who must all be told apart, and what else an export holds."""
    columns = {"name": name_column, "id": id_column}
    return ROSTER.read(path, Options(columns, sheet=sheet, encoding=encoding))


def read_roster(
    path: str | os.PathLike[str],
    name_column: str | None = None,
    id_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Student]:
    """Read the students alone."""
    return read_class(path, name_column, id_column, sheet, encoding).students
