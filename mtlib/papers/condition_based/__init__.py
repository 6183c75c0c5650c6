"""At what level of wear to replace a system that is watched all the time."""

from collections.abc import Iterator
from contextlib import suppress

from mtlib._aliases import old_modules
from mtlib.advice.views import wear_exhibits
from mtlib.book.chapter import Finding, Paper
from mtlib.book.exhibits import Plot, Table
from mtlib.book.numbered import NoMeaningError
from mtlib.book.questions import self_check
from mtlib.papers.condition_based import (
    audit,
    evidence,
    extra_figures,
    figures,
    file_fit,
    questions,
    tables,
)
from mtlib.papers.condition_based.answer import answer
from mtlib.papers.condition_based.case import SAMPLE, Case, summarize

__all__ = [
    "CHAPTER",
    "SAMPLE",
    "Case",
    "answer",
    "audit",
    "check",
    "evidence",
    "extra_figures",
    "figures",
    "file_fit",
    "questions",
    "summarize",
    "tables",
    "yours",
]
__getattr__ = old_modules(__name__)

check = self_check(questions.exercises)


def yours(case: Case) -> Iterator[Plot | Table]:
    """The exhibits that lead a case's results."""
    if case.inspected:
        yield from wear_exhibits.pictures(case.inspected, case.units, "your_")
        yield tables.your_results(case)
        yield from wear_exhibits.statistics(case.inspected, case.units, "your_")
        return
    with suppress(NoMeaningError):  # Too extreme to draw, as the numbered figures will say.
        yield extra_figures.your_curves(case)
    yield tables.your_results(case)
    if case.study:
        yield evidence.your_readings(case, case.study)
        yield evidence.your_fit(case, case.study)


CHAPTER = Paper(
    name=audit.NAME,
    title="Replacement by measured wear",
    case=Case,
    summarize=summarize,
    answer=answer,
    yours=yours,
    figures=(
        figures.figure_1,
        figures.figure_2,
        figures.figure_3,
        figures.figure_4,
        figures.figure_5,
        figures.figure_6,
        figures.figure_7,
    ),
    tables=(),
    claims=audit.claims,
    findings=(
        Finding("age-replacement", "The policy is age replacement on another clock.", False),
        Finding("divergent-mean", "The mean time in equation (4) is infinite.", True),
        Finding(
            "what-survives", "The cost formula holds for a wide class of wear all the same.", False
        ),
        Finding("existence", "A system can pass the paper's test and have no best level.", True),
        Finding("misprints", "Three formulas have the wrong letter in them.", True),
    ),
    explorer=extra_figures.explorer,
    exercises=questions.exercises,
    assignment=lambda generator: questions.assignment(generator),
)
