"""A plan for the terminal: the decision, then what was read, then the statistics."""

import shutil
import textwrap
from collections.abc import Mapping
from dataclasses import replace

from mtlib._format import printable
from mtlib.advice import Advice, Grouped, Terms
from mtlib.advice.views import tables
from mtlib.advice.views.forecast import forecast_tables
from mtlib.advice.views.wording import answer_for, what_was_read
from mtlib.book.exhibits import Table
from mtlib.book.units import Units
from mtlib.files.layouts.lives import Records
from mtlib.files.layouts.readings import GaugeReadings

_WORDS = {"parameters", "family", "model", "cautions"}


def _lines(table: Table) -> list[str]:
    cells = table.cells()
    words = [place for place, heading in enumerate(cells.header[-1]) if heading in _WORDS]
    return replace(cells, words=words).lines()


def as_text(
    records: Records | GaugeReadings,
    result: Advice | Grouped,
    terms: Terms,
    units: Units,
    wrap: bool = False,
    command: str = "",
) -> str:
    """The whole text. With `wrap`, sentences are broken between words to fit the terminal."""
    width = min(shutil.get_terminal_size().columns - 1, 100)
    wrapper = textwrap.TextWrapper(width, "", "  ", break_long_words=False, break_on_hyphens=False)

    def prose(*sentences: str) -> list[str]:
        lines = [printable(sentence) for sentence in sentences]
        return list(map(wrapper.fill, lines)) if wrap else lines

    def shown(table: Table) -> list[str]:
        return [*prose(table.caption), *_lines(table)]

    decision = prose(*(text for _, text in answer_for(result, units).paragraphs()))
    read = prose(*what_was_read(records, terms, units, result))
    if not isinstance(result, Mapping):
        blocks = [decision, read, *map(shown, tables.statistics(result, units))]
    else:
        blocks = [decision, shown(tables.groups_table(result, units=units)), read]
    blocks[1:1] = map(shown, forecast_tables(result, units))
    blocks += [["To make this again:", f"  {printable(command)}"]] * bool(command)
    return "\n\n".join("\n".join(block) for block in blocks)
