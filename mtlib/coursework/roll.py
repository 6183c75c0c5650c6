"""Looking a student up by name, id, username or address, however a system has spelled it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from mtlib.coursework.key import Assignment
from mtlib.coursework.notebook import Submission
from mtlib.files.headings import fold
from mtlib.files.layouts.roster import cell_under, handles, is_canvas

SHORTEST_ID = 5


def _whole(handle: str) -> str:
    """An id without the .0 that some programs put after a number."""
    return re.sub(r"^(\d+)\.0$", r"\1", handle)


def _words(text: str) -> list[str]:
    """The words of a name, without the case, accents and apostrophes that systems drop."""
    letters = unicodedata.normalize("NFKD", re.sub("['’`]", "", text))
    return fold(re.sub("[\u0300-\u036f]", "", letters)).split()


def _spellings(name: str) -> set[str]:
    """A name run together, from each of its words on: the family name may come first or last."""
    words = _words(name)
    return {"".join(words[n:] + words[:n]) for n in range(len(words))}


class Roll:
    """The students, by everything that they go by. Each is given by the assignment code."""

    def __init__(self, students: Sequence[Assignment]) -> None:
        self.by_code = {each.code: each for each in students}
        self.names, self.ids = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
        self.handouts = {each.file.removesuffix(".ipynb")[-8:]: each for each in students}
        self.canvas = {
            _whole(cell_under(x.columns, "ID")): x.code for x in students if is_canvas(x.columns)
        }
        self.has_usernames = all(cell_under(each.columns, "Username") for each in students)
        for each in students:
            for spelling in _spellings(each.name):
                self.names[spelling].add(each.code)
            for handle in handles(each.columns) | ({each.id} - {each.name}):
                self.ids[_whole(handle).casefold()].add(each.code)
        for handle, codes in list(self.ids.items()):
            if "@" in handle:
                self.ids[f"@{handle.partition('@')[0]}"] |= codes

    def named(self, name: str) -> frozenset[str]:
        """Those who have this name. A system may write 김민수 as 민수 김."""
        words = _words(name)
        turned = words[-1:] + words[:-1]
        return frozenset(self.names.get("".join(words)) or self.names.get("".join(turned)) or ())

    def with_id(self, handle: str) -> frozenset[str]:
        """Those who have this id or username, or else an address that starts with it."""
        handle = handle.casefold()
        return frozenset(self.ids.get(handle) or self.ids.get(f"@{handle}") or ())

    def mentioned(self, text: str) -> frozenset[str]:
        """Those whose id is in a text, or else whose whole name is."""
        if whole := self.with_id(text) or self.named(text):
            return whole
        tokens = {*re.findall(r"[^\W_]+", text), *re.findall(r"[\w.+-]+@[^\s_()]+", text)}
        # A short number or a year may be anything, and so may one word of letters.
        ids = (x for x in tokens if len(x) >= SHORTEST_ID and not x.isalpha())
        words, by_name = _words(text)[:40], set[str]()
        for start in range(len(words)):
            for end in range(start + 1, min(start + 6, len(words)) + 1):
                if end - start > 1 or not words[start].isascii():
                    by_name |= self.names.get("".join(words[start:end]), set())
        return frozenset().union(*map(self.with_id, ids)) or frozenset(by_name)

    def codes(self, submission: Submission) -> list[str]:
        """The codes in a file that are of this class, the visible one first."""
        return [x for x in submission.codes if x in self.by_code]
