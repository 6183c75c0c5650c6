"""Kong (1995): how the replacement time moves when a product works in a harsher place."""

from collections.abc import Iterator

from mtlib._aliases import old_modules
from mtlib.book.chapter import Finding, Paper
from mtlib.book.exhibits import Plot, Table
from mtlib.book.questions import self_check
from mtlib.papers.changing_environment import (
    audit,
    evidence,
    extra_figures,
    file_fit,
    questions,
    tables,
)
from mtlib.papers.changing_environment.answer import answer
from mtlib.papers.changing_environment.case import SAMPLE, Case, summarize

__all__ = [
    "CHAPTER",
    "SAMPLE",
    "Case",
    "answer",
    "audit",
    "check",
    "evidence",
    "extra_figures",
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
    yield extra_figures.your_curves(case)
    yield tables.your_results(case)
    if case.study:
        yield evidence.your_records(case, case.study)
        if case.study.clock:
            yield evidence.your_sites(case, case.study)
        yield evidence.your_fit(case, case.study)
    if case != Case():  # The chapter has drawn these for the paper's case already.
        yield from (
            extra_figures.hazards(case),
            extra_figures.cost_curves(case),
            extra_figures.optimum_map(case),
        )
    yield tables.your_tables(case)


CHAPTER = Paper(
    name=audit.NAME,
    title="Replacement in a harsher place",
    case=Case,
    summarize=summarize,
    answer=answer,
    yours=yours,
    figures=(),
    tables=(tables.table_1, tables.table_2, tables.table_3, tables.table_4),
    claims=audit.claims,
    findings=(
        Finding("last-digits", "The tables are right, but for slack in their last digit.", False),
        Finding("abstract", "The English abstract states Theorem 3 the wrong way round.", True),
        Finding("equations", "Equation (4-4) swaps the costs, and (4-7) lacks a minus sign.", True),
        Finding("missing-factor", "A term of equation (4-8) lacks a factor.", True),
        Finding(
            "other-lifetimes",
            "Severity does not multiply a gamma or lognormal hazard by a constant.",
            True,
        ),
        Finding("existence", "A best time can exist even if wear levels off, but need not.", False),
    ),
    explorer=extra_figures.explorer,
    exercises=questions.exercises,
    assignment=lambda generator: questions.assignment(generator),
)
