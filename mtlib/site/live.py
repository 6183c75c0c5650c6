"""Putting forms, answer boxes and JupyterLite's button on the pages, and Python in the site."""

import re
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

from docutils import nodes
from sphinx.application import Sphinx

from mtlib import catalogue
from mtlib.browser import situations
from mtlib.site import answers, calculator, forms, imports, lite, packages, runtime
from mtlib.site.doctree import code_cells, raw

MANUAL = "chapters/browser"

_CHECK = re.compile(r"""[\w.]*check\(\s*["'](\w+)["'],\s*None,?\s*\)""")
# By the class of a part, the files that a page needs if it has one.
_FILES = {
    "mt-launch": ["live.css"],
    "mt-live": ["form.js"],
    "mt-answer": ["answers.js"],
    "mt-situations": ["live.css", "results.css", "calculator.css", "calculator.js"],
}


def _downloads(size: int, is_local: bool) -> str:
    host = urlparse(runtime.official_address()).hostname
    source = "from this site" if is_local else f"most of it from {host}"
    return f"downloads about {size / 1e6:.0f} MB, {source}"


def _lite_button(notebook: str, is_local: bool, more: str = "") -> str:
    query = f"?path={notebook}" if notebook else ""
    return (
        f'<div class="mt-launch"><div class="mt-row">{more}<a class="mt-button" target="_blank" '
        f'href="../{lite.PAGE}{query}">Open in JupyterLite</a></div><p class="mt-note">'
        f"JupyterLite needs nothing installed. It {_downloads(lite.size(), is_local)}. "
        'Your edits are <a href="browser.html#where-your-edits-are-kept">kept only in this '
        "browser</a>, so download what you want to keep.</p></div>"
    )


def _cannot_run(lacking: list[str]) -> str:
    names = " and ".join(f"<code>{name}</code>" for name in lacking)
    return (
        '<div class="mt-launch"><p class="mt-note">This chapter cannot run in the browser, '
        f"because it needs {names}, which the browser's Python does not have. "
        '<a href="install.html">Run it on your own machine</a> instead.</p></div>'
    )


def _add_form(tree: Any, name: str, is_local: bool) -> None:
    """The form stands in for the cell of parameters, which is folded above it."""
    (cell,) = (x for x in code_cells(tree) if "tag_parameters" in x["classes"])
    note = (
        f"The first run {_downloads(packages.size(['mtlib']), is_local)}. Python then runs in "
        'this page, and each change runs again. <a href="browser.html">How it works</a>.'
    )
    fold = '<details class="mt-cell"><summary>The notebook\'s cell of parameters</summary>'
    form = forms.form(situations.situation(name), note)
    place = cell.parent.index(cell)
    cell.parent.insert(place + 1, raw(f"</details>{form}"))
    cell.parent.insert(place, raw(fold))


def _add_answer_boxes(tree: Any, name: str) -> None:
    """Each box takes the place of the cell in which a notebook's reader would answer."""
    questions = {question.name: question for question in catalogue.exercises(name)}
    for cell in code_cells(tree):
        code = next(cell.findall(nodes.literal_block), None)
        if code is not None and (call := _CHECK.fullmatch(code.astext().strip())):
            cell.parent.replace(cell, raw(answers.box(questions[call[1]])))


def _place_buttons(tree: Any, name: str, buttons: str) -> None:
    """They end the first section of a paper's chapter, and the introduction of any other page."""
    section = next(tree.findall(nodes.section))
    if name in catalogue.PAPERS:
        section = section.next_node(nodes.section)
    inner = section.first_child_matching_class(nodes.section)
    section.insert(len(section) if inner is None else inner, raw(buttons))


def add_parts(app: Sphinx, tree: Any, page: str) -> None:
    """Give a page whatever it can have."""
    source = Path(app.env.doc2path(page))
    has_parts = source.suffix == ".ipynb" or page in (MANUAL, calculator.PAGE)
    if app.builder.name != "html" or not has_parts:
        return
    name, is_local = source.stem, runtime.local_release() is not None
    if page == calculator.PAGE:
        note = f"This page {_downloads(packages.size(['mtlib']), is_local)}, to run Python in it."
        calculator.add(tree, Path(app.outdir), note)
        return
    if page == MANUAL:
        launch = _lite_button("", is_local)
    elif lacking := imports.lacking(source):
        launch = _cannot_run(lacking)
    elif name in catalogue.CHAPTERS:
        _add_form(tree, name, is_local)
        yours = "records" if name == situations.RECORDS else "numbers"
        to_form = f'<a class="mt-button" href="{calculator.link(name)}">Use your own {yours}</a>'
        launch = _lite_button(source.name, is_local, to_form)
    else:
        launch = _lite_button(source.name, is_local)
    _add_answer_boxes(tree, name)
    _place_buttons(tree, name, launch)


def add_files(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """A page loads only the scripts of the parts that it has."""
    body = context.get("body", "")
    for name in (x for part, names in _FILES.items() if f'class="{part}' in body for x in names):
        if name.endswith(".css"):
            app.add_css_file(f"live/{name}")
        else:
            app.add_js_file(f"live/{name}", loading_method="defer")


def write_python(app: Sphinx, error: Exception | None) -> None:
    """Write Python, samples and JupyterLite. A trial book without their manual is spared that."""
    if error is None and app.builder.name == "html" and MANUAL in app.env.found_docs:
        site, release = Path(app.outdir), runtime.local_release()
        packages.write(site, release)
        (site / forms.SAMPLES).mkdir(exist_ok=True)
        for file in filter(None, map(forms.sample, map(situations.situation, situations.names()))):
            shutil.copyfile(file, site / forms.SAMPLES / file.name)
        lite.build(site)
        lite.configure(site, release)
