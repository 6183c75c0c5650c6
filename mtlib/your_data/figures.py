"""Pictures of records, of fits and of the decision."""

import math

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter

from mtlib import AgeReplacement, Plan, empirical_cdf
from mtlib.book.comparisons import draw_cost_curve
from mtlib.book.exhibits import Plot
from mtlib.book.style import BLUE, GREY, INK, VERMILION, canvas
from mtlib.files.records import Records

_MOST_POINTS = 400
_PERCENTS = np.array([1e-4, 1e-3, 0.01, 0.1, 1, 2, 5, 10, 20, 50, 80, 99])


def _age_label(records: Records) -> str:
    # The unit is the user's text. The bundled font has no Hangul, and a $ would start mathematics.
    unit = records.unit if records.unit.isascii() else ""
    return f"age ({unit or 'in the unit of the records'})".replace("$", r"\$")


def event_plot(records: Records) -> Plot:
    """A line for each unit, ending in failure or in survival."""
    data = records.data
    order = np.argsort(data.time)
    ages, failed, row = data.time[order], data.failed[order], np.arange(1, order.size + 1)
    with canvas(height=4.4) as (figure, axes):
        axes.hlines(row, data.entry[order], ages, color=GREY, lw=0.7)
        axes.plot(ages[failed], row[failed], "X", color=VERMILION, ms=6, label="failed")
        axes.plot(ages[~failed], row[~failed], ">", color=BLUE, ms=5, label="still running")
        axes.set(xlabel=_age_label(records), ylabel="pumps, in order of age", xlim=(0, None))
        axes.grid(False)
        axes.legend(loc="lower right")
    return Plot(
        "events",
        figure,
        "The simulated sample, with a line for each pump. A survivor's line would have gone on.",
        "Horizontal lines of growing length. Some end in a cross for a failure, and the others in "
        "an arrow.",
    )


def probability_plot(records: Records, result: Plan, name: str = "probability_plot") -> Plot:
    """The records and each fit, on axes where a Weibull is a straight line."""
    data = records.data
    ages, failed = empirical_cdf(data)
    before = np.r_[0, failed[:-1]]
    exact = (data.time == data.upper)[data.failed].all()
    # The middle of each step keeps the last exact failure on the paper.
    fraction = (before + failed) / 2 if exact else failed
    shown = np.flatnonzero((failed > before + 1e-6) & (fraction < 1 - 1e-8))
    if shown.size > _MOST_POINTS:
        shown = shown[np.unique(np.geomspace(1, shown.size, _MOST_POINTS).astype(int)) - 1]
    t, entry = np.geomspace(ages[0] / 1.3, ages[-1] * 1.3, 200), data.entry.min()
    with canvas(height=4.6) as (figure, axes):
        for each in result.candidates:
            life = each.fit.lifetime
            level = life.cumulative_hazard(t) - life.cumulative_hazard(entry)
            axes.plot(t[level > 0], level[level > 0], label=each.family)
        levels = -np.log1p(-fraction[shown])
        axes.plot(ages[shown], levels, "o", color=INK, ms=4.5, label="the records")
        axes.set(xscale="log", yscale="log", xlabel=_age_label(records))
        low, high = (levels.min() / 2.5, levels.max() * 2.5) if levels.size else (0.01, 5)
        axes.set_yticks(-np.log1p(-_PERCENTS / 100), [f"{each:g}" for each in _PERCENTS])
        axes.set(ylabel="failed (%), on the Weibull scale", ylim=(low, high))
        if 4 < t[-1] / t[0] < 300:
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        if t[-1] / t[0] > 4:
            axes.xaxis.set_minor_formatter(NullFormatter())
        else:
            axes.xaxis.set_minor_formatter("{x:,g}")
        axes.xaxis.set_major_formatter("{x:,g}")
        axes.tick_params(axis="y", which="minor", left=False, labelleft=False)
        axes.legend(loc="lower right")
    return Plot(
        name,
        figure,
        "A probability plot. The dots assume no family, and a good fit runs through them. On these "
        "axes a Weibull is a straight line whose slope is its shape.",
        "Dots rising from left to right, with a line through them for each fitted family.",
    )


def decision_plot(
    records: Records,
    result: Plan,
    preventive_cost: float,
    failure_cost: float,
    name: str = "decision",
) -> Plot:
    """The cost of each replacement age under each fit, and the interval on the best one."""
    chosen = result.chosen
    finite = [age for age in (chosen.replace_at, *result.interval) if math.isfinite(age)]
    end = max(1.5 * max(finite, default=0), records.data.time.max())
    ages, tops = np.linspace(end / 300, end, 300), []
    with canvas(height=4.2) as (figure, axes):
        for each in result.candidates:
            policy = AgeReplacement(each.fit.lifetime, preventive_cost, failure_cost)
            draw_cost_curve(axes, policy, ages, label=each.family)
            tops.append(max(policy.cost_rate(end), policy.cost_rate(ages).min()))
        low, high = result.interval
        if math.isfinite(low):
            axes.axvspan(low, min(high, end), color=GREY, alpha=0.15, lw=0, label="interval")
        axes.set(xlabel=f"replacement {_age_label(records)}", ylabel="cost per unit of time")
        axes.set(xlim=(0, end), ylim=(0, 2 * max(tops)))
        axes.legend(loc="upper right")
    return Plot(
        name,
        figure,
        "The cost of each replacement age under each fitted family. A dot is an optimum, and the "
        "band is the confidence interval on the best age.",
        "A cost curve for each family, falling steeply at first, with any optimum marked.",
    )
