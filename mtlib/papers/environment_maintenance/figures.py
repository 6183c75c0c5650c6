"""The paper's six figures, and the pictures that the chapter adds."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mtlib import AgeReduction, AgeReplacement, IntensityReduction, Lifetime, Weibull
from mtlib._checks import Array
from mtlib.book.comparisons import PAPERS, YOURS, fit_both_cases, when
from mtlib.book.exhibits import Plot
from mtlib.book.explorer import Curve, Explorer, Slider
from mtlib.book.style import BLUE, GREEN, GREY, INK, VERMILION, canvas
from mtlib.papers.environment_maintenance import audit
from mtlib.papers.environment_maintenance.case import Case
from mtlib.papers.environment_maintenance.study import MODELS

# Gentler than the study's case, so that the normal place's hazard can be seen.
SKETCH = Case(severity=1.6, improvement=0.6, times=[40])
_SKETCHED = (
    "The text gives no values; we chose a Weibull of shape 2.5 and scale 100 hours, "
    "γ = 1.6 and ρ = 0.6."
)
_HAZARD = "hazard (per hour)"


def _ages(times: Sequence[float], end: float) -> Array:
    """Ages from 0 to `end`, with both sides of each maintenance, so that its drop is vertical."""
    ages = np.union1d(np.linspace(end / 400, end, 400), [*times, *np.nextafter(times, 0)])
    return ages[ages <= end]


def _draw(axes: Axes, case: Case, life: Lifetime, end: float, floor: bool = True) -> None:
    t = _ages(case.times, end)
    severe = case.normal.accelerated(case.severity)
    axes.plot(t, life.hazard(t), color=BLUE, ls="-", label="with maintenance", zorder=3)
    axes.plot(t, severe.hazard(t), color=VERMILION, ls="--", label="severe place, left alone")
    if floor:
        axes.plot(t, case.normal.hazard(t), color=GREEN, ls="-.", label="normal place")
    axes.set(ylabel=_HAZARD, xlabel="age (hours)", xlim=(0, end), ylim=(0, None))


def _both_models(lives: Sequence[Lifetime], floor: bool) -> Figure:
    with canvas(2, height=6) as (figure, panels):
        for axes, name, life in zip(panels, MODELS, lives, strict=True):
            _draw(axes, SKETCH, life, 80, floor)
            axes.set_title(f"{name.capitalize()} reduction")
        panels[0].legend(loc="upper left")
    return figure


def figure_1() -> Plot:
    """Ordinary preventive maintenance, in two models."""
    severe = SKETCH.normal.accelerated(SKETCH.severity)
    lives = [
        each(severe, SKETCH.times, SKETCH.improvement)
        for each in (IntensityReduction, AgeReduction)
    ]
    return Plot(
        "figure_1",
        _both_models(lives, floor=False),
        "Ordinary maintenance at 40 hours removes a share of the whole hazard, so the curve moves "
        f"down, or of the whole age, so it moves right. {_SKETCHED}",
        "Two rising hazards that drop at one age. The first then runs parallel to the old curve, "
        "and the second repeats an earlier stretch of it.",
    )


def figure_2() -> Plot:
    """Environment maintenance, in the same two models."""
    return Plot(
        "figure_2",
        _both_models(list(SKETCH.lives().values()), floor=True),
        "Environment maintenance at 40 hours removes a share of the excess alone, so the hazard "
        f"never falls below the normal place's. {_SKETCHED}",
        "Two hazards that drop at one age, each staying between the severe curve and the normal "
        "one.",
    )


def _span(
    axes: Axes, start: Any, end: Any, text: str, offset: tuple[int, int], **align: Any
) -> None:
    arrow = {"arrowstyle": "<->", "color": INK, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=arrow)
    middle = tuple(np.add(start, end) / 2)
    axes.annotate(text, middle, offset, textcoords="offset points", **align)


def figure_3() -> Plot:
    """One maintenance in the intensity model."""
    life, (time,) = SKETCH.lives()["intensity"], SKETCH.times
    top, bottom = (
        SKETCH.normal.accelerated(SKETCH.severity).hazard(time),
        SKETCH.normal.hazard(time),
    )
    after = life.hazard(time)
    with canvas(height=4.2) as (figure, axes):
        _draw(axes, SKETCH, life, time + 4)
        for level in top, after, bottom:
            axes.plot([time, time + 7], [level, level], color=GREY, ls=":", lw=1)
        for start, end, text in (
            (top, after, "ρ of the excess\nis removed"),
            (after, bottom, "1 − ρ stays"),
        ):
            _span(axes, (time + 6, start), (time + 6, end), text, (6, 0), va="center")
        axes.set_xlim(0, 64)
        axes.legend(loc="upper left")
    return Plot(
        "figure_3",
        figure,
        f"In the intensity model, ρ is a share of the vertical gap between the curves. {_SKETCHED}",
        "The gap between the severe and normal hazards at the maintenance, split into a removed "
        "part and a part that stays.",
    )


def figure_5() -> Plot:
    """One maintenance in the age model."""
    life, (time,) = SKETCH.lives()["age"], SKETCH.times
    severe, matched = SKETCH.normal.accelerated(SKETCH.severity), time / SKETCH.severity
    younger = time - SKETCH.improvement * (time - matched)
    with canvas(height=4.4) as (figure, axes):
        _draw(axes, SKETCH, life, 52)
        height = 0.0245
        for age, name in (matched, "T/γ"), (younger, "new age"), (time, "T"):
            axes.plot([age, age], [0, height], color=GREY, ls=":", lw=1)
            axes.annotate(name, (age, 0), (3, 3), textcoords="offset points", fontsize=10.5)
        axes.plot([younger, time], [severe.hazard(younger)] * 2, color=INK, ls=":", lw=1.2)
        for start, end, text in (younger, time, "ρ"), (matched, younger, "1 − ρ"):
            _span(axes, (start, height), (end, height), text, (0, 5), ha="center")
        axes.set_ylim(0, 0.036)
        axes.legend(loc="upper left")
    return Plot(
        "figure_5",
        figure,
        "In the age model, ρ is a share of the horizontal gap between the age T and T/γ, the age "
        f"that the wear of a normal place would amount to. {_SKETCHED}",
        "The stretch of age from T over gamma to T, split in two. The hazard drops to the value "
        "that the severe curve had at the split.",
    )


def _repeated(model: str) -> Figure:
    case = replace(SKETCH, times=[20, 40, 60, 80])
    with canvas() as (figure, axes):
        _draw(axes, case, case.lives()[model], 100)
        axes.legend(loc="upper left")
    return figure


def figure_4() -> Plot:
    """Repeated maintenance in the intensity model."""
    return Plot(
        "figure_4",
        _repeated("intensity"),
        f"The intensity model, with maintenance every 20 hours. {_SKETCHED}",
        "A saw-tooth hazard between the severe and normal curves, each tooth as steep as the "
        "severe one.",
    )


def figure_6() -> Plot:
    """Repeated maintenance in the age model."""
    return Plot(
        "figure_6",
        _repeated("age"),
        f"The age model, with maintenance every 20 hours. {_SKETCHED}",
        "A saw-tooth hazard between the severe and normal curves, with shallower teeth than in "
        "the intensity model.",
    )


def spread(samples: int = 60) -> Plot:
    """The estimates over repeated samples, with the paper's among them."""
    fits = [Case(seed=seed).fits() for seed in range(samples)]
    with canvas(2, height=6.2, sharex=True, sharey=True) as (figure, panels):
        for axes, model in zip(panels, MODELS, strict=True):
            shape, _, improvement = np.transpose([each[model].estimates for each in fits])
            axes.plot(shape, improvement, "o", color=BLUE, alpha=0.6, label="a simulated sample")
            printed = audit.printed_estimates(model)
            axes.plot(printed[0], printed[2], "*", color=VERMILION, ms=16, label="Table 1")
            axes.set(title=f"{model.capitalize()} reduction", ylabel="estimated improvement ρ")
        panels[1].set_xlabel("estimated shape")
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return Plot(
        "spread",
        figure,
        f"Estimates from {samples} simulated repeats of the study, each of 1000 lifetimes, with "
        "the assumed shape 2.5 and scale 100 hours.",
        "Two clouds of estimates, each rising to the right, with the paper's estimate as a star "
        "towards the upper right.",
    )


def your_hazards(case: Case) -> Plot:
    """Figures 4 and 6 for the reader's case, over the paper's."""
    with canvas(2, height=6) as (figure, panels):
        for axes, model in zip(panels, MODELS, strict=True):
            for each, line in (case, YOURS), (Case(), PAPERS):
                if life := each.lives().get(model):
                    t = _ages(each.times, life.quantile(0.999))
                    axes.plot(t, life.hazard(t), **line)
            note = "" if model in case.lives() else ": undefined for your falling hazard"
            axes.set(title=f"{model.capitalize()} reduction{note}", ylabel=_HAZARD)
            axes.set(xlabel="age (hours)")
            fit_both_cases(axes)
    return Plot(
        "your_hazards",
        figure,
        "Your hazard under each model, over the paper's, until 99.9% of units have failed.",
        "Saw-tooth hazards against age under each model, for your case and the paper's.",
    )


def explorer() -> Explorer:
    """The cost of age replacement on a saw-tooth hazard, under sliders."""
    shape, scale, printed = audit.printed_estimates("age")

    def curve(interval: float, improvement: float, cost_ratio: float) -> Curve:
        times = np.arange(interval, 120, interval)
        life = MODELS["age"](Weibull(shape, scale), times, improvement, Case().severity)
        policy, ages = AgeReplacement(life, 1, cost_ratio), np.arange(8.0, 91)
        best = policy.optimum()
        reading = (
            f"Replace {when(best.replace_at, 'hours')}, for {100 * best.cost_rate:.2f} replacement "
            f"costs in 100 hours. The mean life is {life.mean():.1f} hours."
        )
        optimum, never = (best.replace_at, 100 * best.cost_rate), 100 * policy.cost_rate(math.inf)
        return Curve(ages, 100 * policy.cost_rate(ages), optimum, reading, never)

    return Explorer(
        [
            Slider("interval", "hours between maintenances", (5, 10, 15, 20, 30), Case().times[0]),
            Slider("improvement", "improvement ρ", (0, 0.2, printed, 0.6, 0.8, 1), printed),
            Slider("cost_ratio", "cost ratio (ours)", (1.5, 2, 2.5, 3), Case().cost_ratio),
        ],
        curve,
        x_label="replacement age (hours)",
        y_label="replacement costs in 100 hours",
        x_limits=(0, 90),
        y_limits=(2, 10),
        caption="Age replacement under the age model, at Table 1's estimates. The paper has no "
        "costs, so the ratio of 2 is ours.",
        alt="A cost curve that falls, flattens, and bends at each maintenance.",
    )
