"""The assignment on a fleet's forecast."""

import numpy as np
from scipy import stats

import mtlib as mt
from mtlib.book.questions import Mistake, Problem, Question


def assignment(generator: np.random.Generator) -> Problem:
    """One student's numbers, and the questions with their answers."""
    shape, scale = round(generator.uniform(1.8, 3), 2), float(generator.integers(36, 72))
    ages = np.round(scale * generator.uniform([0.05, 0.25, 0.45], [0.2, 0.4, 0.6])).tolist()
    counts = generator.integers(15, 50, 3).tolist()
    horizon = float(round(scale * generator.uniform(0.5, 0.6)))
    limit = float(round(scale * generator.uniform(0.65, 0.8)))

    life = mt.Weibull(shape, scale)
    chances = np.repeat(life.remaining(ages).cdf(horizon), counts)
    spread = np.sqrt(np.sum(chances * (1 - chances)))
    stock = round(chances.sum() + spread * generator.uniform(1, 1.8))
    used = stats.poisson_binom(chances)

    def failures(replace_at: float, renew: bool) -> float:
        return mt.forecast(life, ages, horizon, replace_at, renew, count=counts).failures

    return Problem(
        title="Spares for a fleet of compressors",
        story="A new compressor has a Weibull lifetime with the given `shape` and `scale` "
        "(months). A plant has three batches at work, of the present `ages` and the `counts` "
        "below, and plans for the next `horizon` months.",
        given={
            "shape": shape,
            "scale": scale,
            "ages": ages,
            "counts": counts,
            "horizon": horizon,
            "replace_at": limit,
            "stock": stock,
        },
        questions=[
            Question(
                name="life_left",
                prompt="Left alone, how many more months would a compressor of the oldest batch "
                "last, on average?",
                answer=life.remaining(ages[-1]).mean(),
                hint="Find the area under equation (1).",
                mistakes=[
                    Mistake(life.mean() - ages[-1], "This one is known not to have died young."),
                    Mistake(
                        life.mean() - life.restricted_mean(ages[-1]),
                        "Divide by the chance of reaching its present age.",
                    ),
                ],
            ),
            Question(
                name="failures",
                prompt="Each is swapped for a new one when it fails, or at the age `replace_at`. "
                "How many failures should the plant expect within the horizon?",
                answer=failures(limit, renew=True),
                hint="Follow each place through its present compressor and the successors.",
                mistakes=[
                    Mistake(failures(limit, renew=False), "The successors may fail too."),
                    Mistake(failures(np.inf, renew=True), "That has no planned replacement."),
                ],
            ),
            Question(
                name="shortage_percent",
                prompt="Suppose instead that none is replaced early, and that each one that fails "
                "gives way to a new model, which does not fail within the horizon. The plant buys "
                "`stock` of those. What is the chance, as a percentage, that it needs more?",
                answer=100 * used.sf(stock),
                hint="Each batch's failures are binomial. Convolve the three.",
                mistakes=[
                    Mistake(100 * used.sf(stock - 1), "Using the last spare is not a shortage."),
                    Mistake(
                        100 * stats.poisson.sf(stock, chances.sum()),
                        "A Poisson count is too spread out.",
                    ),
                    Mistake(used.sf(stock), "That is a fraction. Give a percentage."),
                ],
            ),
        ],
    )
