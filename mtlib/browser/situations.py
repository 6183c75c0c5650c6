"""Where a reader may start: a chapter's parameters, in the words of one kind of work."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from mtlib import catalogue
from mtlib._checks import Range, one_of
from mtlib.book.chapter import Chapter
from mtlib.book.parameters import Parameter
from mtlib.book.units import Units

RECORDS = "your_data"

_LABEL = re.compile(r"(.+?)(?:, (\$[^$]+\$))?(?:\. (.+))?")
# These have no upper limit, but are spoken of in per cent all the same.
_RATES = ("discount_rate", "tolerance")


class Label(NamedTuple):
    """What a field is called. In the symbol and the hint, `$k$` is to be typeset."""

    name: str
    symbol: str
    hint: str


@dataclass(frozen=True, kw_only=True)
class Situation:
    """One form. A chapter's own has the chapter's name.

    Attributes:
        says: The reader's situation, in the reader's words.
        about: What to give, or what comes out.
        page: The page of the book that explains it.
        main: The fields that are in view. The others are folded away.
        sample: The simulated records that stand in until the reader gives some.
        usual: The text of each field that does not start at its chapter's default.
        with_sample: Likewise, but these hold for the sample alone.
    """

    name: str
    chapter_name: str
    says: str
    about: str
    page: str
    main: Sequence[str]
    labels: Mapping[str, str]
    sample: Path | None = None
    usual: Mapping[str, str] = field(default_factory=dict)
    with_sample: Mapping[str, str] = field(default_factory=dict)

    @property
    def chapter(self) -> Chapter:
        """The chapter that computes it."""
        return catalogue.chapter(self.chapter_name)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The chapter's parameters, by name."""
        return {each.name: each for each in self.chapter.case.described()}

    def label(self, name: str) -> Label:
        """The label of a parameter."""
        found = _LABEL.fullmatch(self.labels[name])
        assert found
        return Label(*found.groups(""))

    def units_in(self, units: Units) -> dict[str, str]:
        """Each field's unit, in a case that has these."""
        return {name: units.fill(each.unit) for name, each in self.parameters.items()}

    def texts(self) -> dict[str, str]:
        """What each field holds at first."""
        defaults = {name: _as_typed(each, each.default) for name, each in self.parameters.items()}
        return {**defaults, **self.usual, **self.with_sample}


def is_share(each: Parameter) -> bool:
    """Whether a parameter may be given in per cent."""
    return each.name in _RATES or (isinstance(each.allowed, Range) and each.allowed.high <= 1)


def describes_a_file(each: Parameter) -> bool:
    """Whether a parameter says how to read the reader's file. All optional text does."""
    return (each.base_kind is str and each.default is None) or each.name == "all_failed"


def names_a_column(each: Parameter) -> bool:
    """Whether a parameter's value is a column of the reader's file."""
    return each.name == "by" or each.name.endswith("_column")


def _as_typed(each: Parameter, value: object) -> str:
    if isinstance(value, list):
        return ", ".join(_as_typed(each, x) for x in value)
    if isinstance(value, float):
        return f"{100 * value:.12g}%" if is_share(each) else f"{value:.15g}"
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


@cache
def _stored() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def choice(parameter: str, value: str) -> str:
    """What one of a parameter's choices is called."""
    return _stored()["choices"].get(parameter, {}).get(value, value)


def names() -> list[str]:
    """Every situation, in the order of the calculator."""
    return list(_stored()["situations"])


@cache
def situation(name: str) -> Situation:
    """The situation `name`."""
    stored = _stored()["situations"]
    own = dict(stored[one_of("situation", name, stored)])
    chapter = own.pop("chapter", name)
    own["labels"] = _stored()["labels"] | stored[chapter]["labels"] | own.get("labels", {})
    if "sample" in own:
        own["sample"] = Path(__file__).parents[1] / own["sample"]
    return Situation(name=name, chapter_name=chapter, **{"page": chapter} | own)
