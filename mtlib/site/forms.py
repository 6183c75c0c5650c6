"""A situation as a form, with a place for its results. Chapters and the calculator share it."""

import re
from collections.abc import Mapping
from html import escape
from importlib import import_module
from pathlib import Path

from mtlib.book.chapter import Paper
from mtlib.book.parameters import Parameter
from mtlib.browser.situations import RECORDS, Situation, choice, describes_a_file, names_a_column
from mtlib.files.grids import MAX_BYTES

ID = "run-it-here"
SAMPLES = "samples"
SLOTS = "said", "lead", "again", "rest"

_PROGRESS = (
    '<div class="mt-row mt-progress"><p class="mt-status" role="status" tabindex="-1"></p>'
    '<button type="button" class="mt-stop" hidden>Stop</button>'
    '<progress aria-label="Progress" hidden></progress></div>'
    '<p class="mt-error mt-failure" role="alert"></p>'
)


def sample(situation: Situation) -> Path | None:
    """The simulated file that shows how to lay out the reader's, if there is one."""
    package = import_module(situation.chapter.package)
    return situation.sample or getattr(package, "SAMPLE", None)


def _typeset(text: str) -> str:
    """`$t_1$` and `$y^α$` as HTML. MathJax is too slow to wait for, and a label needs no more."""

    def formula(found: re.Match[str]) -> str:
        letters = re.sub(r"[^\W\d_]", r"<var>\g<0></var>", found[1])
        lowered = re.sub(r"_(.+)", r"<sub>\1</sub>", letters)
        return re.sub(r"\^(.+)", r"<sup>\1</sup>", lowered)

    return re.sub(r"\$(.+?)\$", formula, escape(text))


def _file_control(situation: Situation, each: Parameter, common: str) -> str:
    file = None if each.name == "components" else sample(situation)
    link = f'<a href="../{SAMPLES}/{file.name}" download>a simulated sample</a>' if file else ""
    without = "Until you give a file, this is" if situation.sample else "Lay it out like"
    return (
        f'<input type="file" {common}><textarea rows="1" aria-label="Cells from a spreadsheet" '
        'placeholder="Drop a file, or paste cells here"></textarea>'
        '<p class="mt-note mt-row mt-given" hidden><a></a>'
        '<button type="button" class="mt-remove">Remove</button></p>'
        '<p class="mt-note">It never leaves your browser.'
        + f' <span class="mt-sample">{without} {link}.</span>' * bool(link)
        + "</p>"
    )


def _control(situation: Situation, each: Parameter, text: str) -> str:
    described = f"mt-{each.name}-hint " * bool(situation.label(each.name).hint)
    common = f'id="mt-{each.name}" aria-describedby="{described}mt-{each.name}-error"'
    if each.is_path:
        return _file_control(situation, each, common)
    if each.base_kind is bool:
        return f'<input type="checkbox" {common}{" checked" * (text == "true")}>'
    is_listed = each.name == "sheet" or names_a_column(each)
    if is_listed or isinstance(each.allowed, tuple):
        # Python fills a list of sheets or columns once it has seen the file.
        source = f' data-list="{"sheets" if each.name == "sheet" else "columns"}"' * is_listed
        values = [""] * (each.default is None)
        values += each.allowed if isinstance(each.allowed, tuple) else [text] * bool(text)
        options = "".join(
            f'<option value="{escape(x)}"{" selected" * (x == text)}>'
            f"{escape(choice(each.name, x)) or 'Not set'}</option>"
            for x in values
        )
        return f"<select {common}{source}>{options}</select>"
    return f'<input type="text" {common} value="{escape(text)}">'


def _field(situation: Situation, each: Parameter, text: str, unit: str, preview: str) -> str:
    name, symbol, hint = situation.label(each.name)
    # Whatever tells of the reader's file stays out of the address.
    is_private = each.is_path or (describes_a_file(each) and each.name not in situation.main)
    marks = " data-private" * is_private
    if describes_a_file(each) or each.name in situation.with_sample:
        blank = situation.usual.get(each.name, "false" * (each.base_kind is bool))
        marks += f' data-for-a-file="{escape(blank)}"'
    label = escape(name) + f", {_typeset(symbol)}" * bool(symbol)
    label += f' <span class="mt-unit">{escape(unit)}</span>' * bool(each.unit)
    return (
        f'<div class="mt-field{" mt-file" * each.is_path}" data-name="{each.name}"{marks}>'
        f'<label for="mt-{each.name}">{label}</label>'
        f"{_control(situation, each, text)}<div>"
        + f'<p class="mt-note" id="mt-{each.name}-hint">{_typeset(hint)}</p>' * bool(hint)
        + f'<div class="mt-error" id="mt-{each.name}-error"></div></div>'
        + f'<div class="mt-preview">{preview}</div>' * each.is_path
        + "</div>"
    )


def _fields(situation: Situation, units: Mapping[str, str], previews: Mapping[str, str]) -> str:
    """Those in view, a place for any that a message calls for, and the folded ones."""
    texts = situation.texts()
    boxes = {
        name: _field(situation, each, texts[name], units[name], previews.get(name, ""))
        for name, each in situation.parameters.items()
    }
    main = "".join(boxes.pop(name) for name in situation.main)
    on_files = [x for x, each in situation.parameters.items() if each.is_path]
    on_files += [
        x for x, p in situation.parameters.items() if describes_a_file(p) or x == "reference"
    ]
    reading = "".join(boxes.pop(name, "") for name in on_files)
    title = "Columns, groups and how to read the file" if situation.sample else "Use your own file"
    folds = (
        f'<details><summary>{summary}</summary><div class="mt-fields">{inside}</div></details>'
        for summary, inside in (("More options", "".join(boxes.values())), (title, reading))
        if inside
    )
    return f'<div class="mt-fields">{main}</div><div class="mt-fields mt-lifted"></div>' + "".join(
        folds
    )


def form(
    situation: Situation,
    note: str,
    slots: Mapping[str, str] | None = None,
    previews: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> str:
    """The form and its results.

    Args:
        situation: What it asks for.
        note: HTML on what running it downloads.
        slots: The results that are built into the page, by their place.
        previews: Likewise the first rows of a file, by its field.
        units: Each field's unit, if it is not that of the chapter's own case.
    """
    if units is None:
        units = situation.units_in(situation.chapter.case().units)
    tasks = {"zip": "Download everything as a zip"}
    if isinstance(situation.chapter, Paper):
        tasks["numbered"] = "Redraw the numbered figures and tables for this case"
    if situation.chapter_name == RECORDS:
        tasks["report"] = "Download a report"
    buttons = "".join(
        f'<button type="button" data-task="{x}">{y}</button>' for x, y in tasks.items()
    )
    results = "".join(
        f'<div data-slot="{name}"{" data-built-in" * bool(inside)}>{inside}</div>'
        for name in SLOTS
        for inside in [(slots or {}).get(name, "")]
    )
    return (
        f'<div class="mt-panel tex2jax_ignore" id="{ID}"><form class="mt-live" autocomplete="off" '
        f'aria-label="{escape(situation.says)}" spellcheck="false" autocapitalize="off" '
        f'data-situation="{situation.name}" data-most-bytes="{MAX_BYTES}">'
        f"{_fields(situation, units, previews or {})}"
        f'<p class="mt-note mt-download-note">{note}</p>'
        "<noscript><p>This form needs JavaScript.</p></noscript>"
        '<div class="mt-row mt-buttons"><button class="mt-primary">Run</button>'
        '<button type="button" class="mt-reset">Reset</button>'
        '<button type="button" class="mt-share">Copy link</button>'
        '<p class="mt-note mt-copied" role="status"></p></div></form>'
        f'<div class="mt-output">{_PROGRESS}<p class="mt-stored"><strong>The results below are '
        "the book's own, and not those of your values.</strong></p>"
        f'<div class="mt-results">{results}</div>'
        f'<div class="mt-more" hidden><div class="mt-row">{buttons}</div>{_PROGRESS}</div>'
        '<div class="mt-numbered" data-slot="numbered"></div></div></div>'
    )
