"""In which years to service or overhaul a complex system, to hold a reliability target."""

from collections.abc import Iterator

from mtlib._aliases import old_modules
from mtlib.book.chapter import Finding, Paper
from mtlib.book.exhibits import Plot, Table
from mtlib.book.questions import self_check
from mtlib.papers.overhaul_schedule import (
    analysis,
    audit,
    evidence,
    extra_figures,
    figures,
    questions,
    simulation,
    tables,
)
from mtlib.papers.overhaul_schedule.answer import answer
from mtlib.papers.overhaul_schedule.case import SAMPLE, Case, summarize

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
    "questions",
    "simulation",
    "summarize",
    "tables",
    "yours",
]
__all__ += ["encodings", "plans"]  # A release gave these to `import *`.
__getattr__ = old_modules(__name__)

check = self_check(questions.exercises)


def yours(case: Case) -> Iterator[Plot | Table]:
    """The schedule as a picture, its results, and its visits, with any plan that is on target."""
    yield extra_figures.your_schedule(case)
    yield tables.your_results(case)
    yield tables.your_visits(case)
    if analysis.alternatives(case.problem()):
        yield tables.your_visits_on_target(case)
    if log := case.fitted_log:
        yield evidence.your_log(case, log)
        yield evidence.your_fit(case, log)


CHAPTER = Paper(
    name=audit.NAME,
    title="Scheduling services and overhauls",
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
        figures.figure_8,
    ),
    tables=(tables.table_1, tables.table_2, tables.table_3, tables.table_4),
    claims=audit.claims,
    findings=(
        Finding("calibration", "Three calibrated numbers stand in for unpublished data.", False),
        Finding(
            "exact",
            "The paper's experiment needs no heuristic, and both printed schedules are optimal.",
            False,
        ),
        Finding(
            "encoding",
            "Two-valued genes search faster than some three-valued ones, but not all.",
            False,
        ),
        Finding("overhaul-rule", "The overhaul rule causes all of the penalty.", False),
        Finding(
            "loophole",
            "The penalty falls only on visits, so the cheapest schedule can abandon its system.",
            False,
        ),
        Finding("repair-clock", "In the paper's costs, servicing saves no repairs.", False),
        Finding(
            "variation",
            "The Proposed model's reliability does vary less, over much the same range.",
            False,
        ),
        Finding("target", "The Proposed schedule is said to meet its target, and misses it.", True),
        Finding("means", "Table 4's means are not the means of its columns.", True),
        Finding("fewer-visits", "The conclusion overstates how many visits are saved.", True),
    ),
    explorer=extra_figures.explorer,
    exercises=questions.exercises,
    assignment=lambda generator: questions.assignment(generator),
)
