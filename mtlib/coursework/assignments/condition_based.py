"""The assignment on replacement by measured wear."""

import math

import numpy as np

import mtlib as mt
from mtlib.book.questions import Mistake, Problem, Question


def assignment(generator: np.random.Generator) -> Problem:
    """One student's numbers, and the questions with their answers."""
    alpha = round(generator.uniform(1.3, 2.2), 2)
    theta = round(generator.uniform(0.5, 3), 2)
    beta = round(alpha * generator.uniform(1.8, 3), 2)
    phi = round(generator.uniform(2, 9), 1)
    cost, penalty = float(generator.integers(2, 6)), float(generator.integers(25, 90))
    level = mt.Weibull(beta, phi ** (1 / beta))
    handbook = round(float(level.quantile(generator.uniform(0.25, 0.45))), 2)

    wear, phi_as_scale = mt.WeibullWear(alpha, theta), mt.Weibull(beta, phi)
    policy = mt.ConditionBasedReplacement(wear, level, cost, penalty)
    best = policy.optimum()
    on_the_clock = mt.Weibull(beta / alpha, wear.time_to(level.scale))
    implied = cost * (mt.implied_cost_ratio(on_the_clock, wear.time_to(handbook)) - 1)
    as_time = "That treats wear as time, as if α were 1."

    return Problem(
        title="A brake lining with a wear gauge",
        story="A lining takes on average `y**wear_shape / wear_rate` months to wear to the level "
        "y. It has failed by the level y with the chance "
        "`1 - exp(-y**failure_shape / failure_phi)`. A replacement costs `replacement_cost`, and a "
        "failure costs `failure_penalty` more.",
        given={
            "wear_shape": alpha,
            "wear_rate": theta,
            "failure_shape": beta,
            "failure_phi": phi,
            "replacement_cost": cost,
            "failure_penalty": penalty,
            "handbook_level": handbook,
        },
        questions=[
            Question(
                name="level",
                prompt="At what wear level should the lining be replaced?",
                answer=best.replace_at,
                hint="Solve equation (11), or use ConditionBasedReplacement.",
                mistakes=[
                    Mistake(
                        mt.ConditionBasedReplacement(wear, phi_as_scale, cost, penalty)
                        .optimum()
                        .replace_at,
                        "φ divides y to the power β: it is not the scale.",
                    ),
                    Mistake(
                        mt.AgeReplacement(level, cost, cost + penalty).optimum().replace_at, as_time
                    ),
                ],
            ),
            Question(
                name="monthly_cost",
                prompt="What does that policy cost a month, in the long run?",
                answer=best.cost_rate,
                hint="Put the best level into equation (9) or (13).",
                mistakes=[
                    Mistake(policy.cost_rate(math.inf), "That is the cost of running to failure.")
                ],
            ),
            Question(
                name="implied_penalty",
                prompt="The maker's handbook says to replace at the wear `handbook_level`. For "
                "what penalty on a failure, in place of `failure_penalty`, is that the best level?",
                answer=implied,
                hint="Work out the left side of equation (11) at that level, and solve for K.",
                mistakes=[
                    Mistake(implied + cost, "That is a failure's whole cost. Give the penalty."),
                    Mistake(cost * (mt.implied_cost_ratio(level, handbook) - 1), as_time),
                ],
            ),
        ],
    )
