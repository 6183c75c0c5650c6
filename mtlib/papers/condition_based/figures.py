"""The paper's seven figures, and the pictures that the chapter adds."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from mtlib import WeibullWear
from mtlib.book.comparisons import (
    PAPERS,
    YOURS,
    draw_both_cases,
    draw_cost_curve,
    fit_both_cases,
    when,
)
from mtlib.book.exhibits import Plot
from mtlib.book.explorer import Curve, Explorer, Slider
from mtlib.book.style import BLUE, GREY, INK, VERMILION, canvas, mark_optimum
from mtlib.papers.condition_based import audit
from mtlib.papers.condition_based.case import Case

_TIME, _WEAR = "time t (time units)", "wear y (wear units)"
_LEVEL, _COST = "replacement level r (wear units)", "cost per unit of time"
_OURS = "The paper does not state {}; we use the example's α = 2 and θ = 1.5."


def wear_paths() -> Plot:
    """Three units wearing at their own pace, each replaced at the same level."""
    policy = Case().policy()
    level = policy.optimum().replace_at
    with canvas() as (figure, axes):
        for pace, end, name in (0.4, level, "fast"), (1.6, level, "slow"), (1, 0.42, "unlucky"):
            y = np.linspace(0, end, 100)
            t = pace * policy.wear.time_to(y)
            (line,) = axes.plot(t, y, label=f"{name} unit")
            if end < level:
                axes.plot(t[-1], end, "X", color=line.get_color(), ms=10)
                axes.annotate("fails first", (t[-1], end), (-4, 9), textcoords="offset points")
            else:
                mark_optimum(axes, t[-1], end, line.get_color())
        axes.axhline(level, color=GREY, ls=":", label="replacement level r")
        axes.set(xlabel=_TIME, ylabel=_WEAR, xlim=(0, 0.36), ylim=(0, 0.65))
        axes.legend(loc="lower right")
    return Plot(
        "wear_paths",
        figure,
        "A sketch of the policy. Two units reach the level r at very different ages, and are "
        "replaced there. A third fails on the way.",
        "Three rising wear curves. Two end on a horizontal line, and one ends below it in a cross.",
    )


def figure_1() -> Plot:
    """The density of wear at three times."""
    y, wear = np.linspace(0, 4, 201), Case().policy().wear
    with canvas() as (figure, axes):
        for t in 1, 2, 4:
            axes.plot(y, wear.level_at(t).pdf(y), label=f"t = {t}")
        axes.set(xlabel=_WEAR, ylabel="density (per wear unit)", xlim=(0, 4), ylim=(0, None))
        axes.legend()
    return Plot(
        "figure_1",
        figure,
        f"As time passes, wear grows and spreads. {_OURS.format('the parameters')}",
        "Three humps, each lower, wider and further right than the last.",
    )


def figure_2() -> Plot:
    """The density of the time to reach three levels of wear."""
    t, wear = np.linspace(0.005, 6, 600), Case().policy().wear
    with canvas() as (figure, axes):
        for level in 1, 1.5, 2:
            axes.plot(t, wear.time_pdf(t, level), label=f"y = {level}")
        axes.set(xlabel=_TIME, ylabel="density (per time unit)", xlim=(0, 6), ylim=(0, None))
        axes.legend()
    return Plot(
        "figure_2",
        figure,
        "A higher level takes longer to reach. Notice how slowly the tails fall. "
        + _OURS.format("the levels or the parameters"),
        "Three skewed humps with long right tails, further right for each higher level.",
    )


def _mean_wear(wears: dict[str, WeibullWear], end: float) -> Figure:
    t = np.linspace(0, end, 301)
    with canvas() as (figure, axes):
        for label, wear in wears.items():
            axes.plot(t, wear.mean_level(t), label=label)
        axes.set(xlabel=_TIME, ylabel="mean wear (wear units)", xlim=(0, end), ylim=(0, None))
        axes.legend()
    return figure


def figure_3() -> Plot:
    """Mean wear for three shapes."""
    return Plot(
        "figure_3",
        _mean_wear({f"α = {shape}": WeibullWear(shape, 1) for shape in audit.WEAR_SHAPES}, 1.5),
        "Mean wear with θ = 1. It speeds up if α < 1, is steady at α = 1, and slows if α > 1. The "
        "values of α on either side of 1 are our choice.",
        "Three curves from the origin: one bending up, one straight and one bending down.",
    )


def figure_4() -> Plot:
    """Mean wear for three rates."""
    return Plot(
        "figure_4",
        _mean_wear({f"θ = {rate}": WeibullWear(3, rate) for rate in (0.5, 1, 2)}, 4),
        "Mean wear with α = 3. The rate θ stretches the curve and keeps its shape. The values of θ "
        "are our choice.",
        "Three curves that rise quickly and then flatten, higher for each greater rate.",
    )


def _cost_curves(name: str, symbol: str, values: Sequence[float], top: float) -> Figure:
    levels = np.linspace(0.002, 1.6, 800)
    with canvas() as (figure, axes):
        for value in values:
            policy = Case(**{name: value}).policy()
            draw_cost_curve(axes, policy, levels, label=f"{symbol} = {value}")
        axes.set(xlabel=_LEVEL, ylabel=_COST, xlim=(0, 1.6), ylim=(0, top))
        axes.legend(loc="lower right")
    return figure


def figure_5() -> Plot:
    """The cost rate for three shapes of wear."""
    return Plot(
        "figure_5",
        _cost_curves("wear_shape", "α", audit.WEAR_SHAPES, 25),
        "The cost rate and its optimum for three shapes of wear.",
        "Three U-shaped cost curves. The lowest point moves up and to the right as alpha grows.",
    )


def figure_6() -> Plot:
    """The cost rate for three shapes of the failure level."""
    return Plot(
        "figure_6",
        _cost_curves("failure_shape", "β", audit.FAILURE_SHAPES, 30),
        "The cost rate for three shapes of the wear at failure, with α = 2.",
        "Three cost curves. Two have a minimum, and the one for the smallest beta only falls.",
    )


def figure_7() -> Plot:
    """The cost rate for three sizes of the failure level."""
    return Plot(
        "figure_7",
        _cost_curves("failure_phi", "φ", audit.PHIS, 30),
        "The cost rate for three values of φ. A system that stands more wear is replaced later.",
        "Three U-shaped cost curves. The lowest point moves down and to the right as phi grows.",
    )


def drift() -> Plot:
    """The simulated cost rate under the paper's own process, and under one with a finite mean."""
    cycles = np.unique(np.geomspace(10, 10**6, 300).astype(int))
    with canvas(height=4.2) as (figure, axes):
        for papers_own, colour, dash, label in (
            (False, BLUE, "-", "a process with a finite mean time"),
            (True, VERMILION, "--", "the paper's own process"),
        ):
            for seed in range(3):
                rate = audit.running_cost_rate(papers_own, cycles[-1], seed)[cycles - 1]
                axes.plot(cycles, rate, c=colour, ls=dash, lw=1.4, label=None if seed else label)
        formula = Case().policy().optimum().cost_rate
        axes.axhline(formula, color=INK, ls=":", label="equation (9)")
        axes.set(xscale="log", xlabel="cycles simulated", ylabel="cost so far / time so far")
        axes.set_ylim(0, 20)
        axes.legend(loc="upper right")
    return Plot(
        "drift",
        figure,
        "Three simulated histories of each process, at the optimal level. One kind settles on "
        "equation (9). The other is pulled down, ever more slowly, by rare and very long cycles.",
        "Running cost rates over a million cycles. Three settle on a horizontal line near eleven, "
        "and three sink in steps to below one.",
    )


def your_curves(case: Case) -> Plot:
    """The mean wear and the cost rate for the reader's case, beside the paper's."""
    policies = case.policy(), Case().policy()
    reach = np.array([each.failure_level.quantile(0.99) for each in policies])
    with canvas(2, height=6.4) as (figure, (top, bottom)):
        for policy, end, line in zip(policies, reach, (YOURS, PAPERS), strict=True):
            t = np.linspace(0.005, 1, 200) * policy.wear.time_to(end)
            top.plot(t, policy.wear.mean_level(t), **line)
        top.set(title="Mean wear", xlabel=_TIME, ylabel=_WEAR)
        fit_both_cases(top)
        draw_both_cases(bottom, *policies, reach)
        bottom.set(title="Cost rate", xlabel=_LEVEL, ylabel=_COST)
    return Plot(
        "your_curves",
        figure,
        "Your mean wear and cost rate over the paper's. A dot marks each optimum.",
        "Mean wear against time, and cost against replacement level, for both cases.",
    )


def explorer() -> Explorer:
    """The cost rate under sliders."""
    paper, levels = Case(), np.linspace(0.02, 1.6, 80)

    def curve(**changed: float) -> Curve:
        policy = Case(**changed).policy()
        best = policy.optimum()
        reading = (
            f"Replace {when(best.replace_at, 'wear units')}, for {best.cost_rate:.2f} a time unit."
        )
        optimum = best.replace_at, best.cost_rate
        return Curve(levels, policy.cost_rate(levels), optimum, reading, policy.cost_rate(math.inf))

    shapes = (1.6, 2.1, 2.6, 3.1, 3.6, 5, 8)
    return Explorer(
        [
            Slider("wear_shape", "wear shape α", (0.5, 1, 1.5, 2, 2.5, 3), paper.wear_shape),
            Slider("failure_shape", "failure shape β", shapes, paper.failure_shape),
            Slider("failure_penalty", "failure penalty K", (2, 5, 10, 15), paper.failure_penalty),
        ],
        curve,
        x_label=_LEVEL,
        y_label=_COST,
        x_limits=(0, 1.6),
        y_limits=(0, 35),
        caption="The cost of each replacement level, with c = 1, θ = 1.5 and φ = 1.",
        alt="A U-shaped cost curve that levels off at the cost of running to failure.",
    )
