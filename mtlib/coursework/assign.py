"""One notebook for each student, and the key."""

import hashlib
import json
import re
import secrets
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mtlib.book.chapter import Paper
from mtlib.coursework.key import Assignment, Key, read_key
from mtlib.coursework.notebook import notebook_text
from mtlib.files.output import Results
from mtlib.files.roster import Student

KEY_FILE = "answer_key.json"
STUDENT_FOLDER = "students"


def _personalised(paper: Paper, student: Student, seed: str) -> tuple[Assignment, str]:
    """Everything follows from the seed, the chapter and the student's own id."""
    digest = hashlib.sha256(json.dumps([seed, paper.name, student.id.casefold()]).encode())
    code, entropy = digest.hexdigest()[:16], int(digest.hexdigest()[16:], 16)
    problem = paper.assignment(np.random.default_rng(entropy))
    # The code keeps files apart where names differ only in case or punctuation.
    readable = re.sub(r"\W+", "_", student.name).strip("_")[:40] or "student"
    given = {name: np.asarray(value).tolist() for name, value in problem.given.items()}
    file = f"{readable}-{code[:8]}.ipynb"
    assignment = Assignment(student.id, student.name, file, code, given, problem.questions)
    return assignment, notebook_text(problem, assignment)


def assign(
    paper: Paper, students: Sequence[Student], seed: str | None, out: Path, force: bool
) -> None:
    """Write the notebooks and the key, keeping every assignment that an earlier key there holds."""
    results = Results(out, "assign", force)
    earlier = read_key(out / KEY_FILE) if (out / KEY_FILE).exists() else None
    if seed is None:
        seed = earlier.seed if earlier else secrets.token_hex(8)
    made = [_personalised(paper, student, seed) for student in students]
    now = {assignment.code: assignment.given for assignment, _ in made}
    for each in earlier.students if earlier and not force else ():
        if now.get(each.code) != each.given:
            raise ValueError(
                f"{out / KEY_FILE} holds an assignment for {each.name!r} that this seed, chapter "
                "and roster would lose. Choose another --out, or add --force to replace the key"
            )
    with results.staged() as folder:
        (folder / STUDENT_FOLDER).mkdir()
        for assignment, text in made:
            (folder / STUDENT_FOLDER / assignment.file).write_text(text, encoding="utf-8")
        (folder / KEY_FILE).touch(mode=0o600)
        key = Key(paper.name, seed, tuple(assignment for assignment, _ in made))
        (folder / KEY_FILE).write_text(key.text(), encoding="utf-8")
