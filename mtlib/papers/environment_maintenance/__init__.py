"""What cleaning, cooling or dusting does for the failure rate."""

from collections.abc import Iterator

from mtlib._aliases import old_modules
from mtlib.book.chapter import Finding, Paper
from mtlib.book.exhibits import Plot, Table
from mtlib.book.questions import self_check
from mtlib.papers.environment_maintenance import (
    analysis,
    audit,
    evidence,
    extra_figures,
    figures,
    file_fit,
    questions,
    simulation,
    tables,
)
from mtlib.papers.environment_maintenance.analysis import other_reading
from mtlib.papers.environment_maintenance.answer import answer
from mtlib.papers.environment_maintenance.case import SAMPLE, Case, summarize

__all__ = [
    "CHAPTER",
    "SAMPLE",
    "Case",
    "analysis",
    "answer",
    "audit",
    "check",
    "evidence",
    "extra_figures",
    "figures",
    "file_fit",
    "other_reading",
    "questions",
    "simulation",
    "summarize",
    "tables",
    "yours",
]
__all__ += ["repeats"]  # A release gave this to `import *`.
__getattr__ = old_modules(__name__)

check = self_check(questions.exercises)


def yours(case: Case) -> Iterator[Plot | Table]:
    """The reader's hazards and costs, and then the numbers."""
    yield extra_figures.your_hazards(case)
    yield extra_figures.your_costs(case)
    yield tables.your_results(case)
    if study := case.field_study:
        yield evidence.your_records(case, study)
        yield evidence.your_fit(study)
    yield tables.your_estimates(case)
    yield tables.your_counts(case)


CHAPTER = Paper(
    name=audit.NAME,
    title="Maintaining the environment",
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
    ),
    tables=(tables.table_1, tables.table_2),
    claims=audit.claims,
    findings=(
        Finding("null-model", "A Weibull with no maintenance passes the paper's test too.", False),
        Finding("likelihood-ratio", "A sharper test finds modest evidence of an effect.", False),
        Finding("spread", "Repeats of the study seldom reach Table 1's improvement.", False),
        Finding("recovery", "The constants that our copy has lost can be recovered.", False),
        Finding("one-maintenance", "Table 2 has one maintenance, not one every 30 hours.", True),
        Finding("wrong-formula", "Both expected columns use the age-reduction formula.", True),
        Finding("table-1", "Table 1 cannot be recomputed, but agrees with the counts.", False),
        Finding("repeated", "No printed number checks how repeated maintenance adds up.", False),
        Finding("floor", "A rising hazard does not guarantee the intensity model's floor.", False),
    ),
    explorer=extra_figures.explorer,
    exercises=questions.exercises,
    assignment=lambda generator: questions.assignment(generator),
)
