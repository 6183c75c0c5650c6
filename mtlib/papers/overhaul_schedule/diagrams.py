"""The paper's three schematic figures."""

from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.text import Text

from mtlib.book.exhibits import Plot
from mtlib.book.style import BLUE, INK, VERMILION, canvas

_VISITS = (5, 8, 12, 17)
_ARROW = {"arrowstyle": "-|>", "color": INK, "lw": 1.3, "shrinkA": 0, "shrinkB": 0}


def _time_line(axes: Axes, top: float) -> None:
    axes.plot(_VISITS, [0] * len(_VISITS), "v", color=BLUE, ms=11, clip_on=False, zorder=3)
    axes.set(
        xlim=(0, 18), ylim=(-0.12, top), xticks=[0, *_VISITS], yticks=[], xlabel="time (years)"
    )
    axes.spines["left"].set_visible(False)
    axes.grid(False)


def figure_1() -> Plot:
    """Visits on a time line."""
    with canvas(height=1.9) as (figure, axes):
        _time_line(axes, 1)
        for number, (start, end) in enumerate(pairwise((0, *_VISITS)), start=1):
            axes.text(end, 0.15, f"visit {number}", ha="center")
            axes.annotate("", (end, 0.55), (start, 0.55), arrowprops=_ARROW | {"arrowstyle": "<->"})
            axes.text((start + end) / 2, 0.65, f"{end - start} years", ha="center")
    return Plot(
        "figure_1",
        figure,
        "Four visits in a system's life. Each service removes a share of the years since the last.",
        "A time line with visits at 5, 8, 12 and 17 years.",
    )


def figure_3() -> Plot:
    """A chromosome and the visits that it stands for."""
    with canvas(height=2.1) as (figure, axes):
        _time_line(axes, 1.2)
        for year in range(1, _VISITS[-1] + 1):
            visit = year in _VISITS
            box = {"boxstyle": "square,pad=0.38", "fc": BLUE if visit else "white", "ec": INK}
            colour = "white" if visit else INK
            axes.text(year, 0.72, str(int(visit)), ha="center", va="center", c=colour, bbox=box)
            if visit:
                axes.annotate("", (year, 0.1), (year, 0.55), arrowprops=_ARROW)
        axes.text(0.55, 1.0, "one gene for each year")
    return Plot(
        "figure_3",
        figure,
        "The chromosome for the visits of Figure 1. The last gene is always 1.",
        "A row of seventeen boxes holding 0 or 1. An arrow leads from each 1 to a visit below.",
    )


def figure_4() -> Plot:
    """The steps of the genetic algorithm."""
    steps = (
        "Draw a population of random chromosomes",
        "Score each: the rule turns some 1s into 2s,\nand fitness is 1 / cost",
        "Keep the best so far; turn the 2s back into 1s",
        "Last generation?",
        "Select half the population by roulette",
        "Cross the fittest with each of the others,\nswapping their middle thirds",
        "Mutate: flip one gene in 1% of them",
    )
    with canvas(height=5.4) as (figure, axes):
        axes.set(xlim=(-5.6, 5.2), ylim=(len(steps) - 0.5, -0.5))
        axes.set_axis_off()

        def box(x: float, row: int, text: str, colour: str) -> Text:
            frame = {"boxstyle": "round,pad=0.4", "fc": (colour, 0.12), "ec": colour}
            return axes.text(x, row, text, ha="center", va="center", bbox=frame)

        def link(start: Text, end: Text, points: tuple) -> None:
            axes.annotate(
                "", points[1], points[0], end, start, _ARROW | {"shrinkA": 7, "shrinkB": 7}
            )

        boxes = [
            box(0, row, text, VERMILION if "?" in text else BLUE) for row, text in enumerate(steps)
        ]
        for above, below in pairwise(boxes):
            link(above, below, ((0.5, 0), (0.5, 1)))
        link(boxes[3], box(4, 3, "Report\nthe best", VERMILION), ((1, 0.5), (0, 0.5)))
        axes.text(2.25, 2.9, "yes", ha="center")
        axes.text(0.15, 3.55, "no")
        axes.annotate(
            "", (-5.2, 6), (0, 0.5), "data", boxes[-1], _ARROW | {"arrowstyle": "-", "shrinkA": 5}
        )
        axes.plot([-5.2, -5.2], [6, 1], color=INK, lw=1.3)
        axes.annotate("", (0, 0.5), (-5.2, 1), boxes[1], "data", _ARROW | {"shrinkB": 6})
    return Plot(
        "figure_4",
        figure,
        "The genetic algorithm, drawn from the paper's description.",
        "A flow chart: draw, score and keep the best; then, until the last generation, select, "
        "cross, mutate and score again.",
    )
