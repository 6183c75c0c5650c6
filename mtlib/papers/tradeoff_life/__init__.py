"""When to replace a part if nobody can put a price on a failure."""

from mtlib.book.chapter import Finding, Paper
from mtlib.book.questions import self_check
from mtlib.papers.tradeoff_life import audit, figures, questions, tables
from mtlib.papers.tradeoff_life.case import Case, summarize

check = self_check(questions.exercises)

CHAPTER = Paper(
    name=audit.NAME,
    title="Replacement without a price on failure",
    case=Case,
    summarize=summarize,
    figures=(figures.figure_1, figures.figure_2, figures.figure_3, figures.figure_4),
    tables=(tables.table_1, tables.table_2),
    claims=audit.claims,
    findings=(
        Finding("table-1", "Table 1 is right only where k = 1, and one slip explains it.", True),
        Finding("weibull-example", "The Weibull example reports the unweighted age.", True),
        Finding(
            "stationary", "Some of Table 2's ratios do not make their age the cheapest.", False
        ),
        Finding("conditions", "Both existence conditions, and equation (3), need mending.", True),
        Finding("turning-point", "The paper is right to dispute a fixed turning point.", False),
    ),
    explorer=figures.explorer,
    exercises=questions.exercises,
    assignment=questions.assignment,
)
