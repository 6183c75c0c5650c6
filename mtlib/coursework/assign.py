"""One notebook for each student, the hand-out list, and the key."""

import hashlib
import json
import re
import secrets
import shutil
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from mtlib._format import counted
from mtlib.book.chapter import Paper
from mtlib.book.questions import Problem
from mtlib.coursework.continuing import as_set_to, carried_over, is_marked_alike, set_before, shown
from mtlib.coursework.key import Assignment, Key, read_key
from mtlib.coursework.notebook import notebook_text
from mtlib.coursework.question_file import QuestionFile
from mtlib.coursework.sheets import write_sheet
from mtlib.coursework.vetting import vet
from mtlib.files.layouts.roster import Student, is_test_student
from mtlib.files.output import Results

KEY_FILE = "answer_key.json"
HANDOUT_FILE = "handout.csv"
STUDENT_FOLDER = "students"


def _digest(seed: str, name: str, own_id: str) -> str:
    """Everything follows from the seed, the assignment's name and the student's own id."""
    return hashlib.sha256(json.dumps([seed, name, own_id.casefold()]).encode()).hexdigest()


def _file_name(student: Student, code: str) -> str:
    def fitted(text: str, unwanted: str) -> str:
        """A learning system adds to a name, which has 255 bytes in all."""
        kept = re.sub(unwanted, "_", text).strip("_.").encode()[:60]
        return kept.decode(errors="ignore")

    name = fitted(student.name, r"\W+") or "student"
    own_id = "" if student.id == student.name else fitted(student.id, r"[^\w.@-]+")
    # The code keeps files apart where names differ only in case or punctuation.
    return "-".join(filter(None, [name, own_id, code[:8]])) + ".ipynb"


def _drawn(file: QuestionFile, student: Student, first_id: str, seed: str) -> Assignment:
    digest = _digest(seed, file.name, first_id)
    problem = file.draw(int(digest[16:], 16), student.name)
    # Two weeks' files may have one name and one seed, and their notebooks must not be confused.
    code = (digest if file.chapter else _digest(digest, problem.title, ""))[:16]
    return Assignment(
        student.id,
        student.name,
        _file_name(student, code),
        code,
        dict(problem.given),
        tuple(problem.questions),
        student.email,
        dict(student.columns),
        first_id,
        problem.title,
        problem.story,
    )


def _site(address: str) -> str:
    if address and not re.fullmatch(r"https?://[^\s<>()\[\]\\\"`?#]+", address):
        raise ValueError(
            f"--site must be the book's address, from http:// or https://; got {address}"
        )
    return address and re.sub(r"(/index\.html|/)?$", "/", address, count=1)


def _write(key: Key, file: QuestionFile, folder: Path, handed_out: Mapping[str, Path]) -> None:
    """A notebook that is lost is made from the key, so that the two cannot disagree."""
    (folder / STUDENT_FOLDER).mkdir()
    for own in key.students:
        path = folder / STUDENT_FOLDER / own.file
        if own.file in handed_out and handed_out[own.file].is_file():
            shutil.copy2(handed_out[own.file], path)
        else:
            problem = Problem(own.title, own.story, own.given, own.questions)
            path.write_text(notebook_text(problem, own, file.chapter, key.site), encoding="utf-8")
    lines = ([each.name, each.id, each.email, each.file] for each in key.students)
    write_sheet(folder / HANDOUT_FILE, [["name", "id", "email", "file"], *lines])
    (folder / KEY_FILE).touch(mode=0o600)
    (folder / KEY_FILE).write_text(key.text(), encoding="utf-8")


def assign(
    paper: Paper | QuestionFile,
    students: Sequence[Student],
    seed: str | None,
    out: Path,
    force: bool,
    *,
    site: str | None = None,
    mark_columns: Sequence[str] = (),
    points: Mapping[str, float] | None = None,
    caution: Callable[[str], object] = lambda _: None,
) -> list[Assignment]:
    """Write the notebooks, the hand-out list and the key, and return the new assignments.

    The assignments of an earlier key in `out` are kept, and so are its notebooks, byte for byte.
    Only their answers and hints follow a file that has been mended since.

    Args:
        points: What the roster says that each of its `mark_columns` is worth.
        caution: Is given each sentence that the instructor should read before handing out.
    """
    file = QuestionFile(paper.name, paper.assignment, paper) if isinstance(paper, Paper) else paper
    results = Results(out, "assign", force)
    earlier = read_key(out / KEY_FILE) if (out / KEY_FILE).exists() else None
    if seed is None:
        seed = earlier.seed if earlier else secrets.token_hex(8)
    site = _site(earlier.site if earlier and site is None else site or "")
    continues = earlier is not None and (earlier.chapter, earlier.seed) == (file.name, seed)
    kept = set_before(earlier.students, students) if earlier and continues else {}
    codes = {each.code for each in kept.values()}
    for each in earlier.students if earlier and not force else ():
        if each.code not in codes and not (continues and is_test_student(each.name)):
            remedy = "drop whoever is not on the roster" if continues else "replace the key"
            raise ValueError(
                f"{out / KEY_FILE} holds an assignment for {each.name!r} that this seed, chapter "
                f"and roster would lose. Choose another --out, or add --force to {remedy}"
            )
    if earlier and continues:
        mark_columns, points = mark_columns or earlier.mark_columns, points or earlier.points
    if kept:
        file = as_set_to(file, next(iter(kept.values())))
    everyone: list[Assignment] = []
    for student in students:
        before = kept.get(student.id)
        drawn = _drawn(file, student, (before and before.first_id) or student.id, seed)
        if not everyone and shown(drawn) != shown(_drawn(file, student, drawn.first_id, seed)):
            raise ValueError(
                f"{file.source} draws other numbers each time that it runs. Take all chance from "
                "`generator`, so that a seed gives a student the same ones again"
            )
        if not before and drawn.code in codes:
            raise ValueError(f"the id {student.id!r} was another student's in the key")
        if not (own := carried_over(before, drawn) if before else drawn):
            raise ValueError(
                f"{file.source} no longer gives {drawn.who} the numbers, words and points that "
                f"{out / KEY_FILE} holds, and a class must have one set of questions. Put it back "
                "as it was, or choose another --out. If nothing is handed out yet, delete that key"
            )
        everyone.append(own)
    cautions = vet(file, everyone) if everyone else []
    if mended := sum(x.id in kept and not is_marked_alike(kept[x.id], x) for x in everyone):
        cautions.append(f"The answers have changed for {counted(mended, 'student')}. Grade again.")
    key = Key(file.name, seed, tuple(everyone), site, tuple(mark_columns), dict(points or {}))
    with results.staged() as folder:
        _write(key, file, folder, {x.file: out / STUDENT_FOLDER / x.file for x in kept.values()})
    for sentence in cautions:
        caution(sentence)
    return [each for each in everyone if each.id not in kept]
