"""Re-execute notebooks and store the outputs that nbval compares: `python run.py refresh`."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from mtlib.running.kernel import OwnKernel

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def _prompts(what: str) -> dict[str, str]:
    return {"code_prompt_show": f"Show the {what}", "code_prompt_hide": f"Hide the {what}"}


def refresh(path: Path) -> None:
    """Run the notebook and save it without pictures, which nbval ignores and git would hoard."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook, kernel_manager_class=OwnKernel, timeout=600, record_timing=False
    ).execute()
    notebook.metadata = nbformat.from_dict(_METADATA)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "code" and "solution" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
            cell.metadata.update(mystnb=_prompts("solution"), tags=sorted({*tags, "hide-cell"}))
        if "hide-input" in tags:
            cell.metadata["mystnb"] = _prompts("imports")
        if "remove-input" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("image/png", None)
    nbformat.write(notebook, path)


def main(names: list[str]) -> None:
    """Refresh the named notebooks in `chapters`, or all of them."""
    notebooks = {path.stem: path for path in sorted(Path("chapters").glob("*.ipynb"))}
    if unknown := [name for name in names if name not in notebooks]:
        sys.exit(f"no chapter is called {unknown[0]!r}; choose from {', '.join(notebooks)}")
    for name in names or notebooks:
        print(f"Refreshing {notebooks[name]}", flush=True)
        refresh(notebooks[name])


if __name__ == "__main__":
    main(sys.argv[1:])
