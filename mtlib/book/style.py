"""One look for every figure: colour-blind-safe lines that also differ in dash."""

import logging
import unicodedata
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter
from numpy.typing import NDArray

from mtlib.book.units import Units

# Okabe and Ito's palette, without the yellow that vanishes on white.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
INK, GREY = "#222222", "#6b6b6b"
DASHES = ("-", "--", "-.", ":", (0, (5, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 2)))

# Narrow, with large type, so that labels can still be read on a phone.
WIDTH = 6.0

_SETTINGS: Any = {
    "font.size": 11.5,
    "axes.titlesize": 12,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "grid.color": "#e6e6e6",
    "lines.linewidth": 2,
    "legend.fontsize": 10.5,
    "legend.framealpha": 0.92,
    "legend.edgecolor": "none",
    "legend.handlelength": 2.6,
    "figure.facecolor": "white",
    "savefig.facecolor": "white",
    "pdf.fonttype": 42,
}


# Matplotlib's own font has no Hangul, kana or Chinese. These come with the usual systems.
_FONTS_FOR_EAST_ASIA = ("Malgun Gothic", "Apple SD Gothic Neo", "Noto Sans CJK KR", "NanumGothic")
# The characters that `drawable` has had to refuse, for a caller who can fetch a font.
UNDRAWN: set[str] = set()


def _is_not_about_a_fallback(record: logging.LogRecord) -> bool:
    """A fallback font often lacks true bold, which would be reported under any bold label."""
    message = record.getMessage()
    return not ("font weight" in message and any(name in message for name in _FONTS_FOR_EAST_ASIA))


@cache
def _fonts() -> list[str]:
    logging.getLogger(font_manager.__name__).addFilter(_is_not_about_a_fallback)
    installed = font_manager.fontManager.get_font_names()
    return ["DejaVu Sans", *(name for name in _FONTS_FOR_EAST_ASIA if name in installed)]


def is_east_asian(sign: str) -> bool:
    """Whether a character is Hangul, kana or Chinese."""
    return unicodedata.name(sign, "").startswith(("HANGUL", "HIRAGANA", "KATAKANA", "CJK"))


def add_font(path: str) -> None:
    """Make known a file that holds one of the fonts for East Asia."""
    font_manager.fontManager.addfont(path)
    _fonts.cache_clear()


def drawable(text: str, otherwise: str) -> str:
    """A user's text as a figure must hold it, or `otherwise` if no font here can draw it."""
    fonts = [font_manager.get_font(font_manager.findfont(name)) for name in _fonts()]
    if lacking := {sign for sign in text if not any(x.get_char_index(ord(sign)) for x in fonts)}:
        UNDRAWN.update(lacking)
        return otherwise
    return text.replace("$", r"\$")  # Two of them would start mathematics.


def drawable_units(units: Units) -> Units:
    """The units for the labels inside a figure. Captions and sentences take them as they are."""
    return Units(drawable(units.time, ""), drawable(units.money, ""))


def house_style() -> AbstractContextManager[None]:
    """Apply the book's style, leaving the reader's own matplotlib settings as they were."""
    return matplotlib.rc_context(_SETTINGS | {"font.family": _fonts()})


@contextmanager
def layout_held(figure: Figure) -> Iterator[None]:
    """Keep a figure as it was last laid out, which is most of the work of drawing it again."""
    engine = figure.get_layout_engine()
    no_default: Any = {"figure.autolayout": False, "figure.constrained_layout.use": False}
    with matplotlib.rc_context(no_default):
        figure.set_layout_engine(None)
    try:
        yield
    finally:
        figure.set_layout_engine(engine)


class _PlainTicks(ScalarFormatter):
    """Only the power of ten is set as mathematics. Parsing each tick took a third of a drawing."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).removeprefix(r"$\mathdefault{").removesuffix("}$")


@contextmanager
def canvas(panels: int = 1, height: float = 3.8, **options: Any) -> Iterator[tuple[Figure, Any]]:
    """Open a figure in the book's style: `with canvas() as (figure, axes)`.

    Args:
        panels: How many axes. They are stacked, because side by side is unreadable on a phone.
        height: Of the whole figure, in inches.
        options: Passed to `Figure.subplots`.
    """
    with house_style():
        figure = Figure(figsize=(WIDTH, height), layout="constrained")
        made = figure.subplots(panels, 1, **options)
        for axes in figure.axes:
            for axis in axes.xaxis, axes.yaxis:
                if type(axis.get_major_formatter()) is ScalarFormatter:
                    axis.set_major_formatter(_PlainTicks())
                    axis.isDefault_majfmt = True  # So that names or dates may still replace it.
        yield figure, made


def mark_optimum(axes: Axes, x: Any, y: Any, colour: str = INK, label: str | None = None) -> None:
    """Put the book's marker for an optimum on a curve."""
    axes.plot(x, y, linestyle="none", marker="o", ms=8, mec="white", color=colour, label=label)


def legend_above(figure: Figure, columns: int = 2, **options: Any) -> None:
    """One legend for all the panels, above them, where it can hide no curve."""
    lines = {x.get_label(): x for axes in figure.axes for x in axes.get_legend_handles_labels()[0]}
    figure.legend(handles=lines.values(), loc="outside upper center", ncols=columns, **options)


def thinned(count: int, most: int = 2000) -> NDArray[np.int_]:
    """The places of at most `most` of `count` points to draw, evenly spread from first to last."""
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))
