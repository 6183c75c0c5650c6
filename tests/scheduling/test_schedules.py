import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtlib as mt
from tests.support import close

PARTS = [mt.Component(0.08, 0.8, 4e5), mt.Component(0.05, 0.4, 9e5)]
PROBLEM = mt.OverhaulProblem(
    PARTS, periods=14, target=0.9, improvement=0.6, service_cost=1e5, overhaul_cost=3e6, penalty=1e5
)
every_variant = pytest.mark.parametrize(
    "problem",
    [
        replace(PROBLEM, overhaul_rule=rule, repair_clock=clock)
        for rule in ("threshold", "free")
        for clock in ("virtual", "calendar")
    ],
    ids=lambda problem: f"{problem.overhaul_rule}-{problem.repair_clock}",
)


def cost_by_hand(problem, actions):
    """The paper's recursion, visit by visit."""
    rate = sum(c.rate * (c.effect if problem.weighted else 1) for c in problem.components)
    carried = last = total = 0
    for period, action in enumerate(actions, start=1):
        if not action:
            continue
        now = period * problem.period_length
        before = carried + now - last
        start, end = (carried, before) if problem.repair_clock == "virtual" else (last, now)
        for c in problem.components:
            total += c.repair_cost * (
                (c.rate * end) ** problem.shape - (c.rate * start) ** problem.shape
            )
        shortfall = problem.target - math.exp(-((rate * before) ** problem.shape))
        total += max(shortfall, 0) / problem.tolerance * problem.penalty
        carried += (1 - problem.improvement) * (now - last)
        if problem.overhaul_rule == "threshold":
            line = problem.target + 0.1 * (1 - problem.target)
            action = 2 if math.exp(-((rate * carried) ** problem.shape)) < line else 1
        total += problem.overhaul_cost if action == 2 else problem.service_cost
        carried, last = (0 if action == 2 else carried), now
    return total


problems = st.builds(
    mt.OverhaulProblem,
    st.lists(
        st.builds(mt.Component, st.floats(0.01, 0.2), st.floats(0, 1), st.floats(0, 100)),
        min_size=1,
        max_size=3,
    ),
    periods=st.integers(1, 7),
    target=st.floats(0.6, 0.97),
    improvement=st.floats(0, 1),
    service_cost=st.floats(0, 3),
    overhaul_cost=st.floats(0, 20),
    penalty=st.floats(0, 1),
    weighted=st.booleans(),
    overhaul_rule=st.sampled_from(["threshold", "free"]),
    repair_clock=st.sampled_from(["virtual", "calendar"]),
    shape=st.floats(0.7, 3.5),
    period_length=st.floats(0.5, 2),
)


def least_by_brute_force(problem):
    genes = range(2 if problem.overhaul_rule == "threshold" else 3)
    schedules = itertools.product(genes, repeat=problem.periods)
    return min(cost_by_hand(problem, each) for each in schedules if each[-1])


@given(problems)
def test_the_exact_solver_matches_brute_force(problem):
    best = mt.exact_schedule(problem)
    assert best.cost == pytest.approx(least_by_brute_force(problem), rel=1e-10)
    assert best.cost == pytest.approx(cost_by_hand(problem, best.actions), rel=1e-10)


def test_brute_force_over_several_overhaul_cycles():
    problem = replace(PROBLEM, weighted=False, improvement=0.5)
    best = mt.exact_schedule(problem)
    assert len(best.overhauls) >= 2
    assert best.cost == close(least_by_brute_force(problem))


def test_a_finer_grid_of_periods_never_costs_more():
    coarse = replace(PROBLEM, overhaul_rule="free")
    fine = replace(coarse, periods=14 * 40, period_length=1 / 40)
    best = mt.exact_schedule(fine)
    assert best.cost <= mt.exact_schedule(coarse).cost
    assert best.cost == close(cost_by_hand(fine, best.actions))


@every_variant
def test_the_genetic_algorithm_is_seeded_and_never_beats_the_optimum(problem):
    search = mt.genetic_schedule(problem, 61, 40, seed=3)
    assert search.schedule.actions == mt.genetic_schedule(problem, 61, 40, seed=3).schedule.actions
    assert (np.diff(search.best_costs) <= 0).all()
    assert search.best_costs[-1] == close(cost_by_hand(problem, search.schedule.actions))
    assert search.schedule.cost >= mt.exact_schedule(problem).cost * (1 - 1e-12)


@every_variant
def test_the_simulation_matches_the_formulas(problem):
    best = mt.exact_schedule(problem)
    simulated = mt.simulate_schedule(problem, best, seed=1)
    for name, estimate in vars(simulated).items():
        assert np.all(np.abs(estimate.value - getattr(best, name)) < 4 * estimate.standard_error)
        assert np.all(estimate.standard_error < 0.01 * estimate.value)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda: replace(PROBLEM, target=1.2), "target must be greater than 0 and less than 1"),
        (lambda: replace(PROBLEM, components=[]), "components must hold at least one"),
        (
            lambda: replace(PROBLEM, improvement=-0.1),
            "improvement must be at least 0 and at most 1",
        ),
        (lambda: replace(PROBLEM, periods=10**6), "periods .* at most 40,000"),
        (lambda: replace(PROBLEM, periods=2.5), "periods must be a whole number"),
        (lambda: replace(PROBLEM, repair_clock="wall"), "repair_clock must be one of"),
        (lambda: mt.Component(0.1, 2), "effect must be at least 0 and at most 1"),
        (lambda: PROBLEM.evaluate([0] * 14), "a visit in the last period"),
        (lambda: PROBLEM.evaluate([2] * 14), "overhaul in period 1"),
        (lambda: mt.genetic_schedule(PROBLEM, 10**7), "population .* at most 100,000"),
        (lambda: mt.genetic_schedule(PROBLEM, 10**5, 10**5), "generations at most"),
        (lambda: mt.simulate_schedule(PROBLEM, mt.exact_schedule(PROBLEM), 10**8), "runs"),
    ],
)
def test_bad_input_is_named(act, message):
    with pytest.raises(ValueError, match=message):
        act()
