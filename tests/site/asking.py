"""Asking a form's Python directly, with no browser."""

import json

from bs4 import BeautifulSoup

from mtlib.browser import replies
from tests.support import ROOT

SAMPLES, CASES = (ROOT / "tests" / "files" / name for name in ("samples", "cases"))


def _parsed(html):
    return BeautifulSoup(html, "html.parser")


class Asked:
    """The replies to one request. `said` and `again` are None if it was refused."""

    def __init__(self, name, given):
        self.name, self.given = name, given
        self.replies = list(replies.to(replies.Request(name, "answer", given)))
        self.files, last = self.replies[0], self.replies[-1]
        parts = {x["slot"]: _parsed(x["html"]) for x in self.replies if "slot" in x}
        self.said, self.again = parts.get("said"), parts.get("again")
        self.errors = {field: _parsed(x) for field, x in last.get("errors", {}).items()}
        self.suggested = [field for x in self.replies for field in x.get("suggested", [])]
        self.shown = [self.said] if self.said else list(self.errors.values())
        self.buttons = [x.extract() for each in self.shown for x in each.select("button")]

    @property
    def text(self):
        return " ".join(x.text for each in self.shown for x in each.select("p"))

    def rows(self, field):
        table = _parsed(self.files["previews"][field])
        return [[cell.text for cell in row.select("th, td")] for row in table.select("tr")]

    def press(self, label, **typed):
        button = next(x for x in self.buttons if x.text == label)
        return Asked(self.name, self.given | json.loads(button["data-texts"]) | typed)


def ask(name, /, **given):
    return Asked(name, given)
