"""A curve and its optimum under sliders: live on the site, a still picture everywhere else."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtlib.book.exhibits import Plot
from mtlib.book.style import GREY, canvas, mark_optimum

_ONLINE = "In the online book, this picture has sliders."


@dataclass(frozen=True)
class Slider:
    """One parameter of an explorer.

    Attributes:
        name: The keyword under which `Explorer.curve` receives it.
        values: Its stops, rising. They need not be evenly spaced.
        paper: The stop that is the paper's case.
    """

    name: str
    label: str
    values: Sequence[float]
    paper: float


@dataclass(frozen=True)
class Curve:
    """What an explorer draws at one setting of its sliders.

    Attributes:
        optimum: The best point (x, y). An infinite x draws no marker.
        reading: The optimum in a plain sentence, with its rounded numbers and units.
        level: The height of a horizontal line to compare with; NaN for none.
    """

    x: ArrayLike
    y: ArrayLike
    optimum: tuple[float, float]
    reading: str
    level: float = math.nan


@dataclass(frozen=True)
class Explorer:
    """Sliders over a family of curves. It shows itself as the last line of a cell.

    Every curve is computed when the book is built, so keep to about 400 settings of 80 points.
    """

    sliders: Sequence[Slider]
    curve: Callable[..., Curve]
    x_label: str
    y_label: str
    x_limits: tuple[float, float]
    y_limits: tuple[float, float]
    caption: str
    alt: str
    optimum_label: str = "optimum"
    level_label: str = "run to failure"

    def still(self) -> Plot:
        """The paper's case as a picture."""
        curve = self.curve(**{slider.name: slider.paper for slider in self.sliders})
        with canvas() as (figure, axes):
            axes.plot(curve.x, curve.y, label="the paper's case")
            if math.isfinite(curve.optimum[0]):
                mark_optimum(axes, *curve.optimum, label=self.optimum_label)
            if math.isfinite(curve.level):
                axes.axhline(curve.level, color=GREY, ls=":", label=self.level_label)
            axes.set(xlabel=self.x_label, ylabel=self.y_label)
            axes.set(xlim=self.x_limits, ylim=self.y_limits)
            axes.legend()
        return Plot("explorer", figure, f"{self.caption} {curve.reading} {_ONLINE}", self.alt)

    def data(self) -> dict[str, Any]:
        """Everything that the site's script draws. It computes nothing of its own."""
        names = [slider.name for slider in self.sliders]
        curves = [
            self.curve(**dict(zip(names, values, strict=True)))
            for values in product(*(slider.values for slider in self.sliders))
        ]
        drawn = ("x_label", "y_label", "x_limits", "y_limits", "optimum_label", "level_label")
        return {name: getattr(self, name) for name in drawn} | {
            "sliders": [asdict(slider) for slider in self.sliders],
            "curves": [
                {name: _rounded(getattr(curve, name)) for name in ("x", "y", "optimum", "level")}
                | {"reading": curve.reading}
                for curve in curves
            ],
        }

    def _ipython_display_(self) -> None:
        self.still().show()


def _rounded(values: ArrayLike) -> Any:
    """Five digits are finer than a pixel. What is not finite becomes JSON's null."""
    numbers = np.asarray(values, float)
    flat = [float(f"{x:.5g}") if math.isfinite(x) else None for x in numbers.ravel().tolist()]
    return flat if numbers.ndim else flat[0]
