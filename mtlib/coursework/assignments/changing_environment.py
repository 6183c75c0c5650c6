"""The assignment on replacement in a harsher place."""

import numpy as np
from scipy.optimize import brentq

import mtlib as mt
from mtlib.book.questions import Mistake, Problem, Question


def assignment(generator: np.random.Generator) -> Problem:
    """One student's numbers, and the questions with their answers."""
    given = {
        "chance_rate": round(generator.uniform(0.05, 0.4), 2),
        "wear_onset": round(generator.uniform(0.6, 2.5), 2),
        "wear_slope": round(generator.uniform(0.6, 3), 2),
        "preventive_cost": 1000.0 * generator.integers(8, 16),
        "failure_cost": 1000.0 * generator.integers(60, 140),
        "replacement_cost": 1000.0 * generator.integers(45, 90),
        "repair_cost": 1000.0 * generator.integers(5, 20),
        "harsh_rate": round(generator.uniform(0.7, 1.1), 2),
    }
    rate, onset, slope, planned, failed, new, repair, harsh_rate = given.values()
    life = mt.ChanceThenWearOut(rate, onset, slope)
    age = mt.AgeReplacement(life, planned, failed).optimum().replace_at

    def implied_less_true(harsh_slope: float) -> float:
        harsh = mt.ChanceThenWearOut(harsh_rate, onset, harsh_slope)
        return mt.implied_cost_ratio(harsh, age) - failed / planned

    return Problem(
        title="A pump at a new site",
        story="A pump has the hazard `chance_rate` (per year) up to the age `wear_onset`, and "
        "`chance_rate + wear_slope * (t - wear_onset)**2` after it. Costs are in won.",
        given=given,
        questions=[
            Question(
                name="best_age",
                prompt="A planned replacement costs `preventive_cost`, and one after failure costs "
                "`failure_cost` in all. At what age, in years, should the pump be replaced?",
                answer=age,
                tolerance=0.001,
                hint="Build the lifetime first, and ask AgeReplacement for its optimum.",
                mistakes=[
                    Mistake(
                        mt.AgeReplacement(life, planned, failed + planned).optimum().replace_at,
                        "The failure cost is already the whole cost: do not add the planned cost.",
                    ),
                    Mistake(
                        mt.MinimalRepair(life, planned, failed).optimum().replace_at,
                        "That is minimal repair, not age replacement.",
                    ),
                ],
            ),
            Question(
                name="matching_slope",
                prompt="At a harsher site the rate of chance failures is `harsh_rate`, and the "
                "wear is steeper too. The onset and the costs are the same, and so is the best "
                "age. What is the slope of the wear there?",
                answer=brentq(implied_less_true, slope, 20 * slope),
                # An age of four digits moves the slope by up to 1.1%.
                tolerance=0.015,
                hint="Hold the age, and solve the condition for the optimum for the slope.",
                mistakes=[
                    Mistake(slope, "With the same slope, more chance failures make the age later."),
                    Mistake(
                        slope * harsh_rate / rate,
                        "Raising the whole hazard in proportion brings the age forward.",
                    ),
                ],
            ),
            Question(
                name="best_period",
                prompt="Back at the first site, suppose instead that each failure is minimally "
                "repaired for `repair_cost`, and a new pump costs `replacement_cost`. What is the "
                "best period, in years?",
                answer=mt.MinimalRepair(life, new, repair).optimum().replace_at,
                tolerance=0.002,
                hint="Solve T·h(T) − H(T) = (cost of a new unit)/(cost of a repair).",
                mistakes=[
                    Mistake(
                        mt.MinimalRepair(life, repair, new).optimum().replace_at,
                        "The new unit and the repair have changed places.",
                    )
                ],
            ),
        ],
    )
