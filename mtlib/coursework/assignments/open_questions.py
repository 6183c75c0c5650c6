"""The assignment on the papers' open questions."""

import numpy as np
from scipy.optimize import brentq

import mtlib as mt
from mtlib.book.questions import Mistake, Problem, Question


def assignment(generator: np.random.Generator) -> Problem:
    """One student's numbers, and the questions with their answers."""
    given = {
        "shape": round(generator.uniform(2, 3.5), 2),
        "scale": round(generator.uniform(10, 25), 1),
        "cost_ratio": round(generator.uniform(3, 8), 1),
        "discount_rate": round(generator.uniform(0.06, 0.12), 3),
        "allowance": round(generator.uniform(5, 15), 1),
        "repair_cost": round(generator.uniform(0.2, 0.6), 2),
        "bearing_shape": round(generator.uniform(1.3, 2), 2),
        "bearing_scale": round(generator.uniform(4, 8), 1),
        "harm": round(generator.uniform(0.1, 0.4), 2),
    }
    shape, scale, ratio, discount, allowance, repair, its_shape, its_scale, harm = given.values()
    shaft, bearing = mt.Weibull(shape, scale), mt.Weibull(its_shape, its_scale)
    price_free = mt.tradeoff_life(shaft)
    implied = mt.implied_cost_ratio(shaft, price_free)

    def best_age(rate: float) -> float:
        return mt.AgeReplacement(shaft, 1, ratio, discount_rate=rate).optimum().replace_at

    def overspent(age: float) -> float:
        """At the ratio for which `age` is the best, which saves searching for that age."""
        policy = mt.AgeReplacement(shaft, 1, mt.implied_cost_ratio(shaft, age))
        return policy.cost_rate(price_free) / policy.cost_rate(age) - 1 - allowance / 100

    def best_period(added: float) -> float:
        """Where equation (7) is level, if the harm adds `added` · T · H₁(T) repairs to a cycle."""

        def slope(t: float) -> float:
            of_bearing = (its_shape - 1 + added * its_shape * t) * bearing.cumulative_hazard(t)
            return repair * (of_bearing + (shape - 1) * shaft.cumulative_hazard(t)) - 1

        return brentq(slope, 0, 10 * scale)

    return Problem(
        title="A shaft and its bearing",
        story="A shaft has a Weibull lifetime with the given `shape` and `scale` (years). Every "
        "cost is counted in planned replacements.",
        given=given,
        questions=[
            Question(
                name="discounted_age",
                prompt="A replacement after failure costs `cost_ratio`, and money is discounted "
                "at the continuous yearly `discount_rate`. What is the best age, in years?",
                answer=best_age(discount),
                hint="Discounting has the same best age as a hazard that is higher by δ.",
                mistakes=[Mistake(best_age(0), "That is the best age with no discounting.")],
            ),
            Question(
                name="dearest_failure",
                prompt="Another plant knows no price on failure, does not discount, and replaces "
                "at the trade-off life, with the weight 1. What is the greatest true cost ratio at "
                "which it pays no more than `allowance` parts in a hundred above the least cost?",
                answer=mt.implied_cost_ratio(shaft, brentq(overspent, price_free / 10, price_free)),
                hint="Write the excess cost as a function of the true ratio, and find a root.",
                mistakes=[
                    Mistake(implied, "At that ratio the trade-off life loses nothing."),
                    Mistake(
                        implied * (1 + allowance / 100),
                        "Result 4 is only a bound. The true excess is smaller.",
                    ),
                ],
            ),
            Question(
                name="overhaul_period",
                prompt="At a third plant the shaft runs in a bearing, whose life is Weibull with "
                "`bearing_shape` and `bearing_scale`. A failure of either gets a minimal repair "
                "for `repair_cost`, and each of the bearing's adds `harm` to the shaft's yearly "
                "hazard. An overhaul costs 1, and makes both new. With no discounting, what is the "
                "best period between overhauls, in years?",
                answer=best_period(harm / (its_shape + 1)),
                hint="Integrate the bearing's cumulative hazard, and minimise equation (7).",
                mistakes=[
                    Mistake(best_period(0), "That leaves out the harm."),
                    Mistake(best_period(harm), "A failure harms the shaft only from then on."),
                ],
            ),
        ],
    )
