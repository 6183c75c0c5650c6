"""The assignment on the trade-off life. Copy this file to write one of your own.

`assignment` is called once for each student, and must take all its chance from `generator`. The
story and the prompts are Markdown. A question is worth one point, and its tolerance is 0.5% of its
answer, unless it says otherwise. One that asks for a percentage has a name that ends in `percent`.
"""

import numpy as np
from scipy.optimize import brentq

import mtlib as mt
from mtlib.book.questions import Mistake, Problem, Question


def assignment(generator: np.random.Generator) -> Problem:
    """One student's numbers, and the questions with their answers."""
    shape = round(generator.uniform(1.6, 4.5), 2)
    scale = 10.0 * generator.integers(80, 900)
    weight = round(generator.uniform(1.3, 3), 2)
    true_ratio = float(generator.integers(20, 45))
    allowance = round(generator.uniform(2, 8), 1)

    life = mt.Weibull(shape, scale)
    age = mt.tradeoff_life(life, weight)
    ratio = mt.implied_cost_ratio(life, age)
    policy = mt.AgeReplacement(life, 1, true_ratio)
    best = policy.optimum()
    best_weight = 1 / (best.replace_at * life.hazard(best.replace_at))

    def overspent(k: float) -> float:
        return policy.cost_rate(mt.tradeoff_life(life, k)) / best.cost_rate - 1 - allowance / 100

    return Problem(
        title="A seal whose failure nobody can price",
        story="A seal has a Weibull lifetime with the given `shape` and `scale` (hours). The plant "
        "counts each hour lived by a seal that fails in service as `weight` times as great a loss "
        "as an hour of life thrown away by replacing a seal early.",
        given={
            "shape": shape,
            "scale": scale,
            "weight": weight,
            "true_ratio": true_ratio,
            "allowance": allowance,
        },
        questions=[
            Question(
                name="age",
                prompt="What is the weighted trade-off life, in hours?",
                answer=age,
                points=1,
                tolerance=0.005,
                hint="Solve k·B·h(B) = 1.",
                mistakes=[
                    Mistake(mt.tradeoff_life(life), "That is the age with the weight left out."),
                    Mistake(
                        mt.tradeoff_life(life, 1 / weight),
                        "The weight belongs on area (a), not on (c).",
                    ),
                ],
            ),
            Question(
                name="ratio",
                prompt="What long-run cost ratio does that age imply?",
                answer=ratio,
                hint="Solve h(B)·L(B) − F(B) = 1/(r − 1) for r.",
                mistakes=[
                    Mistake(
                        1
                        + 1 / (1 / (ratio - 1) + life.cdf(age) - life.cdf(mt.tradeoff_life(life))),
                        "That is the paper's slip: F belongs at this B.",
                    ),
                    Mistake(ratio - 1, "That is r − 1."),
                    Mistake(weight + 1, "That is the one-cycle ratio. Use the long-run condition."),
                ],
            ),
            Question(
                name="least_weight",
                prompt="An audit finds that a failure really costs `true_ratio` planned "
                "replacements. The plant will keep its rule, but raise the weight. What is the "
                "least weight at which the long-run cost exceeds the least possible by no more "
                "than `allowance` parts in a hundred?",
                answer=brentq(overspent, 0.5, best_weight),
                hint="Write the cost at the trade-off life as a function of k, and find a root.",
                mistakes=[
                    Mistake(best_weight, "That weight loses nothing. A smaller one is allowed."),
                    Mistake(
                        brentq(overspent, best_weight, 100 * best_weight),
                        "That is the greatest weight that is allowed. Give the least.",
                    ),
                ],
            ),
        ],
    )
