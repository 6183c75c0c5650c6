"""Kong (1995): how the replacement time moves when a product works in a harsher place."""

from mtlib.book.chapter import Finding, Paper
from mtlib.book.questions import self_check
from mtlib.papers.changing_environment import figures, questions, tables
from mtlib.papers.changing_environment.case import Case, summarize

check = self_check(questions.exercises)

CHAPTER = Paper(
    name=tables.NAME,
    title="Replacement in a harsher place",
    case=Case,
    summarize=summarize,
    figures=(),
    tables=(tables.table_1, tables.table_2, tables.table_3, tables.table_4),
    claims=tables.claims,
    findings=(
        Finding("last-digits", "The tables are right, but for slack in their last digit.", False),
        Finding("abstract", "The English abstract states Theorem 3 the wrong way round.", True),
        Finding("equations", "Equation (4-4) swaps the costs, and (4-7) lacks a minus sign.", True),
    ),
    explorer=figures.explorer,
    exercises=questions.exercises,
    assignment=questions.assignment,
)
