"""`mtlib grade`"""

import argparse
from collections import Counter
from pathlib import Path

from mtlib.coursework.grade import grade, write_gradebook
from mtlib.coursework.key import read_key


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the returned notebooks")
    parser.add_argument("--key", type=Path, required=True, help="the answer key")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.csv", help="the gradebook")
    parser.add_argument("--force", action="store_true", help="replace an existing gradebook")


def run(args: argparse.Namespace) -> int:
    """Mark the notebooks, and write the gradebook."""
    if args.out.suffix.lower() != ".csv":
        raise ValueError(f"--out must name a .csv file; got {args.out}")
    if args.out.exists() and not args.force:
        raise ValueError(f"{args.out} exists. Choose another --out, or add --force to replace it")
    rows = grade(read_key(args.key), args.folder)
    write_gradebook(rows, args.out)
    tally = ", ".join(f"{n} {status}" for status, n in Counter(row.status for row in rows).items())
    print(f"Wrote {args.out}: {tally}.")
    return 0
