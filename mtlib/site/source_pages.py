"""A page for each module of the papers, so that a caption can link to the code behind it."""

import ast
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

import mtlib

_PACKAGE = Path(mtlib.__file__).parent


def _published(pattern: str) -> list[Path]:
    """No caption links to a paper's questions, and an exercise may be much like an assignment."""
    return sorted(x for x in _PACKAGE.glob(f"papers/{pattern}/[a-z]*.py") if x.stem != "questions")


def _module(path: Path) -> str:
    return ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts)


def _listing(app: Sphinx, source: str) -> str:
    """The highlighted source, with an anchor at each function."""
    highlighter = app.builder.highlighter  # type: ignore[attr-defined]
    lines = highlighter.highlight_block(source, "python").splitlines()
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef):
            first = min([node.lineno, *(each.lineno for each in node.decorator_list)]) - 1
            lines[first] = f'<span class="mt-target" id="{node.name}"></span>{lines[first]}'
    return "\n".join(lines)


def pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """Each page's name, contents and template."""
    if app.builder.name != "html":
        return
    # An earlier build may have left a page that is no longer to be published.
    shutil.rmtree(Path(app.outdir, "source"), ignore_errors=True)
    for path in _published("*"):
        others = ", ".join(
            f'<a href="{_module(each)}.html">{each.name}</a>'
            for each in _published(path.parent.name)
            if each != path
        )
        body = (
            f"<h1>Source: {path.name}</h1><p>This is <code>{_module(path)}</code>, behind "
            f'<a href="../chapters/{path.parent.name}.html">its chapter</a>. Beside it are '
            f"{others}.</p>{_listing(app, path.read_text(encoding='utf-8'))}"
        )
        yield f"source/{_module(path)}", {"title": _module(path), "body": body}, "page.html"
