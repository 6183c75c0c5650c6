"""Matplotlib, spared work that it repeats. Every picture stays the same, pixel for pixel.

This reaches into Matplotlib's private methods, so it is for the tests and their pinned version.
"""

from contextlib import contextmanager

from fontTools import subset
from matplotlib import rcParams
from matplotlib.axis import Axis, Tick
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.spines import Spine
from matplotlib.text import Text

_lay_out, _draw, _load_font = Text._get_layout, Figure.draw, subset.load_font
_draw_tick, _disabled = Tick.draw, RendererBase._draw_disabled
_layouts = {}
# For each drawing under way, what it has worked out.
_drawings = []


def _recalled_layout(text, renderer):
    """A label's layout, which does not depend on its place. Figures share most of their labels."""
    if type(renderer) is not RendererAgg or text.get_wrap():
        return _lay_out(text, renderer)
    key = (
        (text._text, text._parse_math, hash(text._fontproperties), text._linespacing),
        (text._horizontalalignment, text._verticalalignment, text._multialignment),
        (text.get_rotation(), text._rotation_mode, text.get_figure(root=True).dpi, renderer.dpi),
        (rcParams["text.hinting"], rcParams["mathtext.default"], *rcParams["font.sans-serif"]),
    )
    if key not in _layouts:
        _layouts[key] = _lay_out(text, renderer)
    return _layouts[key]


def _draw_and_forget(figure, renderer):
    _drawings.append({})
    try:
        _draw(figure, renderer)
    finally:
        _drawings.pop()


def _once_in_each_place(method):
    """Within one drawing, ticks change only when their panel moves or its limits do."""

    def recalled(part, *arguments, **options):
        if not _drawings:
            return method(part, *arguments, **options)
        known, key = _drawings[-1], (part, method)
        place = part.axes.bbox.get_points().tobytes(), part.axes.viewLim.get_points().tobytes()
        if key not in known or known[key][0] != place:
            known[key] = place, method(part, *arguments, **options)
        return known[key][1]

    return recalled


@contextmanager
def _dry_run(renderer):
    renderer.is_dry = True
    try:
        with _disabled(renderer):
            yield
    finally:
        del renderer.is_dry


def _draw_tick_unless_dry(tick, renderer):
    """Its axis has placed and measured it already, and a dry run is for nothing more."""
    if not hasattr(renderer, "is_dry"):
        _draw_tick(tick, renderer)


def _font_to_embed(*arguments, **options):
    """A PDF places each glyph itself, so it never reads a font's tables for doing that."""
    font = _load_font(*arguments, **options)
    for table in {"GDEF", "GPOS", "GSUB", "MATH", "kern"} & set(font.keys()):
        del font[table]
    return font


_SHORTCUTS = {
    (Text, "_get_layout"): _recalled_layout,
    (Figure, "draw"): _draw_and_forget,
    (Axis, "_update_ticks"): _once_in_each_place(Axis._update_ticks),
    (Axis, "_get_ticklabel_bboxes"): _once_in_each_place(Axis._get_ticklabel_bboxes),
    (Spine, "get_window_extent"): _once_in_each_place(Spine.get_window_extent),
    (RendererBase, "_draw_disabled"): _dry_run,
    (Tick, "draw"): _draw_tick_unless_dry,
    (subset, "load_font"): _font_to_embed,
}
ORIGINALS = {place: getattr(*place) for place in _SHORTCUTS}


def install():
    for place, shortcut in _SHORTCUTS.items():
        setattr(*place, shortcut)
