"""What the page's worker calls: a request in JSON, and replies in JSON, one step at a time."""

import json
from collections.abc import Iterator
from importlib import import_module

from mtlib import catalogue
from mtlib.browser import stand_ins

_REPLIES = "mtlib.browser.replies"


def before_plotting(request: str) -> Iterator[str]:
    """The replies that need neither Matplotlib nor pandas: the errors, or else the answer.

    If a chapter needs one of them even for those, it has no reply until `respond`.
    """
    asked = json.loads(request)
    try:
        with stand_ins.importing():
            replies = import_module(_REPLIES)
            answered = replies.to(replies.Request(**asked | {"task": "answer"}))
        yield from map(json.dumps, answered)
    except Exception:  # A real fault will come again in `respond`, and be shown.
        return


def respond(request: str, may_ask_for_font: bool = False) -> Iterator[str]:
    """Every reply. Between two of them, the worker may drop this request for a newer one.

    If a figure had to leave out Korean, the last reply asks for the font, to start again with it.
    """
    stand_ins.forget()
    replies, style = import_module(_REPLIES), import_module("mtlib.book.style")
    style.UNDRAWN.clear()
    for reply in replies.to(replies.Request(**json.loads(request))):
        if may_ask_for_font and any(map(style.is_east_asian, style.UNDRAWN)):
            yield json.dumps({"kind": "font"})
            return
        yield json.dumps(reply)


def add_font(path: str) -> None:
    """Draw with this font too."""
    import_module("mtlib.book.style").add_font(path)


def warm() -> Iterator[str]:
    """Import each chapter while nobody waits, so that a change of model is quick."""
    stand_ins.forget()
    for name in catalogue.CHAPTERS:
        yield catalogue.chapter(name).name
