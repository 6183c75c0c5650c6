"""The fits and the decision, as tables."""

import pandas as pd

from mtlib import Plan
from mtlib.book.exhibits import Table
from mtlib.your_data.case import Case, summarize


def fits_table(result: Plan, name: str = "fits") -> Table:
    """Each family's fit, and the age that it leads to."""
    least = result.candidates[0].fit.aic
    rows = {
        each.family: (
            ", ".join(f"{key} {value:.4g}" for key, value in vars(each.fit.lifetime).items()),
            each.fit.aic - least,
            each.replace_at,
            *each.interval,
        )
        for each in result.candidates
    }
    formats = {"AIC above best": ".2f"} | dict.fromkeys(["age", "interval from", "to"], ",.4g")
    data = pd.DataFrame(rows.values(), pd.Index(rows, name="family"), ["parameters", *formats])
    caption = (
        "The fits, best first, each with the age and the interval that hold if it is the right "
        "family. An age of ∞ means run to failure."
    )
    return Table(name, data, caption, formats)


def your_results(case: Case) -> Table:
    """The decision for the reader's case."""
    data = pd.DataFrame({"your case": summarize(case)}, dtype=object)
    caption = "Your decision. With no failure cost, the replacement age is the trade-off life."
    return Table("your_results", data, caption, ",.4g")
