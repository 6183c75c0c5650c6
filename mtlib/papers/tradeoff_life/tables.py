"""The paper's two tables, and the tables that explain them."""

import numpy as np
import pandas as pd

from mtlib import implied_cost_ratio, tradeoff_life
from mtlib.book.exhibits import Table
from mtlib.papers.tradeoff_life import audit
from mtlib.papers.tradeoff_life.case import Case


def _labelled(grid: pd.DataFrame) -> pd.DataFrame:
    return grid.rename(index="{:g}".format, columns="k={:g}".format).rename_axis(columns=None)


def _with_print(number: int, caption: str) -> Table:
    right = audit.ratios(number)
    layers = {"printed": audit.printed_text(number), "computed": right}
    data = pd.concat({name: _labelled(grid) for name, grid in layers.items()}, names=["source"])
    order = np.arange(len(data)).reshape(2, -1).T.ravel()
    wrong = audit.differs_from_print(number, right).to_numpy()
    marked = np.vstack([wrong, np.zeros_like(wrong)])[order]
    return Table(f"table_{number}", data.swaplevel().iloc[order], caption, ".3f", marked)


def table_1() -> Table:
    """The implied cost ratio of a Weibull."""
    return _with_print(
        1,
        "The implied cost ratio of a Weibull, as printed and as it should be. Highlighted cells "
        "are wrong; a dash is the paper's mark for a ratio that does not exist.",
    )


def table_2() -> Table:
    """The implied cost ratio of a lognormal."""
    return _with_print(
        2, "The implied cost ratio of a lognormal. A dash means that no such ratio exists."
    )


def slip_table() -> Table:
    """Table 1 through the slip."""
    slipped = audit.slipped_ratios()
    caption = (
        "Table 1 recomputed with the slip. A dash is a negative result. Highlighted: any cell "
        "that still differs from the printed table."
    )
    return Table("slip", _labelled(slipped), caption, ".3f", audit.differs_from_print(1, slipped))


def stationary_table() -> Table:
    """Where Table 2's ratios can be read as prices."""
    kinds = audit.stationary_kinds()
    caption = (
        "What the trade-off life is on the long-run cost curve, at each ratio of Table 2: the best "
        "age, a local maximum, or a local minimum that is beaten by running to failure."
    )
    return Table("stationary", _labelled(kinds), caption, marked=kinds.isin(["maximum", "beaten"]))


def your_ratios(case: Case) -> Table:
    """One row each of Tables 1 and 2, for the reader's parts."""
    weights = audit.WEIBULL_WEIGHTS.union(audit.LOGNORMAL_WEIGHTS).to_numpy()
    columns = {"k": weights}
    for name, (life, _) in case.parts().items():
        ages = tradeoff_life(life, weights)
        columns[f"{name}: B (hours)"] = ages
        columns[f"{name}: implied ratio"] = implied_cost_ratio(life, ages)
    caption = "Tables 1 and 2 for your parts. A dash means that no ratio is implied."
    return Table("your_ratios", pd.DataFrame(columns), caption, ",.5g")
