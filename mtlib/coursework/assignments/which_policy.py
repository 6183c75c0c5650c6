"""The assignment on the choice among policies."""

import numpy as np
from scipy.optimize import brentq

import mtlib as mt
from mtlib.book.questions import Mistake, Problem, Question


def assignment(generator: np.random.Generator) -> Problem:
    """One student's numbers, and the questions with their answers."""
    rate, scale = round(generator.uniform(0.3, 0.9), 2), round(generator.uniform(0.8, 1.6), 2)
    level = round(generator.uniform(8, 14), 1)
    planned, failed = 5.0 * generator.integers(16, 30), 10.0 * generator.integers(50, 90)
    reading, idle = float(generator.integers(3, 10)), 10.0 * generator.integers(15, 40)
    alarm = round(level * generator.uniform(0.5, 0.7), 1)
    every = round(level / rate * generator.uniform(0.1, 0.2), 1)

    wear = mt.GammaWear(rate / scale, scale)
    life = wear.life(level)

    def alarm_cost(price: float) -> float:
        return mt.AlarmReplacement(wear, level, planned, failed, price).cost_rate(alarm, every)

    def idle_slope(t: float) -> float:
        """T·F(T) less the mean time spent failed, against what a block costs in idle months."""
        return life.restricted_mean(t) - t * life.sf(t) - planned / idle

    return Problem(
        title="The liners of a quarry's chutes",
        story="A liner wears as a gamma process, by `wear_rate` millimetres a month on average. "
        "The variance of its wear is `wear_scale` times the mean, and it fails when it has lost "
        "`failure_level`. A planned replacement costs `preventive_cost`, and one after failure "
        "costs `failure_cost` in all.",
        given={
            "wear_rate": rate,
            "wear_scale": scale,
            "failure_level": level,
            "preventive_cost": planned,
            "failure_cost": failed,
            "inspection_cost": reading,
            "downtime_cost": idle,
            "alarm": alarm,
            "inspect_every": every,
        },
        questions=[
            Question(
                name="block_cost",
                prompt="What is the least monthly cost of block replacement, for one chute?",
                answer=mt.BlockReplacement(life, planned, failed).optimum().cost_rate,
                hint="The gamma shape grows by the mean wear over θ. Minimise equation (1).",
                mistakes=[
                    Mistake(
                        mt.AgeReplacement(life, planned, failed).optimum().cost_rate,
                        "That is age replacement. A block changes young liners too.",
                    ),
                    Mistake(failed / life.mean(), "That is the cost of running to failure."),
                ],
            ),
            Question(
                name="alarm_cost",
                prompt="The foreman would read each liner every `inspect_every` months from when "
                "it was fitted, for `inspection_cost` a time, and replace it at the first reading "
                "that has reached `alarm`. A failure shows at once. What would that cost a month?",
                answer=alarm_cost(reading),
                hint="Price the foreman's own alarm and interval, which are not the best ones.",
                mistakes=[
                    Mistake(alarm_cost(0), "That leaves out the price of the readings."),
                ],
            ),
            Question(
                name="idle_period",
                prompt="A remote chute can be reached only on the days of a block replacement. A "
                "liner that fails there stays failed until the next, at `downtime_cost` a month, "
                "and is then changed for `preventive_cost` like any other. What is the best "
                "period, in months?",
                answer=brentq(idle_slope, 0, 10 * life.mean()),
                hint="A cycle lasts T, and the mean time spent failed is the integral of F.",
                mistakes=[
                    Mistake(
                        brentq(lambda t: t * t * life.pdf(t) - planned / idle, 1e-9, life.mean()),
                        "A liner that fails is not idle for the whole of the period.",
                    )
                ],
            ),
        ],
    )
