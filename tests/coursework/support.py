"""A simulated class, and the files that its students and their learning system would make."""

import csv
import io
import json
import zipfile
from pathlib import Path

from mtlib.coursework.assign import assign
from mtlib.coursework.grade import grade
from mtlib.coursework.key import read_key
from mtlib.coursework.question_file import books_questions
from mtlib.files.layouts.roster import read_class

ROSTERS = Path(__file__).with_name("rosters")


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def right(student):
    return [question.answer for question in student.questions]


def filled(path, answers):
    """A hand-out as it would be saved after printing these answers, without starting a kernel."""
    notebook = json.loads(path.read_bytes())
    blanks = [cell for cell in notebook["cells"] if "= None" in cell["source"]]
    for cell, answer in zip(blanks, answers, strict=True):
        line = f"ANSWER {cell['source'].split()[0]} = {answer}\n"
        cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": [line]}]
    return json.dumps(notebook)


class Course:
    def __init__(self, folder, roster, chapter="tradeoff_life"):
        self.folder, self.out = folder, folder / "week2"
        if isinstance(roster, str):
            (folder / "roster.csv").write_text(roster, "utf-8")
            roster = folder / "roster.csv"
        read = read_class(roster)
        listed = {"mark_columns": read.mark_columns, "points": read.points}
        assign(books_questions(chapter), read.students, "a secret", self.out, False, **listed)
        self.key = read_key(self.out / "answer_key.json")
        self.students = self.key.students

    def work(self, student, answers=None):
        return filled(self.out / "students" / student.file, answers or right(student))

    def download(self, files):
        (path := self.folder / "submissions.zip").write_bytes(zipped(files))
        return path

    def grade(self, files):
        return grade(self.key, self.download(files))

    def command(self, command, files, *more):
        key, out = self.out / "answer_key.json", self.folder / "marks.csv"
        return command("grade", self.download(files), "--key", key, "--out", out, *more)


def results(rows):
    return [(row.status, row.score) for row in rows]


def notes(row):
    return " ".join(row.notes)
