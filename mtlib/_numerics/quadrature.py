"""Adaptive quadrature over many intervals at once, each refined only as far as it needs."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mtlib._checks import Array

_TOLERANCE = 1e-13
_DEPTH = 48
_BLOCK = 4096
# An integrand that is only rounding noise would split without end.
_SPARE_PANELS = 8192


def _clenshaw_curtis(order: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]. They include both ends, so no kink can hide beside one."""
    angles = np.pi * np.arange(order + 1) / order
    degrees = np.arange(order + 1)
    moments = np.zeros(order + 1)
    moments[::2] = 1 / (1 - degrees[::2] ** 2.0)
    return (1 - np.cos(angles)) / 2, np.linalg.solve(np.cos(np.outer(degrees, angles)), moments)


_NODES, _FINE = _clenshaw_curtis(24)
_COARSE = _clenshaw_curtis(12)[1]


def integrate(
    integrand: Callable[[Array, Any], Array], low: Array, high: Array, floor: Any = 0.0
) -> Array:
    """Integrate from each `low` to its `high`.

    Args:
        integrand: Given points of shape (nodes, panels) and each panel's index into `low`.
        floor: The size of the sum that each integral is part of; errors are relative to it.
    """
    total = np.zeros(low.size)
    floor = np.broadcast_to(floor, low.shape)
    wanted = np.flatnonzero(high > low)
    for first in range(0, wanted.size, _BLOCK):
        owner = wanted[first : first + _BLOCK]
        left, width, allowed = low[owner], (high - low)[owner], None
        most_panels = 8 * owner.size + _SPARE_PANELS
        for depth in range(_DEPTH + 1):
            values = integrand(left + width * _NODES[:, None], owner) * width
            fine = _FINE @ values
            if allowed is None:
                allowed = _TOLERANCE * (np.abs(fine) + floor[owner])
            split = np.abs(fine - _COARSE @ values[::2]) > allowed
            if depth == _DEPTH or owner.size > most_panels:
                split[:] = False
            np.add.at(total, owner[~split], fine[~split])
            if not split.any():
                break
            half = width[split] / 2
            left = np.concatenate([left[split], left[split] + half])
            width, owner, allowed = (np.tile(x, 2) for x in (half, owner[split], allowed[split]))
    return total
