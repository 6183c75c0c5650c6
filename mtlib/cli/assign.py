"""`mtlib assign`"""

import argparse
from pathlib import Path

from mtlib import catalogue
from mtlib.cli._options import add_file_options, add_output
from mtlib.coursework.assign import HANDOUT_FILE, KEY_FILE, STUDENT_FOLDER, assign
from mtlib.coursework.question_file import EXAMPLE, books_questions, read_questions
from mtlib.files.layouts.roster import read_class


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument(
        "roster", type=Path, metavar="ROSTER", help="a gradebook export, or any list of students"
    )
    chapters = ", ".join(catalogue.WITH_ASSIGNMENTS)
    chapter = parser.add_argument("chapter", metavar="[CHAPTER]", help=chapters)
    # With nargs="?", a chapter that comes after an option would be refused.
    chapter.required = False
    parser.add_argument(
        "--questions", type=Path, metavar="FILE.py", help="your own, in place of a chapter's"
    )
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = f"To write your own questions, copy {EXAMPLE}"
    parser.add_argument("--seed", help="any secret text; by default the key's, or a random one")
    parser.add_argument(
        "--site", metavar="URL", help="the book's address, for notebooks to link to"
    )
    add_output(parser)
    add_file_options(parser, {"name": "the students' names", "id": "what tells students apart"})


def run(args: argparse.Namespace) -> int:
    """Write the notebooks, the hand-out list and the key."""
    if (args.chapter is None) == (args.questions is None):
        chapters = ", ".join(catalogue.WITH_ASSIGNMENTS)
        raise ValueError(f"give either --questions FILE.py or a CHAPTER, one of {chapters}")
    file = read_questions(args.questions) if args.questions else books_questions(args.chapter)
    if not args.roster.is_file():
        raise ValueError(f"ROSTER must be a CSV or xlsx file; there is no file {args.roster}")
    roster = read_class(args.roster, args.name_column, args.id_column, args.sheet, args.encoding)
    students = roster.students
    new = assign(
        file,
        students,
        args.seed,
        args.out,
        args.force,
        site=args.site,
        mark_columns=roster.mark_columns,
        points=roster.points,
        caution=lambda sentence: print(f"Caution: {sentence}"),
    )
    for row in roster.passed_over:
        print(f"Passed over {row}.")
    print(f"Hand out the notebooks in {args.out / STUDENT_FOLDER}: {len(students):,} in all.")
    if len(new) < len(students):
        print(f"The {len(students) - len(new):,} that were set before are unchanged.")
        for each in new:
            print(f"New: {each.file}")
    print(f"{args.out / HANDOUT_FILE} lists whose each is, for a mail merge.")
    if unreachable := sum(not each.email for each in students):
        print(f"  The roster gives no email address for {unreachable:,} of them.")
    print(f"Keep {args.out / KEY_FILE} to yourself: it holds the answers and the seed.")
    return 0
