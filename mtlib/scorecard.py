"""The whole ledger, counted and listed."""

import html
import math
from collections.abc import Sequence
from decimal import Decimal

import pandas as pd

from mtlib import catalogue
from mtlib.book.exhibits import Table, publish
from mtlib.book.ledger import MEANINGS, Entry, Status


def ledger() -> list[Entry]:
    """Recompute every number that the five papers print."""
    return [entry for name in catalogue.PAPERS for entry in catalogue.paper(name).ledger()]


def _standing(entry: Entry) -> str:
    return str(entry.record.status) if entry.holds else "drifted"


def _reason(entry: Entry) -> str:
    return "" if entry.record.status is Status.REPRODUCED else entry.claim.reason


def counts(entries: Sequence[Entry]) -> pd.DataFrame:
    """How many numbers have each status, by paper."""
    table = pd.crosstab(
        pd.Series(map(_standing, entries)), pd.Series(entry.paper for entry in entries)
    )
    statuses = [*map(str, Status), *(["drifted"] if "drifted" in table.index else [])]
    table = table.reindex(index=statuses, columns=catalogue.PAPERS, fill_value=0).T
    table.loc["all"] = table.sum()
    return table.assign(all=table.sum(axis=1)).rename_axis(index=None, columns=None)


def counts_table() -> Table:
    """The counts, with a row for each status."""
    table = counts(ledger()).T
    table.columns = [*(f"paper {n + 1}" for n in range(len(catalogue.PAPERS))), "all"]
    return Table("counts", table, "Every printed number, by status and by paper.", "d")


def meanings() -> str:
    """What each status says of a number, as a Markdown list."""
    return "\n".join(f"- **{status}**: {meaning}" for status, meaning in MEANINGS.items())


def listing(entries: Sequence[Entry]) -> pd.DataFrame:
    """A row for each number."""
    return pd.DataFrame(x.as_json() | {"holds": x.holds, "reason": _reason(x)} for x in entries)


def _computed(entry: Entry) -> str:
    """To one digit more than the paper prints."""
    value = entry.claim.computed
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞"
    printed = entry.record.printed
    digits = 3 if math.isnan(entry.record.value) else 1 - int(Decimal(printed).as_tuple().exponent)
    return f"{value:.{digits}f}"


def show_paper(name: str) -> None:
    """Show links to a paper's figures, tables and findings, and its part of the ledger."""
    paper, page = catalogue.paper(name), f"{name}.html"
    rows = []
    for entry in paper.ledger():
        status = _standing(entry)
        if reason := _reason(entry):
            target = f"{page}#finding-{entry.claim.finding}"
            status = f'<a href="{target}" title="{html.escape(reason)}">{status}</a>'
        rows.append((entry.record.id, entry.record.printed, _computed(entry), status))
    table = pd.DataFrame(rows, columns=["id", "printed", "computed", "status"])
    with pd.option_context("display.max_colwidth", None):
        cells = "".join(table.to_html(index=False, escape=False, border=0).split("\n"))
    body = (
        f'<div class="mt-verdict">{paper.contents_html(page)}<details class="mt-ledger"><summary>'
        f'All {len(rows)} printed numbers</summary><div class="mt-table"><div class="mt-scroll">'
        f"{cells}</div></div></details></div>"
    )
    publish({"text/html": body, "text/plain": f"<{name}>"})
