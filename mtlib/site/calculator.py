"""The calculator's page: every situation's form, with its first results built in."""

import base64
import re
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from mtlib import catalogue
from mtlib.browser import replies, situations
from mtlib.browser.situations import Situation
from mtlib.site import forms
from mtlib.site.doctree import raw

PAGE = "chapters/calculator"

_PICTURE = re.compile(r"data:image/png;base64,([^\"]*)")
_NOTE = '{} <a href="browser.html">How it works</a>.'


def link(name: str) -> str:
    """The address of a situation, from a chapter."""
    return f"calculator.html?situation={name}"


def _answered(situation: Situation, site: Path, note: str) -> str:
    """The form with Python's own replies, up to the first figure, which gets a file."""
    slots, other = dict[str, str](), dict[str, Any]()
    for reply in replies.to(replies.Request(situation.name, "run", {})):
        if reply["kind"] == "errors":
            raise ValueError(f"the situation {situation.name} is refused: {reply['errors']}")
        if reply["kind"] != "part":
            other |= reply
            continue
        slots[reply["slot"]] = re.sub(r' id="[\w-]+"', "", reply["html"])
        if picture := _PICTURE.search(reply["html"]):
            file = site / "_images" / f"calculator_{situation.name}.png"
            file.parent.mkdir(exist_ok=True)
            file.write_bytes(base64.b64decode(picture[1]))
            slots["lead"] = slots["lead"].replace(picture[0], f"../_images/{file.name}")
            break
    about = f'{escape(situation.about)} <a href="{situation.page}.html">Read about it</a>.'
    form = forms.form(situation, _NOTE.format(note), slots, other["previews"], other["units"])
    return f'<div data-shows="{situation.name}"><p class="mt-about">{about}</p>{form}</div>'


def _chooser(everything: list[Situation]) -> str:
    def group(title: str, has_file: bool) -> str:
        choices = "".join(
            f'<label><input type="radio" name="situation" value="{each.name}"'
            f"{' checked' * (each is everything[0])}>{escape(each.says)}</label>"
            for each in everything
            if bool(each.sample) == has_file
        )
        return f"<fieldset><legend>{title}</legend>{choices}</fieldset>"

    groups = group("From a file", True) + group("From a few numbers", False)
    return f'<form class="mt-situations" autocomplete="off" aria-label="Situation">{groups}</form>'


def add(tree: Any, site: Path, note: str) -> None:
    """Put the calculator after the page's first paragraph. Only one form is shown at a time."""
    everything = list(map(situations.situation, situations.names()))
    first, *others = (_answered(each, site, note) for each in everything)
    waiting = "".join(f"<template>{each}</template>" for each in others)
    opening = next(tree.findall(nodes.paragraph))
    whole = f'<div class="mt-calculator">{_chooser(everything)}{first}{waiting}</div>'
    opening.parent.insert(opening.parent.index(opening) + 1, raw(whole))


def add_button(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """Link to it from the top of every other page. A chapter's link opens its own situation."""
    if page != PAGE and PAGE in app.env.found_docs and "header_buttons" in context:
        name = Path(page).name.removesuffix("_audit").replace("wear", "readings")
        is_situation = name in (*catalogue.CHAPTERS, "readings")
        address = link(name) if is_situation else context["pathto"](PAGE)
        button = {"type": "link", "url": address, "text": "Calculator", "label": "calculator"}
        context["header_buttons"].insert(0, button | {"icon": "fas fa-calculator"})
