"""One unit for each paper: its case, printed numbers, figures, tables and exercises."""
