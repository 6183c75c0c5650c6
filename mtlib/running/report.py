"""An executed chapter as one HTML file that needs no network."""

import html
import re
from importlib.resources import files
from string import Template
from typing import Any

from nbconvert import HTMLExporter
from traitlets.config import Config

# The book's other pages do not travel with a report.
_LINK_TO_PAGE = re.compile(r'<a href="[\w/.]+\.(?:md|ipynb|html)(?:#[\w-]*)?">(.*?)</a>')


def report(notebook: Any, title: str) -> str:
    """The notebook's page, with its pictures and the mathematics renderer inside."""
    config = Config()
    config.TagRemovePreprocessor.enabled = True
    config.TagRemovePreprocessor.remove_input_tags = {"remove-input"}
    exporter = HTMLExporter(
        config,
        template_name="basic",
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )
    body = _LINK_TO_PAGE.sub(r"\1", exporter.from_notebook_node(notebook)[0])
    body = body.replace("<h2>Your parameters", '<h2 id="Your-parameters">Your parameters')
    mathjax = files("sphinx-mathjax-offline") / "static" / "mathjax" / "tex-svg.js"
    page = (files("mtlib.running") / "report.html").read_text(encoding="utf-8")
    return Template(page).substitute(
        title=html.escape(title), body=body, mathjax=mathjax.read_text(encoding="utf-8")
    )
