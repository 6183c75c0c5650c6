"""Starts a kernel whose pictures nobody compares. Each is still drawn, but not as a file."""

from mtlib.book.exhibits import Plot


def _drawn(plot, file_format):
    # test_figures.py draws the papers' own.
    if file_format == "png" and not plot.name.startswith("figure_"):
        plot.figure.draw_without_rendering()
    return b"no picture"


Plot._encoded = _drawn
