"""The paper's four tables, and their entries in the ledger."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mtlib.book.exhibits import Table
from mtlib.book.ledger import Claim, records
from mtlib.papers.changing_environment.case import CHANCE_RATES, POLICIES, SLOPES, Case

NAME = "changing_environment"
_VARIED = {"k": ("wear_slope", SLOPES), "a": ("chance_rate", CHANCE_RATES)}
_TABLES = {
    1: ("age replacement", "k"),
    2: ("age replacement", "a"),
    3: ("minimal repair", "k"),
    4: ("minimal repair", "a"),
}
_SLACK = {
    "age": (0.0003, "The paper's root search stopped just past the optimum."),
    "cost": (1.0, "The paper cut the cost off at the won, and did not round it."),
}


def numbers() -> pd.DataFrame:
    """Every printed number beside its exact value, a row each."""
    rows = []
    for table, (policy, symbol) in _TABLES.items():
        name, values = _VARIED[symbol]
        best = POLICIES[policy](Case(), **{name: values}).optimum()
        for value, age, cost in zip(values, best.replace_at, best.cost_rate, strict=True):
            for kind, computed in ("age", age), ("cost", cost):
                key = f"table{table}/{symbol}={value}/{kind}"
                rows.append((key, table, value, kind, records(NAME)[key].value, computed))
    return pd.DataFrame(rows, columns=["id", "table", "value", "kind", "printed", "computed"])


def claims() -> Iterator[Claim]:
    """The computation behind each printed number."""
    for row in numbers().itertuples():
        bound, reason = _SLACK[row.kind]
        yield Claim(row.id, row.computed, reason, bound, finding="last-digits")


def _table(number: int, caption: str) -> Table:
    rows = numbers().query("table == @number")
    ages, costs = (rows[rows.kind == kind] for kind in ("age", "cost"))
    columns = {
        "T* printed": (ages.printed, ".4f"),
        "T* computed": (ages.computed, ".5f"),
        "cost printed": (costs.printed, ",.0f"),
        "cost computed": (costs.computed, ",.2f"),
    }
    data = pd.DataFrame(
        {_TABLES[number][1]: ages.value.to_numpy()}
        | {name: values.to_numpy() for name, (values, _) in columns.items()}
    )
    formats = {data.columns[0]: ".1f"} | {name: spec for name, (_, spec) in columns.items()}
    return Table(f"table_{number}", data, f"{caption} T* is in years, cost in won a year.", formats)


def table_1() -> Table:
    """Age replacement as wear-out steepens."""
    return _table(1, "Age replacement as the wear-out slope k grows, with a = 0.3.")


def table_2() -> Table:
    """Age replacement as chance failures grow."""
    return _table(2, "Age replacement as the chance rate a grows, with k = 1.5.")


def table_3() -> Table:
    """Minimal repair as wear-out steepens."""
    return _table(3, "Minimal repair as the wear-out slope k grows, with a = 0.3.")


def table_4() -> Table:
    """Minimal repair as chance failures grow."""
    return _table(4, "Minimal repair as the chance rate a grows, with k = 1.5.")


def your_tables(case: Case) -> Table:
    """Tables 1 to 4 for the reader's case, with a and k varied in the paper's proportions."""
    parts = []
    for symbol, (name, values) in _VARIED.items():
        scaled = np.divide(values, getattr(Case(), name)) * getattr(case, name)
        part = {"varied": symbol, "value": scaled}
        for policy, make in POLICIES.items():
            best = make(case, **{name: scaled}).optimum()
            part |= {f"{policy}: T*": best.replace_at, f"{policy}: cost": best.cost_rate}
        parts.append(pd.DataFrame(part))
    caption = "Tables 1 to 4 for your case, with k and a varied in the paper's proportions."
    return Table("your_tables", pd.concat(parts, ignore_index=True), caption, ",.6g")
