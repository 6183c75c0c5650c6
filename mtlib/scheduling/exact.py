"""The least-cost schedule, by dynamic programming in O(n²) time and O(n) memory."""

import numpy as np

from mtlib._checks import Array
from mtlib.scheduling.model import (
    NOTHING,
    OVERHAUL,
    SERVICE,
    OverhaulProblem,
    Schedule,
    first_least,
)

_BLOCK_CELLS = 2**15


def _best_cycles(problem: OverhaulProblem, serviceable: int) -> tuple[Array, list[int]]:
    """From an overhaul to a visit s periods later: the least cost, and the visit before it.

    The cost leaves out the price of that last visit. Only periods up to `serviceable` may have a
    service.
    """
    periods = problem.periods
    arriving, previous = np.zeros(periods + 1), [0] * (periods + 1)
    leaving = np.zeros(periods + 1)
    block = max(1, _BLOCK_CELLS // (serviceable + 1))
    for first in range(1, periods + 1, block):
        ends = np.arange(first, min(first + block, periods + 1), dtype=float)[:, None]
        starts = np.arange(min(ends[-1, 0], serviceable + 1))
        running = problem._running_cost(starts, np.maximum(ends, starts))
        for end, row in enumerate(running, start=first):
            options = min(end, serviceable + 1)
            costs = leaving[:options] + row[:options]
            previous[end] = first_least(costs)
            arriving[end] = costs[previous[end]]
            leaving[end] = arriving[end] + problem.service_cost
    return arriving, previous


def exact_schedule(problem: OverhaulProblem) -> Schedule:
    """The schedule of least cost.

    Where several tie, it takes the shortest last cycle, then the shortest cycle before that, and so
    on back; within a cycle, working backwards, it makes each visit as early as it can be.
    """
    periods = problem.periods
    if problem.overhaul_rule == "free":
        serviceable, shortest_cycle = periods, 1
    else:
        serviceable = int(np.count_nonzero(~problem._forces_overhaul[1:]))
        shortest_cycle = serviceable + 1
    arriving, previous = _best_cycles(problem, serviceable)
    lengths = np.arange(periods + 1)
    to_overhaul = np.where(lengths >= shortest_cycle, arriving + problem.overhaul_cost, np.inf)
    to_service = np.where(lengths <= serviceable, arriving + problem.service_cost, np.inf)
    # The plan's last cycle may end either way.
    to_end = np.minimum(to_overhaul, to_service)

    renewed, cycle = np.zeros(periods + 1), [0] * (periods + 1)
    for period in range(1, periods + 1):
        closing = to_end if period == periods else to_overhaul
        costs = renewed[period - 1 :: -1] + closing[1 : period + 1]
        cycle[period] = first_least(costs) + 1
        renewed[period] = costs[cycle[period] - 1]

    actions, period = [NOTHING] * periods, periods
    while period:
        length = cycle[period]
        ends_in_service = period == periods and to_service[length] <= to_overhaul[length]
        actions[period - 1] = SERVICE if ends_in_service else OVERHAUL
        period -= length
        while length := previous[length]:
            actions[period + length - 1] = SERVICE
    return problem.evaluate(actions)
