"""nbval ignores pictures, so figures are tested through what they plot."""

from itertools import combinations

import numpy as np
import pytest
from scipy import integrate, special, stats

from mtlib import catalogue
from mtlib.papers import (
    changing_environment,
    condition_based,
    environment_maintenance,
    overhaul_schedule,
    tradeoff_life,
)
from tests.support import close

NUMBERED = [make for name in catalogue.PAPERS for make in catalogue.paper(name).figures]
ADDED = [
    changing_environment.figures.hazards,
    changing_environment.figures.cost_curves,
    changing_environment.figures.optimum_map,
    tradeoff_life.figures.stationary_curves,
    condition_based.figures.wear_paths,
    overhaul_schedule.figures.rules,
]


def curves(plot, panel=0):
    return [
        each.get_xydata().T for each in plot.figure.axes[panel].lines if len(each.get_xdata()) > 5
    ]


def dots(plot, panel=0):
    return np.array(
        [x.get_xydata()[0] for x in plot.figure.axes[panel].lines if len(x.get_xdata()) == 1]
    )


@pytest.mark.parametrize(
    "make", NUMBERED + ADDED, ids=lambda f: f"{f.__module__.split('.')[2]}.{f.__name__}"
)
def test_a_figure_is_labelled_and_legible(make):
    plot = make()
    assert plot.caption
    assert plot.alt
    plot.figure.draw_without_rendering()
    panels = [axes for axes in plot.figure.axes if axes.axison]
    assert not panels or panels[-1].get_xlabel()
    for axes in plot.figure.axes:
        assert axes.get_ylabel() or not axes.axison or not len(axes.get_yticks())
        named = [line for line in axes.lines if not line.get_label().startswith("_")]
        assert len({(line.get_linestyle(), line.get_marker()) for line in named}) == len(named)
        labels = [each for each in axes.texts if each.get_text()] + [axes.get_legend()]
        boxes = [each.get_window_extent() for each in labels if each]
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_reproduce_writes_every_figure_and_table(command, tmp_path):
    assert command("reproduce", "--out", tmp_path)[0] == 0
    wanted = dict(zip(catalogue.PAPERS, [(0, 4), (4, 2), (7, 0), (8, 4), (6, 2)], strict=True))
    for name, (figures, tables) in wanted.items():
        files = {f"figure_{n + 1}.{kind}" for n in range(figures) for kind in ("png", "pdf")}
        files |= {f"table_{n + 1}.{kind}" for n in range(tables) for kind in ("csv", "tex")}
        assert {path.name for path in (tmp_path / name).iterdir()} == files
    assert all(path.read_bytes().isascii() for path in tmp_path.rglob("*.tex"))
    assert len((tmp_path / "ledger.csv").read_text("utf-8").splitlines()) == 273


def test_tradeoff_figures():
    figures = tradeoff_life.figures
    t, reliability = curves(figures.figure_1())[0]
    assert reliability == close(np.exp(-((t / 1000) ** 2)))
    (shape, over_mean), (_, over_scale), (_, failed) = curves(figures.figure_2())
    assert over_scale == close(shape ** (-1 / shape))
    assert over_mean == close(over_scale / special.gamma(1 + 1 / shape))
    assert failed == close(1 - np.exp(-1 / shape))
    weibull, lognormal = figures.figure_3(), figures.figure_4()
    for k, (shape, failed), (_, age) in zip(
        (0.75, 1, 1.5, 2), curves(weibull), curves(weibull, 1), strict=True
    ):
        assert failed == close(1 - np.exp(-1 / (k * shape)))
        assert age == close((k * shape) ** (-1 / shape))
    for k, (sigma, failed), (_, age) in zip(
        (0.5, 1, 2, 5), curves(lognormal), curves(lognormal, 1), strict=True
    ):
        life = stats.lognorm(sigma)
        assert failed == close(life.cdf(age))
        assert k * age * life.pdf(age) / life.sf(age) == close(1)


def test_wear_figures():
    figures = condition_based.figures
    for t, (y, density) in zip((1, 2, 4), curves(figures.figure_1()), strict=True):
        assert density == close(2 * y / (1.5 * t) * np.exp(-(y**2) / (1.5 * t)))
    for y, (t, density) in zip((1, 1.5, 2), curves(figures.figure_2()), strict=True):
        assert density == close(stats.invgamma(1, scale=y**2 / 1.5).pdf(t))
    for shape, (t, mean) in zip((0.5, 1, 2), curves(figures.figure_3()), strict=True):
        assert mean == close(t ** (1 / shape) * special.gamma(1 + 1 / shape))
    for rate, (t, mean) in zip((0.5, 1, 2), curves(figures.figure_4()), strict=True):
        assert mean == close((rate * t) ** (1 / 3) * special.gamma(4 / 3))


@pytest.mark.parametrize(
    ("number", "cases", "optima"),
    [
        (5, [(0.5, 3.6, 1), (1, 3.6, 1), (2, 3.6, 1)], 3),
        (6, [(2, 3.6, 1), (2, 2.6, 1), (2, 1.6, 1)], 2),
        (7, [(2, 3.6, 0.5), (2, 3.6, 1), (2, 3.6, 1.5)], 3),
    ],
)
def test_condition_based_cost_figures(number, cases, optima):
    plot = getattr(condition_based.figures, f"figure_{number}")()
    for (alpha, beta, phi), (levels, costs) in zip(cases, curves(plot), strict=True):
        life, r = stats.weibull_min(beta, scale=phi ** (1 / beta)), levels[300]
        length = integrate.quad(life.sf, 0, r, weight="alg", wvar=(alpha - 1, 0))[0] * alpha / 1.5
        assert costs[300] == close((1 + 10 * life.cdf(r)) / length, 1e-7)
    assert dots(plot)[:, 1] == close([costs.min() for _, costs in curves(plot)[:optima]], 1e-4)


def test_the_papers_own_wear_process_drifts_below_its_formula():
    rate = condition_based.audit.running_cost_rate
    assert rate(False, 10**6, 0)[-1] == close(10.8227, 0.01)
    early, late = np.median([rate(True, 10**5, seed)[[99, -1]] for seed in range(15)], axis=0)
    assert late < 0.6 * early < 0.3 * 10.8227


def test_overhaul_figures_pass_through_table_4():
    figures, audit = overhaul_schedule.figures, overhaul_schedule.audit
    teeth = [*curves(figures.figure_6()), curves(figures.figure_5())[0]]
    lows = curves(figures.figure_8())
    for n, model in (0, "component"), (1, "proposed"), (2, "proposed"):
        (t, reliability), (years, found) = teeth[n], lows[min(n, 1)]
        printed = [audit.printed(f"table4/{model}/year={year:.0f}") for year in years]
        assert found == pytest.approx(printed, abs=5e-4)
        assert [reliability[t == year].min() for year in years] == close(found)
    for panel, model in enumerate(audit.MODELS):
        costs = curves(figures.figure_7(), panel)[0][1]
        assert (
            costs[0] > costs[-1] == close(audit.printed(f"table3/{model}/cost_with_penalty"), 1e-4)
        )
    t, reliability = curves(figures.figure_2())[0]
    assert reliability[t == 14].max() == close(np.exp(-((0.04 * 7) ** 2)))
    assert reliability[t == 16].max() == 1


def test_the_chromosome_stands_for_the_time_line():
    genes = [x.get_text() for x in overhaul_schedule.diagrams.figure_3().figure.axes[0].texts]
    assert "".join(filter(str.isdigit, genes)) == "00001001000100001"
    assert list(overhaul_schedule.diagrams.figure_1().figure.axes[0].lines[0].get_xdata()) == [
        5,
        8,
        12,
        17,
    ]


def test_environment_figures():
    def normal(t):
        return 0.025 * (t / 100) ** 1.5

    def severe(t):
        return 1.6 * normal(1.6 * t)

    just_after = {
        (1, 0, 40): 0.4 * severe(40),
        (1, 1, 40): severe(16),
        (2, 0, 40): 0.4 * severe(40) + 0.6 * normal(40),
        (2, 1, 40): severe(31),
        (3, 0, 40): 0.4 * severe(40) + 0.6 * normal(40),
        (4, 0, 40): 0.4 * (severe(40) - 0.6 * (severe(20) - normal(20))) + 0.6 * normal(40),
        (5, 0, 40): severe(31),
        (6, 0, 40): severe(0.4 * 35.5 + 0.6 * 25),
    }
    for (number, panel, time), wanted in just_after.items():
        t, hazard = curves(getattr(environment_maintenance.figures, f"figure_{number}")(), panel)[0]
        assert hazard[t == time] == close([wanted])
