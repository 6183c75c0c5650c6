"""When to replace a part if nobody can put a price on a failure."""

from mtlib._aliases import old_modules
from mtlib.book.chapter import Finding, Paper
from mtlib.book.exhibits import Plot, Table
from mtlib.book.questions import self_check
from mtlib.papers.tradeoff_life import analysis, audit, extra_figures, figures, questions, tables
from mtlib.papers.tradeoff_life.answer import answer, misfit
from mtlib.papers.tradeoff_life.case import Case, summarize

__all__ = [
    "CHAPTER",
    "Case",
    "analysis",
    "answer",
    "audit",
    "check",
    "extra_figures",
    "figures",
    "questions",
    "summarize",
    "tables",
    "yours",
]
__all__ += ["existence"]  # A release gave this to `import *`.
__getattr__ = old_modules(__name__)

check = self_check(questions.exercises)


def yours(case: Case) -> list[Plot | Table]:
    """A reader's exhibits. The cost curve leads where the rule does not suit their part."""
    main, other = extra_figures.your_figure(case), extra_figures.your_cost(case)
    if misfit(case, case.subjects()[0]):
        main, other = other, main
    return [main, other, tables.your_results(case), tables.your_ratios(case)]


CHAPTER = Paper(
    name=audit.NAME,
    title="Replacement without a price on failure",
    case=Case,
    summarize=summarize,
    answer=answer,
    yours=yours,
    figures=(figures.figure_1, figures.figure_2, figures.figure_3, figures.figure_4),
    tables=(tables.table_1, tables.table_2),
    claims=audit.claims,
    findings=(
        Finding("table-1", "Table 1 is right only where k = 1, and one slip explains it.", True),
        Finding("weibull-example", "The Weibull example reports the unweighted age.", True),
        Finding(
            "stationary", "Some of Table 2's ratios do not make their age the cheapest.", False
        ),
        Finding(
            "conditions", "The condition for a rising hazard, and equation (3), need mending.", True
        ),
        Finding(
            "lognormal-condition",
            "The lognormal test promises optima that do not exist. We give the exact one.",
            True,
        ),
        Finding(
            "one-cycle-first",
            "The one-cycle optimum does come first, so an implied ratio always exceeds k + 1.",
            False,
        ),
        Finding("turning-point", "The paper is right to dispute a fixed turning point.", False),
    ),
    explorer=extra_figures.explorer,
    exercises=questions.exercises,
    assignment=lambda generator: questions.assignment(generator),
)
