"""The assignment on maintaining the environment."""

import numpy as np

import mtlib as mt
from mtlib.book.questions import Mistake, Problem, Question


def assignment(generator: np.random.Generator) -> Problem:
    """One student's numbers, and the questions with their answers."""
    scale, severity = 10.0 * generator.integers(200, 900), round(generator.uniform(2, 4), 1)
    interval = float(round(scale / severity * generator.uniform(0.3, 0.5)))
    shape, improvement = (
        round(generator.uniform(2.2, 3.5), 2),
        round(generator.uniform(0.35, 0.8), 2),
    )

    normal, times = mt.Weibull(shape, scale), [interval, 2 * interval]
    severe = normal.accelerated(severity)
    by_intensity = mt.EnvironmentIntensityReduction(normal, times, improvement, severity)
    by_age = mt.EnvironmentAgeReduction(normal, times, improvement, severity)
    # At some one age the two models may have the same hazard, so ask where they differ more.
    ages = np.round(interval * generator.uniform([2.1, 2.7], [2.2, 2.9]))
    late_age = ages[abs(by_age.hazard(ages) / by_intensity.hazard(ages) - 1).argmax()]
    always_clean = normal.mean() * severity ** (-1 / shape)

    def hazard(
        name: str, prompt: str, life: mt.Lifetime, other: mt.Lifetime, ordinary: type
    ) -> Question:
        return Question(
            name=name,
            prompt=prompt,
            answer=life.hazard(late_age),
            tolerance=0.001,
            hint="Work out the reduction after each cleaning in turn.",
            mistakes=[
                Mistake(other.hazard(late_age), "That is the other model."),
                Mistake(
                    ordinary(severe, times, improvement).hazard(late_age),
                    "That removes a share of everything, not of the excess.",
                ),
            ],
        )

    return Problem(
        title="A fan in a dusty mill",
        story="In clean air a fan has a Weibull lifetime with the given `shape` and `scale` "
        "(hours). In the mill it ages `severity` times as fast. It is cleaned twice, at the ages "
        "in `times`, and each cleaning removes the share `improvement` of the excess.",
        given={
            "shape": shape,
            "scale": scale,
            "severity": severity,
            "times": times,
            "improvement": improvement,
            "late_age": late_age,
        },
        questions=[
            hazard(
                "late_intensity_hazard",
                "Under intensity reduction, what is the hazard per hour at the age `late_age`?",
                by_intensity,
                by_age,
                mt.IntensityReduction,
            ),
            hazard(
                "late_age_hazard",
                "And what is it under age reduction?",
                by_age,
                by_intensity,
                mt.AgeReduction,
            ),
            Question(
                name="most_added_life",
                prompt="Suppose instead that the fan is cleaned at even intervals all its life, "
                "under age reduction. As the interval shrinks to nothing, how many hours does "
                "cleaning add to the mean life in the mill?",
                answer=always_clean - severe.mean(),
                hint="In the limit no excess age is left. Find the hazard then, and its mean life.",
                mistakes=[
                    Mistake(always_clean, "That is the mean life itself, not the gain."),
                    Mistake(
                        normal.mean() - severe.mean(),
                        "Only intensity reduction gets back to the life in clean air.",
                    ),
                    Mistake(by_age.mean() - severe.mean(), "That is the gain from two cleanings."),
                ],
            ),
        ],
    )
