"""Pictures for a paper that has none."""

import math

import numpy as np

from mtlib.book.comparisons import draw_both_cases, draw_cost_curve, when
from mtlib.book.exhibits import Plot
from mtlib.book.explorer import Curve, Explorer, Slider
from mtlib.book.style import BLUE, GREY, VERMILION, canvas, mark_optimum
from mtlib.papers.changing_environment.case import CHANCE_RATES, POLICIES, SLOPES, Case

_COST = "cost (won a year)"


def hazards() -> Plot:
    """The maker's hazard, and the two ways in which a harsher place changes it."""
    t = np.linspace(0, 2, 201)
    with canvas() as (figure, axes):
        axes.plot(t, Case().life().hazard(t), label="as designed: a = 0.3, k = 1.5")
        axes.plot(t, Case(chance_rate=0.5).life().hazard(t), label="more accidents: a = 0.5")
        axes.plot(t, Case(wear_slope=2.5).life().hazard(t), label="faster wear: k = 2.5")
        axes.axvline(Case().wear_onset, color=GREY, lw=1, ls=":")
        for x, period in (0.5, "chance period"), (1.5, "wear-out"):
            axes.text(x, 0.08, period, ha="center", color=GREY)
        axes.set(xlabel="age (years)", ylabel="hazard (failures a year)", xlim=(0, 2), ylim=(0, 3))
        axes.legend(loc="upper left")
    return Plot(
        "hazards",
        figure,
        "A harsher place can lift the flat part of the hazard, or steepen its climb.",
        "Three hazard curves, flat for a year and then rising. One is lifted as a whole, and "
        "another climbs more steeply.",
    )


def cost_curves() -> Plot:
    """Both policies' cost rates, for three wear-out slopes."""
    with canvas(2, height=6.4) as (figure, panels):
        for axes, (name, make), end in zip(panels, POLICIES.items(), (3, 4.5), strict=True):
            for slope in SLOPES[::2]:
                policy = make(Case(wear_slope=slope))
                draw_cost_curve(axes, policy, np.linspace(0.2, end, 300), label=f"k = {slope}")
            axes.set(title=name.capitalize(), xlabel="replacement time T (years)", ylabel=_COST)
        panels[0].set_ylim(18_000, 40_000)
        panels[1].set_ylim(20_000, 70_000)
        panels[0].legend(loc="upper center")
    return Plot(
        "cost_curves",
        figure,
        "The cost of each replacement time, with a = 0.3. The dots are the optima: under both "
        "policies they move left as wear-out steepens.",
        "Two panels of U-shaped cost curves. In each, a steeper slope moves the lowest point up "
        "and to the left.",
    )


def optimum_map() -> Plot:
    """The four theorems in one picture."""
    chance, slope = np.meshgrid(np.linspace(0, 1, 21), np.linspace(0.3, 2.6, 24))
    heights = (1.35, 1.4, 1.5, 1.65), (2.1, 2.2, 2.4, 2.6, 2.9)
    with canvas(2, height=6.6) as (figure, panels):
        for axes, (name, make), levels in zip(panels, POLICIES.items(), heights, strict=True):
            best = make(Case(), chance_rate=chance, wear_slope=slope).optimum().replace_at
            lines = axes.contour(chance, slope, best, levels, colors=BLUE, linewidths=1.5)
            axes.clabel(lines, fmt="%g", fontsize=11)
            mark_optimum(axes, Case().chance_rate, Case().wear_slope, VERMILION)
            axes.grid(False)
            axes.set(title=f"T* in years, under {name}", ylabel="wear-out slope k (per year³)")
            axes.set(xlabel="chance rate a (per year)")
    return Plot(
        "optimum_map",
        figure,
        "Lines of equal T*, with the paper's product as a dot. Going up, T* falls in both panels "
        "(Theorems 1 and 3). Going right, it rises in the first (2) and stays put in the second "
        "(4).",
        "Two contour maps. Under age replacement the contours slope upwards. Under minimal repair "
        "they are exactly level.",
    )


def your_curves(case: Case) -> Plot:
    """Both policies' cost rates for the reader's case, beside the paper's."""
    reach = np.array([each.life().quantile(0.99) for each in (case, Case())])
    with canvas(2, height=6.4) as (figure, panels):
        for axes, (name, make) in zip(panels, POLICIES.items(), strict=True):
            draw_both_cases(axes, make(case), make(Case()), reach)
            axes.set(title=name.capitalize(), xlabel="replacement time T (years)", ylabel=_COST)
    return Plot(
        "your_curves",
        figure,
        "Your cost curves over the paper's. A dot marks each optimum.",
        "Cost against replacement time under each policy, for your case and the paper's.",
    )


def explorer() -> Explorer:
    """Age replacement under sliders."""
    paper, ages = Case(), np.linspace(0.2, 3, 57)

    def curve(**changed: float) -> Curve:
        policy = Case(**changed).age_replacement()
        best = policy.optimum()
        reading = f"Replace {when(best.replace_at, 'years')}, for {best.cost_rate:,.0f} won a year."
        optimum = best.replace_at, best.cost_rate
        return Curve(ages, policy.cost_rate(ages), optimum, reading, policy.cost_rate(math.inf))

    return Explorer(
        [
            Slider("chance_rate", "chance rate a", (0, *CHANCE_RATES, 0.7), paper.chance_rate),
            Slider("wear_slope", "wear-out slope k", (0.2, *SLOPES, 5), paper.wear_slope),
            Slider("failure_cost", "failure cost (won)", (2e4, 3e4, 5e4, 7e4), paper.failure_cost),
        ],
        curve,
        x_label="replacement age T (years)",
        y_label=_COST,
        x_limits=(0, 3),
        y_limits=(0, 80_000),
        caption="The cost of age replacement, with a planned replacement at 10,000 won.",
        alt="A cost curve that falls to a minimum after one year, and then rises to a plateau.",
    )
