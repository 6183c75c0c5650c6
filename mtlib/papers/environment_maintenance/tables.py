"""The paper's two tables, and the tables that the chapter adds."""

import math
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pandas as pd

from mtlib import chi_square_test
from mtlib._checks import Array
from mtlib.book.exhibits import Table
from mtlib.papers.environment_maintenance import audit, study
from mtlib.papers.environment_maintenance.case import Case
from mtlib.papers.environment_maintenance.study import ESTIMATES, MODELS

_FORMATS = {"shape": ".3f", "scale": ",.2f", "improvement": ".3f"}


def _estimates(rows: Mapping[tuple[str, str], object]) -> pd.DataFrame:
    index = pd.MultiIndex.from_tuples(rows, names=["model", "source"])
    return pd.DataFrame(list(rows.values()), index, ESTIMATES)


def _bins(edges: Array) -> pd.Index:
    labels = [f"{a:,g}–{b:,g}" if b < math.inf else f"over {a:,g}" for a, b in pairwise(edges)]
    return pd.Index(labels, name="hours")


def table_1() -> Table:
    """The estimates."""
    rows = {
        (model, source): values
        for model, fit in audit.grouped_fits().items()
        for source, values in (
            ("printed", audit.printed_estimates(model)),
            ("fit to the counts", fit.estimates),
            ("its standard error", fit.standard_errors),
        )
    }
    caption = (
        "The paper's estimates from its unpublished lifetimes, beside ours from its printed "
        "counts. The scale is in hours."
    )
    return Table("table_1", _estimates(rows), caption, _FORMATS)


def table_2() -> Table:
    """Observed and expected counts."""
    constants = audit.recovered()
    columns: dict[str, object] = {"observed": audit.OBSERVED}
    for model in MODELS:
        columns[f"{model}, printed"] = audit.printed_counts(model)
        columns[f"{model}, computed"] = constants.counts(model, model)
    data = pd.DataFrame(columns, _bins(study.bin_edges(constants.bin_width)))
    marked = pd.DataFrame(False, data.index, data.columns)
    marked["intensity, printed"] = ~np.isclose(
        constants.counts("intensity", "intensity"), constants.counts("intensity", "age")
    )
    caption = (
        "Observed and expected counts, at the printed estimates and the recovered constants. "
        "Highlighted counts came from the other model's formula."
    )
    return Table("table_2", data, caption, dict.fromkeys(data, ".3f") | {"observed": "d"}, marked)


def recovery_table() -> Table:
    """What each printed column says about the lost constants."""
    rows = []
    for column in reversed(MODELS):
        found = audit.searched(column)
        rows.append(
            (column, found.bin_width, found.severity, found.times[0], found.miss(column, "age"))
        )
    formats = {"bin (hours)": ".3f", "γ": ".3f", "maintenance (hours)": ".3f", "worst miss": ".4f"}
    caption = (
        "The constants at which the age formula best regenerates each printed column, and how far "
        "the worst of the eight counts then is."
    )
    return Table("recovery", pd.DataFrame(rows, columns=["column", *formats]), caption, formats)


def chi_square_table() -> Table:
    """The χ² test of each column, as the paper does it and with thin bins pooled."""
    columns = {
        "intensity, as printed": audit.printed_counts("intensity"),
        "intensity, corrected": audit.recovered().counts("intensity", "intensity"),
        "age": audit.printed_counts("age"),
    }
    rows = {}
    for name, expected in columns.items():
        for bins, least in ("all", 0), ("pooled", 5):
            test = chi_square_test(audit.OBSERVED, expected, len(ESTIMATES), pool_below=least)
            rows[name, bins] = (
                test.statistic,
                test.degrees_of_freedom,
                test.critical_value,
                test.passes,
            )
    index = pd.MultiIndex.from_tuples(rows, names=["column", "bins"])
    data = pd.DataFrame(rows.values(), index, ["χ²", "degrees of freedom", "5% limit", "passes"])
    caption = "The χ² test, on all eight bins and with the last two pooled."
    return Table("chi_square", data, caption, {"χ²": ".2f", "5% limit": ".2f"})


def your_estimates(case: Case) -> Table:
    """Table 1 for the reader's study."""
    fits, unknown = case.fits(), np.full(3, np.nan)
    rows = {}
    for model in MODELS:
        rows[model, "your sample"] = fits[model].estimates if model in fits else unknown
        rows[model, "standard error"] = fits[model].standard_errors if model in fits else unknown
        rows[model, "the paper"] = np.array(audit.printed_estimates(model))
    caption = (
        "Table 1 for your simulated sample. A dash means that the sample does not determine the "
        "model, or that an estimate is on the edge of its range and has no standard error."
    )
    return Table("your_estimates", _estimates(rows), caption, _FORMATS)


def your_counts(case: Case) -> Table:
    """Table 2 for the reader's study, with its pooled χ² tests."""
    edges = study.bin_edges(float(f"{case.generator().quantile(0.998) / (study.BINS - 1):.1g}"))
    columns = {"observed": np.histogram(case.sample(), edges)[0]}
    caption = "Table 2 for your simulated sample."
    for model, fit in case.fits().items():
        columns[model] = study.expected_counts(fit.lifetime, edges, case.sample_size)
        verdict = "has too few full bins for a χ² test"
        with suppress(ValueError):
            test = chi_square_test(
                columns["observed"], columns[model], len(ESTIMATES), pool_below=5
            )
            verdict = (
                f"{'passes' if test.passes else 'fails'} the pooled test, with χ² = "
                f"{test.statistic:.2f} against a limit of {test.critical_value:.2f}"
            )
        caption += f" The {model} model {verdict}."
    data = pd.DataFrame(columns, _bins(edges))
    return Table("your_counts", data, caption, dict.fromkeys(data, ",.1f") | {"observed": ",d"})
