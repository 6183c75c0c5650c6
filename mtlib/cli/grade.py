"""`mtlib grade`"""

import argparse
from collections import Counter
from pathlib import Path

from mtlib._checks import POSITIVE
from mtlib._format import counted, printable, some
from mtlib.coursework.feedback import BY_HAND, write_feedback, write_feedback_zip
from mtlib.coursework.grade import grade, write_gradebook
from mtlib.coursework.groups import groups_of
from mtlib.coursework.key import Key, read_key
from mtlib.coursework.labels import is_zip
from mtlib.coursework.marking import Row, points_text
from mtlib.coursework.upload import listed_column, listed_points, write_upload

_MOST_LISTED = 20


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER|ZIP", help="the returned notebooks")
    add("--key", type=Path, required=True, help="the answer key")
    add("--out", type=Path, required=True, metavar="FILE.csv", help="the gradebook")
    add("--upload", type=Path, metavar="FILE.csv", help="the marks, for a learning system")
    add(
        "--upload-column",
        metavar="TITLE",
        help="the assignment that they are for; by default the one named as the key's folder is",
    )
    add("--points", type=float, help="what that assignment is worth; by default as the roster says")
    add(
        "--feedback",
        type=Path,
        metavar="DIR|FILE.zip",
        help="a page for each student, in a folder or in a zip for Canvas or Moodle to hand back",
    )
    add("--groups", type=Path, metavar="FILE", help="partners: a roster with a column 'group'")
    add("--force", action="store_true", help="replace files that are there")


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse before anything is written."""
    for flag, value in ("--upload-column", args.upload_column), ("--points", args.points):
        if value is not None and not args.upload:
            raise ValueError(f"{flag} needs --upload FILE.csv")
    if args.points is not None:
        POSITIVE.scalar("--points", args.points)
    inputs = {"--key": args.key, "FOLDER": args.folder, "--groups": args.groups}
    taken = {path.resolve(): flag for flag, path in inputs.items() if path}
    outputs = {"--out": args.out, "--upload": args.upload, "--feedback": args.feedback}
    for flag, path in outputs.items():
        if path is None:
            continue
        if (other := taken.setdefault(path.resolve(), flag)) != flag:
            raise ValueError(f"{flag} and {other} must differ; both are {path}")
        if not (above := next(x for x in path.absolute().parents if x.exists())).is_dir():
            raise ValueError(f"{flag} cannot go inside {above}, which is a file")
        if flag == "--feedback" and not is_zip(path.name):
            continue
        suffix = ".zip" if flag == "--feedback" else ".csv"
        if path.suffix.lower() != suffix or path.is_dir():
            found = f"the folder {path}" if path.is_dir() else path
            raise ValueError(f"{flag} must name a {suffix} file; got {found}")
        if path.exists() and not args.force:
            raise ValueError(f"{path} exists. Choose another {flag}, or add --force to replace it")


def _report(rows: list[Row]) -> None:
    """List what the instructor has to decide, the gravest first."""
    order = ["copied", "duplicate", "unmatched", "corrupt", "unrun", "missing"]
    listed = [row for row in rows if row.notes or (not row.marks and row.status != "missing")]
    listed.sort(key=lambda row: order.index(row.status) if row.status in order else len(order))
    if listed:
        print("\nFor you to look at:")
    for row in listed[:_MOST_LISTED]:
        facts = " ".join(row.notes) or row.feedback
        who = row.student.who if row.student else row.file
        print(printable(f"  {who}: {row.status}. {facts}"))
    if len(listed) > _MOST_LISTED:
        print(f"  The gradebook has {len(listed) - _MOST_LISTED:,} more.")


def _doubt_of_key(rows: list[Row], args: argparse.Namespace) -> str:
    """A question for the instructor, if no file was marked or most are nobody's."""
    marked, strays = sum(bool(x.marks) for x in rows), [x for x in rows if not x.student]
    if marked and marked >= len(strays):
        return ""
    example = f" {strays[0].file}: {strays[0].feedback}" if strays else ""
    return printable(
        f"{counted(marked, 'student')} got a mark, and {counted(len(strays), 'file')} matched "
        f"nobody. Is {args.key} the key for {args.folder}?{example}"
    )


def _heading(key: Key, args: argparse.Namespace) -> str:
    title = args.upload_column or args.key.resolve().parent.name
    return listed_column(key, title) or args.upload_column or key.chapter.removesuffix(".py")


def _upload(key: Key, rows: list[Row], path: Path, heading: str, worth: float | None) -> None:
    write_upload(rows, heading, path, worth)
    out_of = points_text(worth or key.students[0].out_of)
    print(f"Wrote {path}, with the marks under {heading!r}, out of {out_of}.")
    if not worth:
        print(f"  The key does not say what that is worth. If it is not {out_of}, give --points.")
    if left := sum(not row.marks for row in rows if row.student):
        print(f"  It leaves out {counted(left, 'student')} with no mark, so as to erase none.")
    if key.mark_columns and heading not in key.mark_columns:
        print(
            "  The roster has no such assignment, so an import may make a new one. To fill one of "
            f"its own, give --upload-column and one of: {', '.join(map(repr, key.mark_columns))}."
        )
    if not all(student.columns for student in key.students):
        print(
            "  This key has only ids and names. To get the roster's own columns, run mtlib assign "
            "again with the same --out, which changes no notebook."
        )


def _feedback(key: Key, rows: list[Row], args: argparse.Namespace, worth: float | None) -> str:
    """Write it, and return what to say of it."""
    said = f"Wrote a page for each student in {args.feedback}."
    if not is_zip(args.feedback.name):
        write_feedback(key, rows, args.feedback, args.force, worth)
    elif left := write_feedback_zip(key, rows, args.feedback, worth):
        names = some([row.student.who for row in left if row.student])
        said += f"\n  Canvas and Moodle cannot match those in its folder {BY_HAND!r}: {names}."
    return said


def run(args: argparse.Namespace) -> int:
    """Mark the notebooks, and write the gradebook."""
    _check_outputs(args)
    key = read_key(args.key)
    rows = grade(key, args.folder, groups_of(key.students, args.groups) if args.groups else None)
    doubt = _doubt_of_key(rows, args)
    if args.upload and not any(row.marks for row in rows):
        raise ValueError(f"nothing was written. {doubt} For each row, grade without --upload")
    heading = _heading(key, args)
    worth = args.points or listed_points(key, heading)
    # The feedback comes first, since a folder of it may yet be refused.
    of_feedback = _feedback(key, rows, args, worth) if args.feedback else ""
    write_gradebook(rows, args.out)
    tally = Counter(row.status for row in rows)
    print(f"Wrote {args.out}: {'; '.join(f'{n} {status}' for status, n in tally.items())}.")
    if doubt:
        print(f"  {doubt}")
    if tally["missing"] and not args.groups:
        print("  If some of the missing handed in with a partner, list the groups with --groups.")
    if args.upload:
        _upload(key, rows, args.upload, heading, worth)
    if of_feedback:
        print(of_feedback)
    _report(rows)
    return 0
