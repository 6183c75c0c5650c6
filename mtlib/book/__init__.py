"""What every chapter is made of: ledger, plot style, exhibits, parameters and exercises."""

from mtlib.book.exhibits import Plot, Table, say
from mtlib.book.questions import solution
from mtlib.book.style import canvas

__all__ = ["Plot", "Table", "canvas", "say", "solution"]
