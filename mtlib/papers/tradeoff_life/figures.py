"""The paper's four figures, and the pictures that the chapter adds."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from mtlib import (
    AgeReplacement,
    Lifetime,
    Lognormal,
    Weibull,
    implied_cost_ratio,
    life_areas,
    tradeoff_life,
)
from mtlib._checks import Array
from mtlib.book.comparisons import PAPERS, YOURS, fit_both_cases
from mtlib.book.exhibits import Plot
from mtlib.book.explorer import Curve, Explorer, Slider
from mtlib.book.style import BLUE, GREEN, GREY, INK, ORANGE, VERMILION, canvas, mark_optimum
from mtlib.papers.tradeoff_life.audit import least_shape
from mtlib.papers.tradeoff_life.case import Case

_SHAPE = "Weibull shape β"


def _draw_areas(axes: Axes, life: Lifetime, age: float) -> None:
    end = max(life.quantile(0.995), 1.3 * age)
    before, after = np.linspace(0, age, 200), np.linspace(age, end, 300)
    level = life.sf(age)
    for t, low, high, colour, hatch, label in (
        (before, level, life.sf(before), VERMILION, "//", "(a) lived by units that fail first"),
        (before, 0, level, BLUE, "", "(b) useful life"),
        (after, 0, life.sf(after), ORANGE, "..", "(c) thrown away"),
    ):
        axes.fill_between(t, low, high, fc=(colour, 0.3), ec=colour, hatch=hatch, label=label)
    t = np.r_[before, after]
    axes.plot(t, life.sf(t), color=INK)
    axes.plot([age, age], [0, level], color=INK, ls="--", lw=1.2)
    axes.annotate("B", (age, level), (5, 4), textcoords="offset points", fontweight="bold")
    axes.set(xlabel="age (hours)", ylabel="reliability R(t)", xlim=(0, end), ylim=(0, 1.05))
    axes.grid(False)


def figure_1() -> Plot:
    """The three areas under the reliability curve."""
    life = Weibull(Case().shape, Case().scale)
    with canvas() as (figure, axes):
        _draw_areas(axes, life, tradeoff_life(life))
        axes.legend(loc="upper right", handlelength=1.6)
    return Plot(
        "figure_1",
        figure,
        "Replacing at age B cuts the mean life in three. The paper gives no values; we drew "
        "its Weibull example (β = 2, η = 1000 hours) with B at the unweighted trade-off life.",
        "A falling reliability curve. Under it are a rectangle of useful life, a cap above the "
        "rectangle, and a tail to its right.",
    )


def figure_2() -> Plot:
    """The unweighted trade-off life of a Weibull."""
    shapes = np.linspace(0.3, 10, 486)
    life = Weibull(shapes, 1)
    age = tradeoff_life(life)
    with canvas() as (figure, axes):
        axes.plot(shapes, age / life.mean(), label="B over the mean life")
        axes.plot(shapes, age, label="B over the scale η")
        axes.plot(shapes, life.cdf(age), label="fraction failed, q")
        for quantity, colour in (
            (lambda x: tradeoff_life(x) / x.mean(), BLUE),
            (tradeoff_life, VERMILION),
        ):
            least = least_shape(quantity)
            mark_optimum(axes, least, quantity(Weibull(least, 1)), colour)
        axes.set(xlabel=_SHAPE, ylabel="ratio (no unit)", xlim=(0, 10), ylim=(0, 2))
        axes.legend()
    return Plot(
        "figure_2",
        figure,
        "The trade-off life B of a Weibull with k = 1. Dots mark the two minima. Both ratios leave "
        "the top of the frame at the smallest shapes.",
        "Against shape, the failed fraction falls steadily, while the two ratios drop steeply, "
        "reach a shallow minimum near 3, and creep up again.",
    )


def _draw_weights(panels: Any, x: Array, life: Lifetime, weights: Sequence[float]) -> None:
    for weight in weights:
        age = tradeoff_life(life, weight)
        panels[0].plot(x, life.cdf(age), label=f"k = {weight:g}")
        panels[1].plot(x, age)
    panels[0].set(title="(a) Fraction failed by age B", ylabel="q (no unit)")


def figure_3() -> Plot:
    """The weighted trade-off life of a Weibull."""
    shapes = np.linspace(1, 10, 181)
    with canvas(2, height=6.2, sharex=True) as (figure, panels):
        _draw_weights(panels, shapes, Weibull(shapes, 1), (0.75, 1, 1.5, 2))
        panels[0].legend()
        panels[1].set(title="(b) Replacement age", xlabel=_SHAPE, ylabel="B / η (no unit)")
    return Plot(
        "figure_3",
        figure,
        "A Weibull under four weights. A heavier weight replaces sooner, and fewer units fail.",
        "Two panels against shape. The failed fraction falls with both shape and weight. The "
        "replacement age is lower for each heavier weight, and the four curves converge.",
    )


def figure_4() -> Plot:
    """The weighted trade-off life of a lognormal."""
    sigmas = np.arange(30, 121) / 100
    with canvas(2, height=6.2, sharex=True) as (figure, panels):
        _draw_weights(panels, sigmas, Lognormal(0, sigmas), (0.5, 1, 2, 5))
        panels[1].set(title="(b) Replacement age", xlabel="lognormal σ", yscale="log")
        panels[1].set(ylabel="B / median life (log scale)")
        panels[1].yaxis.set_major_formatter("{x:g}")
        panels[1].set_yticks([0.2, 0.5, 1, 2, 5, 10])
        panels[1].legend(*panels[0].get_legend_handles_labels(), loc="upper left", ncols=2)
    return Plot(
        "figure_4",
        figure,
        "A lognormal under four weights, for σ from 0.3 to 1.2 in steps of 0.01.",
        "Two panels against sigma. The failed fraction rises with sigma. The replacement age rises "
        "steeply under a light weight, and falls under a heavy one.",
    )


def stationary_curves() -> Plot:
    """Three cells of Table 2: a true optimum, a beaten minimum and a maximum."""
    t = np.geomspace(0.1, 30, 400)
    with canvas(height=4.2) as (figure, axes):
        for (sigma, weight), colour in zip(
            [(0.5, 2), (1, 3), (0.8, 0.5)], (BLUE, VERMILION, GREEN), strict=True
        ):
            life = Lognormal(0, sigma)
            age = tradeoff_life(life, weight)
            policy = AgeReplacement(life, 1, implied_cost_ratio(life, age))
            never = policy.cost_rate(np.inf)
            axes.plot(t, policy.cost_rate(t) / never, label=f"σ = {sigma:g}, k = {weight:g}")
            mark_optimum(axes, age, policy.cost_rate(age) / never, colour)
        axes.axhline(1, color=GREY, ls=":", label="run to failure")
        axes.set(xscale="log", xlabel="replacement age / median life", ylim=(0.65, 1.35))
        axes.set(ylabel="cost / run-to-failure cost")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.legend(loc="upper right")
    return Plot(
        "stationary_curves",
        figure,
        "The long-run cost at the implied ratio, for three cells of Table 2. Each dot is the "
        "trade-off life. Every curve is level at its dot, but only the first dot is the best age.",
        "Three cost curves. One dot is at a deep minimum, one at a dip that stays above the "
        "run-to-failure line, and one on top of a low hump.",
    )


def your_figure(case: Case) -> Plot:
    """Figure 1, and the age against the weight, for the reader's parts."""
    weights = np.geomspace(0.5, 7, 80)
    life, weight = case.parts()["Weibull"]
    with canvas(3, height=8.6) as (figure, panels):
        _draw_areas(panels[0], life, tradeoff_life(life, weight))
        panels[0].set_title("Your Weibull part's three areas")
        panels[0].legend(loc="upper right", handlelength=1.6)
        for axes, name in zip(panels[1:], case.parts(), strict=True):
            for each, line in (case, YOURS), (Case(), PAPERS):
                life, weight = each.parts()[name]
                axes.plot(weights, tradeoff_life(life, weights), **line)
                mark_optimum(axes, weight, tradeoff_life(life, weight), line["color"])
            axes.set(title=f"The {name} part", xlabel="weight k", ylabel="B (hours)")
            fit_both_cases(axes)
    return Plot(
        "your_tradeoff",
        figure,
        "Figure 1 for your Weibull part, and each part's trade-off life under other weights. Dots "
        "mark the chosen weights.",
        "The three areas for your Weibull part, above two panels in which the trade-off life falls "
        "as the weight grows.",
    )


def explorer() -> Explorer:
    """The lost life of a Weibull under sliders."""
    paper, ages = Case(), np.linspace(0, 2500, 76)

    def curve(shape: float, weight: float) -> Curve:
        life = Weibull(shape, paper.scale)
        best = tradeoff_life(life, weight)
        areas = life_areas(life, [best, *ages])
        lost = weight * areas.failed + areas.discarded
        ratio = implied_cost_ratio(life, best)
        price = "no cost ratio" if np.isnan(ratio) else f"a cost ratio of {ratio:.3f}"
        reading = f"Replace at {best:,.1f} hours, which implies {price}."
        return Curve(ages, lost[1:], (best, lost[0]), reading)

    return Explorer(
        [
            Slider("shape", "shape β", (1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 7, 10), paper.shape),
            Slider("weight", "weight k", (0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3), paper.weight),
        ],
        curve,
        x_label="replacement age B (hours)",
        y_label="k·(a) + (c) (hours)",
        x_limits=(0, 2500),
        y_limits=(0, 1600),
        caption="The weighted lost life of a Weibull part with a scale of 1000 hours.",
        alt="A curve of lost life that dips to a minimum and then climbs to a plateau.",
    )
