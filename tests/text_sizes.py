"""Matplotlib measures each label anew in every figure. The tests' figures share most labels."""

from matplotlib import rcParams
from matplotlib.backends.backend_agg import RendererAgg

measure = RendererAgg.get_text_width_height_descent
_SETTINGS = "text.hinting", "mathtext.default", "font.sans-serif"
_known = {}


def recall(renderer, text, font, is_math):
    key = text, font.copy(), is_math, renderer.dpi, str([rcParams[x] for x in _SETTINGS])
    if key not in _known:
        _known[key] = measure(renderer, text, font, is_math)
    return _known[key]


def remember():
    RendererAgg.get_text_width_height_descent = recall
