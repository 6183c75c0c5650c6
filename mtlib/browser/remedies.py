"""The library's advice in a form's words: a label for each name, and a button for each remedy.

The library advises in the flags of `mtlib plan`, and each of those is a field of the form.
"""

import re
import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from mtlib._format import listed
from mtlib.browser.situations import (
    RECORDS,
    Situation,
    choice,
    describes_a_file,
    names_a_column,
    situation,
)

# What a refusal writes where only the reader knows the value.
_BLANKS = ("LEVEL", "YYYY-MM-DD", "VALUES")
_COMMAND = re.compile(r":\n  (?:mtlib plan|set) (.*)$", re.S)
_ADVICE = r"""
    (?P<undone> (?:place\ of | leave\ out | use)\ ) --all-failed
    | (?P<whole> (?<=\.\ ) (?=Add\ --) )?       # The button says all that such a sentence does.
      (?P<verb> \b (?:[Aa]dd | [Ss]ay | use)\ )?
      (?P<flags> {setting} (?: (?:\ with)?\ {setting} )* )
      (?(whole) [^.]*\.\ ? )
"""
_NAME = re.compile(
    r"""
    (?: (?P<twice> \w+ (?=\ \(--) )? (?P<aside> \ \( ) )?       # As in "shape (--shape)".
    (?<![\w'“-]) (?<!mtlib\ plan\ ) (?<!plan\ takes\ )          # Not a heading, nor a command's.
    (?: --(?P<flag> [a-z-]+ ) (?:\ YYYY-MM-DD)? | (?P<name> [a-z]+ (?:_[a-z]+)+ ) )
    (?![\w'”] | \.\w) (?(aside) \) )
    """,
    re.X,
)
# What a button says, by the choice that it makes or else by the field that it sets.
_ACTIONS = {
    "lives": "Read each row as a life",
    "history": "Read it as a history",
    "replacements": "Read it as dates of replacement",
    "warranty": "Read it as a warranty chart",
    "readings": "Read it as readings of wear",
    "renews": "Repairs renew",
    "minimal": "Repairs are minimal",
    "all_failed": "Count every row as a failure",
    "failed_value": "Take {value} to mean failed",
    "failed_column": "1 in {column} means failed",
    "censored_column": "1 in {column} means running",
    "mode_column": "Fit each way of failing in {column}",
    "decimal": "{value} is the decimal mark",
    "date_order": "{value}",
}


@dataclass(frozen=True)
class Remedy:
    """A button, the text that it puts in each field, and any field that the reader must fill."""

    label: str
    texts: Mapping[str, str]
    asks: str = ""


@dataclass(frozen=True)
class Notice:
    """A paragraph, its buttons, and the fields that it sends the reader to."""

    text: str
    remedies: Sequence[Remedy] = ()
    fields: Sequence[str] = ()


@dataclass
class Rewording:
    """Rewords messages for one form, given what its fields hold and its file's columns."""

    situation: Situation
    texts: Mapping[str, str]
    columns: Collection[str] = ()
    _remedies: list[Remedy] = field(default_factory=list)
    _fields: list[str] = field(default_factory=list)

    def _quoted(self, name: str) -> str:
        self._fields.append(name)
        return f"“{self.situation.label(name).name}”"

    def _action(self, texts: Mapping[str, str]) -> str:
        """What a button says, going by the most telling thing that it sets."""
        for name in "repair", "layout":
            if name in texts:
                return _ACTIONS[texts[name]]
        (name, value), *others = texts.items()
        column = f"column {value}" if value.isdecimal() else f"'{value}'"
        if name == "by":
            return f"Plan each {f'group in {column}' if value.isdecimal() else value}"
        if value == '""':
            return f"Use no {self.situation.label(name).name.lower()}"
        if name in _ACTIONS:
            return _ACTIONS[name].format(value=choice(name, value), column=column)
        if others:
            return f"Use the columns {listed(list(texts.values()))}"
        return f"Use {column} as the {self.situation.label(name).name.lower()}"

    def _remedy(self, flags: str) -> Remedy:
        """The button for some flags. Those that are not about the file are set already."""
        words = [x for word in shlex.split(flags) for x in re.split(r"(?<=[a-z])=(?=-)", word)]
        texts, asks = dict[str, str](), ""
        for word, after in zip(words, [*words[1:], ""], strict=True):
            name = word.removeprefix("--").replace("-", "_")
            each = self.situation.parameters.get(name) if word.startswith("--") else None
            if each and after in _BLANKS:
                asks = asks or name
            elif each and each.base_kind is bool:
                texts[name] = "true"
            elif each and describes_a_file(each):
                texts[name] = ",".join(filter(None, [texts.get(name), after or '""']))
        return Remedy(self._action(texts), texts, asks)

    def _settings(self) -> str:
        """A pattern for a flag with a value. Other words may follow a flag in a sentence."""
        columns = ['""', *sorted(map(shlex.quote, self.columns), key=len, reverse=True)]
        patterns = ["--failed-value[ ]\\d+"] * ("failed_value" in self.situation.parameters)
        for name, each in self.situation.parameters.items():
            flag = f"--{name.replace('_', '-')}"
            values = (
                each.allowed if isinstance(each.allowed, tuple) else columns * names_a_column(each)
            )
            if name == "all_failed":
                patterns.append(re.escape(flag))
            elif values and describes_a_file(each):
                patterns.append(f"{flag}[ ](?:{'|'.join(map(re.escape, values))})")
        return f"(?:{'|'.join(patterns) or '(?!)'})(?![\\w-])"

    def _button(self, found: re.Match[str]) -> str:
        if found["undone"]:
            return f"{found['undone']}{self._quoted('all_failed')}"
        remedy = self._remedy(found["flags"])
        texts = dict(remedy.texts)
        # In "A with B or C", C takes the place of B alone.
        if self._remedies and texts.keys() <= self._remedies[-1].texts.keys():
            texts = {**self._remedies[-1].texts, **texts}
        if instead := re.match(r" in place of --([a-z-]+)", found.string[found.end() :]):
            texts[instead[1].replace("-", "_")] = ""
        if not texts.items() <= self.texts.items():
            self._remedies.append(Remedy(remedy.label, texts))
        if found["whole"] is not None:
            return ""
        verb = {"": "", "A": "Choose ", "S": "Choose "}.get((found["verb"] or "")[:1], "choose ")
        return f"{verb}“{remedy.label}”"

    def _named(self, found: re.Match[str]) -> str:
        name = (found["flag"] or found["name"]).replace("-", "_")
        if name not in self.situation.parameters:
            return found[0]
        if found["aside"] and found["name"]:
            return ""
        label = self._quoted(name)
        if found["twice"] == name:
            return label
        return f"{found['twice'] or ''} ({label})" if found["aside"] else label

    def _has_every_flag(self, command: str) -> bool:
        flags = re.findall(r"(?<!\S)--([a-z-]+)", command)
        return all(flag.replace("-", "_") in self.situation.parameters for flag in flags)

    def paragraph(self, text: str) -> Notice:
        """One paragraph of an answer or of a refusal."""
        self._remedies, self._fields = [], []
        if command := _COMMAND.search(text):
            row = re.sub(r"the reading LEVEL$", "a reading that you know", text[: command.start()])
            if self._has_every_flag(command[1]):
                return Notice(f"{row}:", [self._remedy(command[1])])
            return Notice(f"{row}, start from “{situation(RECORDS).says}” in the calculator.")
        text = re.sub(_ADVICE.format(setting=self._settings()), self._button, text, flags=re.X)
        return Notice(_NAME.sub(self._named, text).strip(), self._remedies, self._fields)

    def refusal(self, message: str, files: Collection[str]) -> Iterator[Notice]:
        """An error in whole sentences, which may open with the name of one of the `files`."""
        for text in re.split(r"\n(?=If )", re.sub(r"^data ", "the file ", message)):
            first, is_named = text.partition(" ")[0], text.startswith(tuple(files))
            if first in self.situation.parameters and not is_named and f"{first} (--" not in text:
                text = f"--{first.replace('_', '-')}{text.removeprefix(first)}"
            text = re.sub(r"; got None$| at index [\d, ]*\d| and finite\b", "", text)
            text = re.sub(r"; got \[(.*)\]$", lambda x: re.sub(r"\.0\b", "", f"; got {x[1]}"), text)
            notice = self.paragraph(text.replace("; got ", ", but it is "))
            said = notice.text if is_named else notice.text[:1].upper() + notice.text[1:]
            yield Notice(said + "." * (said[-1:] not in ".:?"), notice.remedies, notice.fields)
