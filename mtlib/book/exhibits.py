"""Figures, tables and sentences that read the same in the book, in JupyterLab and on disk."""

import base64
import html
import io
import math
import os
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mtlib._format import Cell, Cells, CellTable, escaped, plain
from mtlib.book.style import house_style, layout_held
from mtlib.files.writing import spreadsheet_text, write_csv

# When this variable names a folder, every exhibit that a notebook shows is also saved there.
EXPORT_VARIABLE = "MTLIB_EXPORT_DIR"

_DOTS_PER_INCH = 170
_PAGE_WIDTH_PIXELS = 640


def publish(bundle: Mapping[str, str], metadata: Mapping[str, Any] | None = None) -> None:
    """Show one output in the running notebook."""
    from IPython.display import display

    display(dict(bundle), raw=True, metadata=dict(metadata or {}))


def say(markdown: str) -> None:
    """Show a passage of Markdown, so that the numbers in a sentence can come from code."""
    publish({"text/markdown": markdown, "text/plain": "<text>"})


def anchor(name: str) -> str:
    """The id of an exhibit on its page: `figure_2` is at `#figure-2`."""
    return name.replace("_", "-")


def label(name: str) -> str:
    """`Figure 2` for `figure_2`; empty for an exhibit that the paper does not number."""
    if found := re.fullmatch(r"(your_)?(figure|table)_(\d+)", name):
        return f"{found[2].capitalize()} {found[3]}{', for your case' if found[1] else ''}"
    return ""


def caption_html(exhibit: "Plot | Table") -> str:
    """An exhibit's caption, after its number if it has one."""
    lead = f"<strong>{label(exhibit.name)}.</strong> " if label(exhibit.name) else ""
    code = f' <span class="mt-source">Source: <code>{exhibit.source}</code></span>'
    source = code if exhibit.source else ""
    return f'<p class="mt-caption tex2jax_ignore">{lead}{escaped(exhibit.caption)}{source}</p>'


@dataclass(frozen=True, eq=False)
class Plot:
    """A figure with its caption. It shows itself as the last line of a cell.

    Attributes:
        name: `figure_N` under the paper's own number, or any other name unique in the chapter.
        figure: The matplotlib figure.
        caption: Plain text.
        alt: What the figure shows, for a reader who cannot see it.
        source: The full name of the function that made it, if the caption is to give that.
    """

    name: str
    figure: Figure
    caption: str
    alt: str
    source: str = ""

    def _encoded(self, file_format: str) -> bytes:
        buffer = io.BytesIO()
        self.figure.savefig(buffer, format=file_format, dpi=_DOTS_PER_INCH)
        return buffer.getvalue()

    def render(self, file_format: str = "png") -> bytes:
        """The figure as the bytes of a file."""
        with house_style():
            return self._encoded(file_format)

    def save(self, folder: Path, png: bytes | None = None) -> None:
        """Write NAME.png, from `png` if it has just been drawn, and NAME.pdf."""
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{self.name}.png").write_bytes(png or self.render())
        with layout_held(self.figure):
            (folder / f"{self.name}.pdf").write_bytes(self.render("pdf"))

    def show(self) -> None:
        """Show the figure and its caption in the running notebook."""
        png = self.render()
        # The site and the report take the picture's alt text from here.
        marker = f'class="mt-anchor" id="{anchor(self.name)}" data-alt="{html.escape(self.alt)}"'
        publish({"text/html": f"<span {marker}></span>"})
        publish(
            {"image/png": base64.b64encode(png).decode(), "text/plain": f"<{self.name}>"},
            {"image/png": {"alt": self.alt, "width": _PAGE_WIDTH_PIXELS}},
        )
        publish({"text/html": caption_html(self), "text/plain": self.caption})
        if folder := os.environ.get(EXPORT_VARIABLE):
            self.save(Path(folder), png)

    _ipython_display_ = show


_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "\N{NO-BREAK SPACE}": "~",
    "–": "--",
    "—": "---",
    "’": "'",
    **{sign: f"${sign}$" for sign in "<>|"},
    **{sign: f"$\\{unicodedata.name(sign).split()[-1].lower()}$" for sign in "αβγηθμρσφχ"},
    "λ": r"$\lambda$",
    "Δ": r"$\Delta$",
    "∞": r"$\infty$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "±": r"$\pm$",
    "−": "$-$",
    "⁻": "$^-$",
    **{sign: f"$^{digit}$" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{sign: f"$_{digit}$" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}


def _latex(text: str) -> str:
    return text.translate(str.maketrans(_LATEX))


def _cell(value: Any, spec: str, endless: str, missing: str) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return missing
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value == math.inf:
        return endless
    general = re.fullmatch(r"(,?)(?:\.([1-9]\d*))?g", spec)
    if not general:
        return format(value, spec).replace("-", "−")
    text = plain(value, int(general[2] or 6))
    # Four digits may be a year, so they get a comma only if the spec asks for one.
    return text if general[1] or abs(value) >= 10_000 else text.replace(",", "")


def _levels(index: pd.Index) -> list[list[str]]:
    """Each label, as the text of each of its levels."""
    return [[str(level) for level in (x if index.nlevels > 1 else [x])] for x in index]


def _names(index: pd.Index) -> list[str]:
    return ["" if name is None else str(name) for name in index.names]


def _relabel(frame: pd.DataFrame, escape: Any) -> pd.DataFrame:
    """`frame` with `escape` applied to every row label, column label and axis name."""

    def convert(name: Any) -> Any:
        return None if name is None else escape(str(name))

    return frame.rename(index=convert, columns=convert).rename_axis(
        index=[convert(name) for name in frame.index.names],
        columns=[convert(name) for name in frame.columns.names],
    )


@dataclass(frozen=True, eq=False)
class Table:
    """A table with its caption. It shows itself, whole, as the last line of a cell.

    Attributes:
        name: `table_N` under the paper's own number, or any other name unique in the chapter.
        data: The values, unrounded. The index is shown unless it is an unnamed row count.
        caption: Plain text.
        formats: A format spec for every number, or one for each column.
        marked: True in the cells to highlight; the same shape as `data`.
        words: What the page shows in place of an infinite number, and of a missing one.
        source: As for a `Plot`.
    """

    name: str
    data: pd.DataFrame
    caption: str
    formats: str | Mapping[Any, str] = ".4g"
    marked: Any = None
    words: tuple[str, str] = ("∞", "–")
    source: str = ""

    @property
    def _has_index(self) -> bool:
        index = self.data.index
        return index.name is not None or not isinstance(index, pd.RangeIndex)

    def text(self) -> pd.DataFrame:
        """The cells, rounded as the page shows them."""
        shown = self.data.astype(object)
        for place, column in enumerate(shown.columns):
            spec = self.formats if isinstance(self.formats, str) else self.formats.get(column, "g")
            shown.isetitem(place, [_cell(x, spec, *self.words) for x in shown.iloc[:, place]])
        return shown

    def cells(self) -> CellTable:
        """The cells under their headings, and beside their labels."""
        index, columns = self.data.index, self.data.columns
        labels: Cells = [[] for _ in index]
        corner: list[str] = []
        if self._has_index:
            labels, corner = _levels(index), _names(index)
        elif any(_names(columns)):
            labels, corner = [[""] for _ in index], [""]
        header = [
            [*[""] * (len(corner) - 1), *[name] * bool(corner), *(x[n] for x in _levels(columns))]
            for n, name in enumerate(_names(columns))
        ]
        if any(corner):
            if _names(columns)[-1]:  # It has the corner, so the index's names need another row.
                header.append([""] * len(header[-1]))
            header[-1][: len(corner)] = corner
        texts = self.text().to_numpy()
        marked = np.broadcast_to(False if self.marked is None else self.marked, texts.shape)
        rows: list[list[str | Cell]] = [
            [*label, *map(Cell, row, map(bool, marks))]
            for label, row, marks in zip(labels, texts, marked, strict=True)
        ]
        return CellTable(rows, header, len(corner))

    def html(self) -> str:
        """The caption and the table, in a box that scrolls sideways."""
        table = self.cells().html()
        return (
            f'<div class="mt-table tex2jax_ignore" id="{anchor(self.name)}">'
            f"{caption_html(self)}"
            f'<div class="mt-scroll" style="overflow-x:auto" tabindex="0">{table}</div></div>'
        )

    def save(self, folder: Path) -> None:
        """Write NAME.csv, unrounded, and NAME.tex, which needs the booktabs package."""
        folder.mkdir(parents=True, exist_ok=True)
        cells = _relabel(self.data.map(spreadsheet_text), spreadsheet_text)
        write_csv(folder / f"{self.name}.csv", cells.to_csv(index=self._has_index))
        latex = _relabel(self.text().map(_latex), _latex).to_latex(
            index=self._has_index, multirow=False
        )
        (folder / f"{self.name}.tex").write_text(latex, encoding="utf-8")

    def show(self) -> None:
        """Show the table and its caption in the running notebook."""
        publish({"text/html": self.html(), "text/plain": f"<{self.name}>"})
        if folder := os.environ.get(EXPORT_VARIABLE):
            self.save(Path(folder))

    _ipython_display_ = show
