"""One page for each student. It gives no right answer, and names nobody else."""

import html
import json
import re
from collections.abc import Sequence
from pathlib import Path
from string import Template

from mtlib import catalogue
from mtlib._format import escaped
from mtlib.coursework.key import Assignment, Key
from mtlib.coursework.marking import Row, mark, points_text
from mtlib.coursework.upload import scaled
from mtlib.files.output import Results
from mtlib.files.writing import zipped

BY_HAND = "send by hand"

_UNMARKED = {"duplicate": "Several files came back, with different answers."}


def _prose(markdown: str) -> str:
    return re.sub("`([^`]*)`", r"<code>\1</code>", html.escape(markdown))


def _earned(points: float) -> str:
    return f"{points_text(points)} mark{'' if points == 1 else 's'}" if points else "No mark"


def _marks(student: Assignment, row: Row, worth: float | None) -> str:
    items = []
    for question in student.questions:
        printed = row.answers.get(question.name)
        right, remark = mark(question, printed)
        said = f"{str(printed)[:40]} is right." if right else remark
        items.append(
            f'<li class="{"right" if right else "wrong"}"><p>{_prose(question.prompt)}</p>'
            f"<p><strong>{_earned(row.marks[question.name])}.</strong> {escaped(said)}</p></li>"
        )
    given = ", ".join(f"<code>{escaped(f'{x} = {y}')}</code>" for x, y in student.given.items())
    score = f"{scaled(row, None)} out of {points_text(student.out_of)}"
    if worth and worth != student.out_of:
        score += f", which counts as {scaled(row, worth)} out of {points_text(worth)}"
    whose = "Your group’s" if row.partner else "Your"
    return (
        f'<p class="score">{score}</p>\n<ol>{"".join(items)}</ol>\n'
        f"<p>{whose} numbers were {given}.</p>"
    )


def _pages(key: Key, rows: Sequence[Row], worth: float | None) -> dict[str, tuple[Row, str]]:
    """Each student's row and page, by a name like that of the student's notebook."""
    template = Template(Path(__file__).with_name("feedback.html").read_text("utf-8"))
    is_books = key.chapter in catalogue.CHAPTERS
    pages = {}
    for row in rows:
        if student := row.student:
            title = catalogue.chapter(key.chapter).title if is_books else student.title
            why = escaped(_UNMARKED.get(row.status, row.feedback))
            unmarked = f'<p class="score">No mark yet</p>\n<p>{why}</p>'
            page = template.substitute(
                title=escaped(title or key.chapter),
                tab=html.escape(student.who),
                who=escaped(student.who),
                body=_marks(row.partner or student, row, worth) if row.marks else unmarked,
            )
            pages[f"{student.file.removesuffix('.ipynb')}.html"] = row, page
    return pages


def _as_kind(name: str, page: str) -> bytes | None:
    """The page as the kind of file that `name` promises; None if it cannot be one.

    Canvas gives feedback the name of the file that was handed in, so it must open as that would.
    """
    suffix, content = Path(name).suffix.lower(), page.encode(errors="replace")
    if suffix == ".ipynb":
        # On one line, all of it is a block of HTML, in which Markdown does nothing.
        body = " ".join(page.partition("<body>")[2].rpartition("</body>")[0].split())
        cell = {"cell_type": "markdown", "id": "feedback", "metadata": {}, "source": body}
        notebook = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
        return json.dumps(notebook, indent=1).encode()
    if suffix == ".zip":
        return zipped({"feedback.html": content})
    return content if suffix in (".html", ".htm") else None


def write_feedback_zip(
    key: Key, rows: Sequence[Row], path: Path, worth: float | None = None
) -> list[Row]:
    """Write a zip for a learning system to hand back, and return the rows that it cannot match."""
    files, by_hand = dict[str, bytes](), []
    # A group has one place for feedback, which goes to the notebook that was marked.
    pages = sorted(_pages(key, rows, worth).items(), key=lambda x: bool(x[1][0].partner))
    for name, (row, page) in pages:
        if row.reply not in files and (content := _as_kind(row.reply, page)):
            files[row.reply] = content
        else:
            files[f"{BY_HAND}/{name}"] = page.encode(errors="replace")
            by_hand.append(row)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(zipped(files))
    return by_hand


def write_feedback(
    key: Key, rows: Sequence[Row], folder: Path, force: bool, worth: float | None = None
) -> None:
    """Write the pages to a folder."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"--feedback must be a folder or a .zip, but {folder} is another file")
    try:
        with Results(folder, "feedback", force).staged() as staged:
            for name, (_, page) in _pages(key, rows, worth).items():
                (staged / name).write_text(page, encoding="utf-8", errors="replace")
    except ValueError as error:
        raise ValueError(str(error).replace("another --out", "another --feedback")) from None
