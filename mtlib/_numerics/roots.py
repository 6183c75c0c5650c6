"""Bracketed Newton steps in log time, so that no result depends on the unit of time.

`scipy.optimize.elementwise.find_root` serves where no slope is known. Where one is, this takes a
third of the evaluations and none of that function's two milliseconds of set-up.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mtlib._checks import Array

SMALLEST_AGE, LARGEST_AGE = 1e-300, 1e300

# One more Newton step squares the residual, and that step is always taken.
_RESIDUAL = 1e-7
_NEWTON_STEPS = 40
# Enough to halve the whole range of doubles down to neighbouring values.
_BISECTIONS = 64


def rising_root(
    function: Callable[[Array, Any], tuple[Array, Array]],
    target: Array,
    low: Array,
    high: Array,
    start: Array,
) -> Array:
    """Solve g(t) = target > 0, for a rising g that crosses it between `low` and `high`.

    Args:
        function: Given ages and the indices of their problems, returns g and t·g′(t).
    """
    root = np.empty(target.shape)
    active: Array = np.arange(target.size)
    t = np.minimum(np.maximum(start, low), high)
    for step in range(_NEWTON_STEPS + _BISECTIONS):
        if not active.size:
            return root
        value, slope = function(t, active)
        residual = np.log(np.maximum(value, 0) / target)
        below = residual < 0
        low, high = np.where(below, t, low), np.where(below, high, t)
        newton = t * np.exp(-residual * value / slope)
        usable = (newton >= low) & (newton <= high) & (step < _NEWTON_STEPS)
        t = np.where(usable, newton, np.sqrt(low) * np.sqrt(high))
        done = (usable & (np.abs(residual) < _RESIDUAL)) | (high <= low * (1 + 1e-15))
        if done.any():
            root[active[done]] = t[done]
            active, t, low, high, target = (each[~done] for each in (active, t, low, high, target))
    root[active] = t
    return root
