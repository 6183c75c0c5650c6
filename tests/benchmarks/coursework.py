import csv
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

from mtlib import catalogue
from mtlib.coursework.copying import ClassAnswers
from mtlib.coursework.key import read_key
from tests.benchmarks.measuring import header, row, verdict
from tests.coursework.support import filled, right, zipped

STUDENTS, TARGET, ROUNDS = 500, 30, 10


def seconds(*words):
    """A whole command's time by the clock, and on the processor."""
    start, before = time.perf_counter(), os.times()
    command = [sys.executable, "-m", "mtlib", *map(str, words)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])


def chance_likeness(students):
    """How often wholly wrong answers, given to four digits, pass for another student's."""
    generator, found = np.random.default_rng(0), Counter()
    names = [question.name for question in students[0].questions]
    for _ in range(ROUNDS):
        off = [right(each) * generator.uniform(0.7, 1.4, len(names)) for each in students]
        given = [{n: float(f"{x:.4g}") for n, x in zip(names, xs, strict=True)} for xs in off]
        answers = ClassAnswers(students, zip(students, given, strict=True))
        found.update(x.is_beyond_chance for x in map(answers.likeness, students, given) if x)
    return found[True], found[False]


def one_week(folder, chapter):
    roster, out, download = folder / "roster.csv", folder / "week", folder / "submissions.zip"
    lines = (f'"S{n}, A",{50_000 + n},0{n},s{n},IE 301\n' for n in range(STUDENTS))
    roster.write_text("Student,ID,SIS User ID,SIS Login ID,Section\n" + "".join(lines))
    assigning = seconds("assign", roster, chapter, "--out", out, "--seed", "benchmark")
    students = read_key(key := out / "answer_key.json").students
    files = {
        f"s{n}a_{each.id}_{9000 + n}_{each.file}": filled(out / "students" / each.file, right(each))
        for n, each in enumerate(students)
    }
    download.write_bytes(zipped(files))
    outputs = (
        "--out",
        out / "marks.csv",
        "--upload",
        out / "up.csv",
        "--feedback",
        out / "pages.zip",
    )
    grading = seconds("grade", download, "--key", key, *outputs)
    with (out / "up.csv").open() as file:
        assert [line[-1] for line in csv.reader(file)][1:] == ["3"] * STUDENTS
    row(chapter, *assigning, *grading, *chance_likeness(students))
    return max(assigning[0], grading[0])


def coursework():
    times = "assign (s)", "of it, processor", "grade (s)", "of it, processor"
    header("chapter", *times, f"of {ROUNDS * STUDENTS:,} wrong: called copied", "noted")
    slowest = 0
    for chapter in catalogue.WITH_ASSIGNMENTS:
        with tempfile.TemporaryDirectory() as folder:
            slowest = max(slowest, one_week(Path(folder), chapter))
    print(f"\n{STUDENTS} students; target {TARGET} s, {verdict(slowest <= TARGET)}")


BENCHMARKS = {"coursework": coursework}
