"""An instructor's file of questions, about an invented belt."""

import mtlib as mt
from mtlib.book.questions import Mistake, Problem, Question


def assignment(generator):
    shape = round(generator.uniform(1.5, 2.5), 2)
    scale = 10 * generator.integers(100, 400)

    life = mt.Weibull(shape, scale)
    return Problem(
        title="Belts & pulleys",
        story="A belt has a Weibull life with the given `shape` and `scale`, in hours.",
        given={"shape": shape, "scale": scale},
        questions=[
            Question(
                name="median",
                prompt="What is the median life, in hours?",
                answer=life.quantile(0.5),
                points=2.5,
                tolerance=0.02,
                mistakes=[Mistake(life.mean(), "That is the mean.")],
            ),
            Question(
                name="failed_percent",
                prompt="What percentage of belts fail within 1,000 hours?",
                answer=100 * life.cdf(1000),
            ),
        ],
    )
