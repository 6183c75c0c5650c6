"""The log-likelihood of life data, at many parameter points at once."""

from typing import Any

import numpy as np

from mtlib._checks import Array
from mtlib.fitting.data import LifeData
from mtlib.fitting.families import Family

_BINS = 2048
_BATCH_CELLS = 2**21

Weighted = tuple[Array, Array]


def _merged(x: Array, weight: Array) -> Weighted:
    distinct, place = np.unique(x, return_inverse=True)
    return distinct, np.bincount(place, weight, distinct.size)


def _condensed(x: Array, weight: Array) -> tuple[Weighted, float]:
    """Two points for each narrow bin, with the bin's first three moments; and the bins' width.

    A sum of any smooth function over them is off by the fourth power of the width, so a million
    rows then cost no more to fit than four thousand.
    """
    if x.size <= 2 * _BINS or (width := float(np.ptp(x)) / _BINS) == 0:
        return _merged(x, weight), 0.0
    least = x.min()
    offset = (x - least) / width
    place = offset.astype(np.intp)
    offset -= place
    sums, term = [np.bincount(place, weight)], weight
    for _ in range(3):
        term = term * offset
        sums.append(np.bincount(place, term))
    used = np.flatnonzero(sums[0])
    total = sums[0][used]
    mean, second, third = (each[used] / total for each in sums[1:])
    variance = np.maximum(second - mean**2, 1e-18)
    lean = np.clip((third - 3 * mean * second + 2 * mean**3) / (2 * variance), -0.5, 0.5)
    reach = np.sqrt(lean**2 + variance)
    nodes = used + mean + lean + np.array([[-1], [1]]) * reach
    shares = (1 + np.array([[1], [-1]]) * lean / reach) / 2
    return (least + width * nodes.ravel(), (total * shares).ravel()), width


class Likelihood:
    """The log-likelihood as a function of sharpness and offset, up to `constant`.

    Attributes:
        centre: The mean log age of the failures, from which every log age is measured.
        bin_width: In log age; 0 if no rows were condensed.
    """

    def __init__(self, family: Family, data: LifeData, condense: bool = True) -> None:
        self.family = family
        counted = data.count > 0
        exact = counted & (data.upper == data.time)
        running = counted & ~data.failed
        spans = counted & data.failed & ~exact
        late = counted & (data.entry > 0)

        def log_ages(ages: Array, rows: Any) -> Weighted:
            index = np.flatnonzero(rows)
            return np.log(ages[index]), data.count[index]

        groups = [
            log_ages(data.time, exact),
            log_ages(data.time, running),
            log_ages(data.entry, late),
        ]
        with np.errstate(divide="ignore"):
            ends = np.log([data.time[spans], data.upper[spans]])
        ends, place = np.unique(ends, axis=1, return_inverse=True)
        self._span_counts = np.bincount(place.ravel(), data.count[spans], ends.shape[1])

        reduced = [_condensed(*group) if condense else (_merged(*group), 0.0) for group in groups]
        self.bin_width = max(width for _, width in reduced)
        (exact_x, exact_counts), *_ = groups = [group for group, _ in reduced]
        self.constant = -float(exact_x @ exact_counts)
        seen = np.concatenate([exact_x, ends[1]])
        self.centre = float(np.average(seen, weights=np.r_[exact_counts, self._span_counts]))
        self._exact, self._running, self._late = ((x - self.centre, n) for x, n in groups)
        self._span_ends = ends - self.centre

    def start(self) -> Array:
        """A first (log a, b): the spread of the log ages, and the share that has failed."""
        failures = np.concatenate([self._exact[0], self._span_ends[1]])
        later = self._running[0][self._running[0] > 0]
        spread = np.ptp(np.concatenate([failures, later])) / 3 or 1.0
        failed = self._exact[1].sum() + self._span_counts.sum()
        return np.array([-np.log(spread), np.log1p(self._running[1].sum() / failed) / 2])

    def __call__(self, a: Array, b: Array) -> Array:
        """The value at each point of two flat arrays; −inf where it cannot be computed."""
        rows = sum(x.size for x, _ in (self._exact, self._running, self._late))
        batch = max(1, _BATCH_CELLS // (rows + self._span_ends.size))
        with np.errstate(all="ignore"):
            values = np.concatenate(
                [
                    self._at(a[first : first + batch, None], b[first : first + batch, None])
                    for first in range(0, a.size, batch)
                ]
            )
        return np.where(np.isfinite(values) & (a > 0), values, -np.inf)

    def _at(self, a: Array, b: Array) -> Array:
        level = self.family.level
        total = self.family.log_density(a, b, self._exact[0]) @ self._exact[1]
        for (x, counts), sign in (self._running, -1), (self._late, 1):
            if x.size:
                total += sign * (level(a, b, x) @ counts)
        if self._span_counts.size:
            before, after = (level(a, b, x) for x in self._span_ends)
            total += (np.log(-np.expm1(before - after)) - before) @ self._span_counts
        return total
