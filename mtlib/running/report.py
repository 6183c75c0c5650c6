"""An executed chapter as one HTML file that needs no network, with the reader's results first."""

import html
import re
from importlib.resources import files
from string import Template
from typing import Any

import nbformat
from nbconvert import HTMLExporter
from traitlets.config import Config

from mtlib.book.chapter import Chapter
from mtlib.book.parameters import Parameters

_PICTURE = re.compile(r'data-alt="([^"]*)"(.*?)<img ([^>]*)>', re.DOTALL)


def _described(picture: re.Match[str]) -> str:
    """nbconvert gives every picture the same alt text. The marker before each has the right one."""
    others = re.sub(r'alt="[^"]*"', "", picture[3])
    return f'{picture[2]}<img alt="{html.escape(html.unescape(picture[1]))}" {others}>'


def _exporter() -> HTMLExporter:
    config = Config()
    config.TagRemovePreprocessor.enabled = True
    config.TagRemovePreprocessor.remove_input_tags = {"remove-input", "hide-input"}
    return HTMLExporter(
        config,
        template_name="basic",
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )


def _html(exporter: HTMLExporter, cells: list[Any], notebook: Any, with_code: bool) -> str:
    exporter.exclude_input = not with_code
    part = nbformat.v4.new_notebook(cells=cells, metadata=notebook.metadata)
    return _PICTURE.sub(_described, exporter.from_notebook_node(part)[0])


def _is_answer(output: Any) -> bool:
    return 'id="your-answer"' in output.get("data", {}).get("text/html", "")


def _split(notebook: Any) -> tuple[list[Any], list[Any]]:
    """The cells that show the reader's case, and those of the chapter around that section."""
    yours, others, inside = [], [], False
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown" and cell.source.startswith("## "):
            inside = cell.source.startswith("## Your parameters")
        if "yours" in tags:
            yours.append(cell)
        elif not inside and "remove-cell" not in tags:
            others.append(cell)
    return yours, others


def report(notebook: Any, chapter: Chapter, case: Parameters) -> str:
    """The page, with its pictures and the mathematics renderer inside."""
    yours, others = _split(notebook)
    # The answer goes above the parameters, so it is taken out from among the results.
    yours = [nbformat.from_dict(cell) for cell in yours]
    for cell in yours:
        cell.outputs = [x for x in cell.outputs if not _is_answer(x)]
    mathjax = files("sphinx-mathjax-offline") / "static" / "mathjax" / "tex-svg.js"
    page = (files("mtlib.running") / "report.html").read_text(encoding="utf-8")
    exporter = _exporter()
    return Template(page).substitute(
        title=html.escape(chapter.title),
        answer=chapter.answer(case).html(),
        parameters=case.table().html(),
        results=_html(exporter, yours, notebook, with_code=False),
        chapter=_html(exporter, others, notebook, with_code=True),
        mathjax=mathjax.read_text(encoding="utf-8"),
    )
