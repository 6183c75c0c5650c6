"""The assignment on scheduling services and overhauls."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

import mtlib as mt
from mtlib.book.questions import Mistake, Problem, Question


def assignment(generator: np.random.Generator) -> Problem:
    """One student's numbers, and the questions with their answers."""
    rates = np.round(generator.uniform(0.025, 0.05, 3), 3).tolist()
    effects = generator.permutation([1.0, 0.8, 0.4]).tolist()
    repair_costs = (10.0 * generator.integers(5, 30, 3)).tolist()
    settings: dict[str, Any] = {
        "periods": int(generator.integers(22, 31)),
        "target": round(generator.uniform(0.88, 0.92), 2),
        "improvement": round(generator.uniform(0.6, 0.72), 2),
        "service_cost": float(generator.integers(5, 16)),
        "overhaul_cost": 10.0 * generator.integers(20, 50),
        "penalty": 1000.0,
    }
    parts = list(map(mt.Component, rates, effects, repair_costs))
    tram = mt.OverhaulProblem(parts, **settings, overhaul_rule="free")
    years, kept = tram.periods, 1 - settings["improvement"]
    unweighted = replace(tram, weighted=False)
    oldest, oldest_unweighted = (
        math.sqrt(-math.log(x.target)) / x.rate for x in (tram, unweighted)
    )
    weigh = "Weight each rate by its failure effect."
    share = "A service removes the share y, and leaves 1 − y."

    def least_cost(**changes: Any) -> float:
        return mt.exact_schedule(replace(tram, **changes)).cost

    return Problem(
        title="A tram over its life",
        story="A tram has three subsystems, with the yearly `rates`, failure `effects` and "
        "`repair_costs` below, and Weibull shape 2. It is planned for `periods` years under the "
        "chapter's Proposed model, with a tolerance of 0.001. Repairs follow the virtual age.",
        given={"rates": rates, "effects": effects, "repair_costs": repair_costs, **settings},
        questions=[
            Question(
                name="reliability",
                prompt="With services in years 4, 7 and 9, what is the reliability just before the "
                "third? Give four decimals.",
                answer=tram.reliability(7 * kept + 2),
                tolerance=0.001,
                hint="The age is what earlier services left, plus the whole of the last gap.",
                mistakes=[
                    Mistake(
                        tram.reliability(9 * kept),
                        "That is the reliability just after the service, not before it.",
                    ),
                    Mistake(unweighted.reliability(7 * kept + 2), weigh),
                    Mistake(tram.reliability(7 * (1 - kept) + 2), share),
                ],
            ),
            Question(
                name="least_cost",
                prompt="If the planner may overhaul at any visit, what is the least whole cost?",
                answer=least_cost(),
                hint="Give exact_schedule an OverhaulProblem with the free overhaul rule.",
                mistakes=[
                    Mistake(
                        least_cost(overhaul_rule="threshold"), "That is under the threshold rule."
                    ),
                    Mistake(
                        least_cost(repair_clock="calendar"),
                        "That counts repairs on the calendar clock.",
                    ),
                ],
            ),
            Question(
                name="least_improvement",
                prompt="A depot offers a better service, once every year, and no overhaul at all. "
                "What is the least improvement, as a fraction, with which the tram would hold its "
                "`target` for all of the `periods` years?",
                answer=1 - (oldest - 1) / (years - 1),
                tolerance=0.001,
                hint="Find the virtual age at which the target is just met, and the greatest age "
                "that the tram reaches.",
                mistakes=[
                    Mistake(1 - oldest / years, "The target must hold just before each service."),
                    Mistake(1 - (oldest_unweighted - 1) / (years - 1), weigh),
                    Mistake((oldest - 1) / (years - 1), share),
                ],
            ),
        ],
    )
