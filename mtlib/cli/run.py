"""`mtlib run`"""

import argparse
import sys
from dataclasses import asdict

from mtlib import catalogue
from mtlib.cli._options import add_chapter_options, answered_with_help
from mtlib.files.output import Results
from mtlib.running.sweep import grid_of
from mtlib.running.values import gather

configure = add_chapter_options


def run(args: argparse.Namespace) -> int:
    """Check the parameters, and then execute the chapter."""
    if answered_with_help(args):
        return 0
    chapter = catalogue.chapter(args.chapter)
    values = gather(chapter, args.file, args.pairs)
    if grid := grid_of(chapter, values):
        name, listed = next(iter(grid.items()))
        raise ValueError(f"{name} takes one value; got {listed}. For several, use mtlib sweep")
    case = chapter.case(**values)
    try:
        from mtlib.running.rerun import RunError, rerun
    except ModuleNotFoundError as error:
        raise ValueError(
            f"this needs the extra 'notebooks' ({error.name} is missing). In a copy of the "
            'project, run: pip install ".[notebooks]"'
        ) from None
    results = Results(args.out, f"run-{chapter.name}", args.force, [args.file] if args.file else [])
    try:
        rerun(chapter, asdict(case), results)
    except RunError as error:
        print(f"\nmtlib run: {error}\nNothing in {args.out} was changed.", file=sys.stderr)
        return 1
    print(f"Open {args.out / chapter.name}.html. The notebook, figures and tables are beside it.")
    return 0
