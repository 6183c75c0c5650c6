"""In which years to service or overhaul a complex system, to hold a reliability target."""

from mtlib.book.chapter import Finding, Paper
from mtlib.book.questions import self_check
from mtlib.papers.overhaul_schedule import audit, diagrams, figures, questions, tables
from mtlib.papers.overhaul_schedule.case import Case, summarize

check = self_check(questions.exercises)

CHAPTER = Paper(
    name=audit.NAME,
    title="Scheduling services and overhauls",
    case=Case,
    summarize=summarize,
    figures=(
        diagrams.figure_1,
        figures.figure_2,
        diagrams.figure_3,
        diagrams.figure_4,
        figures.figure_5,
        figures.figure_6,
        figures.figure_7,
        figures.figure_8,
    ),
    tables=(tables.table_1, tables.table_2, tables.table_3, tables.table_4),
    claims=audit.claims,
    findings=(
        Finding("calibration", "Three calibrated numbers stand in for unpublished data.", False),
        Finding("exact", "No heuristic is needed, and both printed schedules are optimal.", False),
        Finding("overhaul-rule", "The overhaul rule causes all of the penalty.", False),
        Finding("repair-clock", "In the paper's costs, servicing saves no repairs.", False),
        Finding("means", "Table 4's means are not the means of its columns.", True),
        Finding("fewer-visits", "The conclusion overstates how many visits are saved.", True),
    ),
    explorer=figures.explorer,
    exercises=questions.exercises,
    assignment=questions.assignment,
)
