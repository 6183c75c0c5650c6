"""A class list from a spreadsheet."""

import os
import unicodedata
from dataclasses import dataclass

from mtlib.files.table import Layout, read_sheet, reading, spellings

MAX_STUDENTS = 5000

_LAYOUT = Layout(
    {
        "name": spellings("name, full name, student, student name, 이름, 성명"),
        "first": spellings("first name, given name, forename"),
        "last": spellings("last name, family name, surname"),
        "id": spellings("id, student id, student number, student no, id number, 학번"),
        "email": spellings("email, email address, 이메일"),
    },
    lambda roles: "name" in roles or ("first" in roles and "last" in roles),
    "a header with 'name', or with 'first name' and 'last name'; or use --name-column",
)


@dataclass(frozen=True)
class Student:
    """One student. The id is the roster's id, or else the email address, or else the name."""

    id: str
    name: str


def read_roster(
    path: str | os.PathLike[str],
    name_column: str | None = None,
    id_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[Student]:
    """Read the students, who must all be told apart."""
    named = {role: x for role, x in (("name", name_column), ("id", id_column)) if x is not None}
    with reading(path) as file:
        table = read_sheet(file, _LAYOUT, named, sheet, encoding)
        if len(table.rows) > MAX_STUDENTS:
            raise ValueError(
                f"has {len(table.rows):,} students, over the limit of {MAX_STUDENTS:,}"
            )
        name_roles = ["name"] if "name" in table.cells else ["first", "last"]
        id_roles = next(x for x in (["id"], ["email"], name_roles) if x[0] in table.cells)

        def text(roles: list[str], index: int) -> str:
            joined = " ".join(str(table.cells[role][index]) for role in roles)
            if not (words := unicodedata.normalize("NFC", joined).split()):
                raise table.error(roles[0], index, "the cell is empty")
            return " ".join(words)

        students, rows = [], dict[str, int]()
        for index, row in enumerate(table.rows):
            students.append(Student(text(id_roles, index), text(name_roles, index)))
            if (first := rows.setdefault(students[-1].id.casefold(), row)) != row:
                cause = f"{students[-1].id!r} is in row {first} too; give each student their own id"
                raise table.error(id_roles[0], index, cause)
    return students
