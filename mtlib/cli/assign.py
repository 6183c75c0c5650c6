"""`mtlib assign`"""

import argparse
from pathlib import Path

from mtlib import catalogue
from mtlib.cli._options import add_file_options, add_output
from mtlib.coursework.assign import KEY_FILE, STUDENT_FOLDER, assign
from mtlib.files.roster import read_roster


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument("roster", type=Path, metavar="ROSTER", help="a spreadsheet of students")
    parser.add_argument("chapter", metavar="CHAPTER", help=", ".join(catalogue.PAPERS))
    parser.add_argument("--seed", help="any secret text; by default the key's, or a random one")
    add_output(parser)
    add_file_options(parser, {"name": "the students' names", "id": "what tells students apart"})


def run(args: argparse.Namespace) -> int:
    """Write the notebooks and the key."""
    paper = catalogue.paper(args.chapter)
    students = read_roster(args.roster, args.name_column, args.id_column, args.sheet, args.encoding)
    assign(paper, students, args.seed, args.out, args.force)
    print(f"Hand out the notebooks in {args.out / STUDENT_FOLDER}: {len(students):,} in all.")
    print(f"Keep {args.out / KEY_FILE} to yourself: it holds the answers and the seed.")
    return 0
