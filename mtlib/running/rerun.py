"""Run a chapter through papermill, and leave everything that it makes in one folder."""

import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill

from mtlib.book.chapter import Chapter
from mtlib.book.exhibits import EXPORT_VARIABLE
from mtlib.catalogue import notebook_path
from mtlib.files.output import Results
from mtlib.running.kernel import OwnKernel
from mtlib.running.report import report
from mtlib.running.values import parameter_file

PARAMETER_FILE = "parameters.yaml"


class RunError(Exception):
    """The notebook did not run to its end."""


def _with_inputs_copied(
    chapter: Chapter, values: Mapping[str, Any], folder: Path
) -> dict[str, Any]:
    """Keep each input file beside the results, so that the run can be repeated from them alone."""
    kept = dict(values)
    for each in chapter.case.described():
        if each.is_path and values[each.name]:
            kept[each.name] = f"inputs/{Path(values[each.name]).name}"
            (folder / "inputs").mkdir(exist_ok=True)
            shutil.copyfile(values[each.name], folder / kept[each.name])
    return kept


def _execute(chapter: Chapter, values: Mapping[str, Any], folder: Path) -> Any:
    os.environ[EXPORT_VARIABLE] = str(folder / "figures")
    try:
        return papermill.execute_notebook(
            nbformat.read(notebook_path(chapter.name), as_version=4),
            None,
            dict(values),
            cwd=str(folder),
            kernel_manager_class=OwnKernel,
        )
    except papermill.PapermillExecutionError as error:
        raise RunError(
            f"cell {error.exec_count} failed with {error.ename}: {error.evalue}"
        ) from None
    except (RuntimeError, AssertionError) as error:
        # nbclient turns Ctrl-C into a dead kernel.
        raise RunError(f"the run was interrupted, or its kernel died ({error})") from None
    finally:
        del os.environ[EXPORT_VARIABLE]


def rerun(chapter: Chapter, values: Mapping[str, Any], results: Results) -> None:
    """Execute the chapter with every parameter set, and save what it makes."""
    notebook_name, report_name = f"{chapter.name}.ipynb", f"{chapter.name}.html"
    results.check([notebook_name, report_name, PARAMETER_FILE])
    with results.staged() as folder:
        values = _with_inputs_copied(chapter, values, folder)
        notebook = _execute(chapter, values, folder)
        (folder / "tables").mkdir()
        for path in sorted((folder / "figures").iterdir()):
            if path.suffix in (".csv", ".tex"):
                path.rename(folder / "tables" / path.name)
        nbformat.write(notebook, folder / notebook_name)
        (folder / report_name).write_text(report(notebook, chapter.title), encoding="utf-8")
        (folder / PARAMETER_FILE).write_text(parameter_file(chapter, values), encoding="utf-8")
