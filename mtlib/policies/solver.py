"""The age that minimises a criterion over all ages, for every unit of a fleet."""

import math
from typing import Any

import numpy as np

from mtlib._checks import Array
from mtlib._numerics.roots import LARGEST_AGE, SMALLEST_AGE, rising_root
from mtlib.lifetimes.base import SingleRise
from mtlib.lifetimes.tabulated import mesh
from mtlib.policies.criteria import Criterion

# Units are solved in blocks, which keeps the work in the cache and the memory flat.
_NEWTON_BLOCK = 16_384
_SCAN_NODES = 40_000
# The scan cuts each stretch that could hold the optimum into this many pieces, this many times.
_PIECES, _REFINEMENTS = 4, 3


def best_local_minimum(criterion: Criterion, shape: tuple[int, ...]) -> Array:
    """The finite age with the least objective among the local minima; infinite if there is none."""
    flat = criterion.flatten(shape)
    if isinstance(criterion.life, SingleRise):
        solve, block = _by_newton, _NEWTON_BLOCK
    else:
        solve, block = _by_scan, 1 + _SCAN_NODES // (200 + 3 * len(flat.life._kinks()))
    ages = np.full(math.prod(shape), np.inf)
    solvable = np.flatnonzero(np.isfinite(flat.target()))
    for first in range(0, solvable.size, block):
        units = solvable[first : first + block]
        ages[units] = solve(flat.take(units))
    return ages.reshape(shape)


def _by_newton(criterion: Criterion) -> Array:
    """The one crossing of a condition that rises over one known span."""
    life: Any = criterion.life
    target = criterion.target()
    low, high = criterion.rising_span(life)
    low = np.maximum(low, np.full(target.shape, SMALLEST_AGE))
    high = np.minimum(np.minimum(high, life._rough_age(criterion.last_level())), LARGEST_AGE)
    high = np.maximum(high, low)
    crosses = np.flatnonzero((high > low) & ~(criterion.condition(high)[0] <= target))
    crossing = criterion.take(crosses)

    def condition(t: Array, index: Any) -> tuple[Array, Array]:
        units: Any = crossing.take(index)
        value, hazard, constant, factor = units.condition(t)
        return value, constant + factor * units.life._hazard_elasticity(t, hazard)

    ages = np.full(target.shape, np.inf)
    target = target[crosses]
    start = crossing.life._rough_age(np.minimum(target, 2))
    ages[crosses] = rising_root(condition, target, low[crosses], high[crosses], start)
    return ages


def _scan_ages(criterion: Criterion) -> Array:
    """The lifetime's mesh, with both sides of every kink, carried on to the last useful age."""
    life, units = criterion.life, criterion.planned.size
    ages = mesh(life, units)
    sides = [
        np.broadcast_to(np.nextafter(kink, side), units)
        for kink in life._kinks()
        for side in (0, np.inf)
    ]
    last = np.max(np.where(ages < LARGEST_AGE, ages, 0), axis=0)
    further = np.minimum(last * 2.0 ** np.arange(1, 64)[:, None], LARGEST_AGE)
    further = np.where(life._cumulative_hazard(further / 2) < criterion.last_level(), further, last)
    ages = np.vstack([np.full(units, SMALLEST_AGE), ages, further, *sides])
    return np.sort(np.maximum(ages, SMALLEST_AGE), axis=0)


def _slope_sign(criterion: Criterion, t: Array) -> Array:
    """Negative where the objective falls, and kept within ±1 for the root finder."""
    value, target = criterion.condition(t)[0], criterion.target()
    sign = np.nan_to_num((value - target) / (np.abs(value) + target), nan=1.0)
    return np.where(t > SMALLEST_AGE, sign, -1.0)


def _least_by_unit(unit: Any, values: Array, units: int) -> Array:
    least = np.full(units, np.inf)
    np.fmin.at(least, unit, values)
    return least


def _promising_stretches(criterion: Criterion) -> tuple[Any, Array, Array]:
    """Short stretches (unit, from, to), outside which the objective provably cannot be least."""
    units = criterion.planned.size
    ages, unit = _scan_ages(criterion), np.arange(units)
    best = np.full(units, np.inf)
    for refinement in range(_REFINEMENTS + 1):
        some = criterion.take(unit)
        rising, falling = some.parts(ages)
        values = some.combine(rising, falling)
        best = np.fmin(best, _least_by_unit(unit, np.fmin.reduce(values, axis=0), units))
        floor = some.combine(rising[:-1], falling[1:])
        alive = ~(floor > best[unit] + 1e-12 * np.abs(best[unit])) & (ages[1:] > ages[:-1])
        unit = np.broadcast_to(unit, alive.shape)[alive]
        low, high = ages[:-1][alive], ages[1:][alive]
        if refinement < _REFINEMENTS:
            ages = np.clip(np.geomspace(low, high, _PIECES + 1), low, high)
    return unit, low, high


def _by_scan(criterion: Criterion) -> Array:
    """Every upward crossing of the condition in a promising stretch, and then the best of them."""
    from scipy.optimize.elementwise import find_root  # Slow to import, and seldom needed.

    unit, low, high = _promising_stretches(criterion)
    signs = _slope_sign(criterion.take(unit), np.stack([low, high]))
    turns = (signs[0] < 0) & (signs[1] >= 0)
    unit, low, high = unit[turns], low[turns], high[turns]
    ages = np.full(criterion.planned.size, np.inf)
    if not unit.size:
        return ages
    found = find_root(
        lambda t, index: _slope_sign(criterion.take(index.astype(int)), t),
        (low, high),
        args=(unit,),
        tolerances={"xatol": 0, "fatol": 0},
    )
    # At a jump in the hazard the bracket closes on the jump, and its left end is the cheaper.
    roots = np.where(np.abs(found.f_x) < 1e-6, found.x, found.bracket[0])
    values = criterion.take(unit).objective(roots)
    best = values == _least_by_unit(unit, values, ages.size)[unit]
    np.minimum.at(ages, unit[best], roots[best])
    return ages
