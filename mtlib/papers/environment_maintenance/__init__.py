"""What cleaning, cooling or dusting does for the failure rate."""

from mtlib.book.chapter import Finding, Paper
from mtlib.book.questions import self_check
from mtlib.papers.environment_maintenance import audit, figures, questions, tables
from mtlib.papers.environment_maintenance.case import Case, summarize

check = self_check(questions.exercises)

CHAPTER = Paper(
    name=audit.NAME,
    title="Maintaining the environment",
    case=Case,
    summarize=summarize,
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
        Finding("recovery", "The constants that our copy has lost can be recovered.", False),
        Finding("one-maintenance", "Table 2 has one maintenance, not one every 30 hours.", True),
        Finding("wrong-formula", "Both expected columns use the age-reduction formula.", True),
        Finding("table-1", "Table 1 cannot be recomputed, but agrees with the counts.", False),
        Finding("spread", "A sample of this size says little about the improvement.", False),
    ),
    explorer=figures.explorer,
    exercises=questions.exercises,
    assignment=questions.assignment,
)
