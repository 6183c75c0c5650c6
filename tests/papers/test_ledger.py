import csv
import json
import math

import mpmath as mp
import pytest

import mtlib as mt
from mtlib import catalogue, scorecard
from mtlib.book.ledger import Status, agrees, records
from mtlib.papers.overhaul_schedule import audit as overhaul
from tests import exact
from tests.support import ROOT, close

LEDGER = scorecard.ledger()


@pytest.mark.parametrize("entry", LEDGER, ids=lambda entry: f"{entry.paper}:{entry.record.id}")
def test_the_number_earns_its_status(entry):
    assert entry.holds, entry
    if entry.record.status is not Status.REPRODUCED:
        assert entry.claim.reason
        assert entry.claim.finding in {each.id for each in catalogue.paper(entry.paper).findings}


def test_the_ledger_is_the_published_list():
    source = ROOT.parent / "shared" / "papers" / "published.csv"
    if not source.exists():
        pytest.skip("the transcribed list of printed numbers, ../shared/papers, is absent")
    published = list(csv.reader(source.read_text().splitlines()))[1:]
    assert [[x.paper, x.record.id, x.record.printed] for x in LEDGER] == published


def test_the_corrected_table_1_is_pinned_to_mpmath():
    for key, record in records("tradeoff_life").items():
        if key.startswith("table1/"):
            shape, weight = (mp.mpf(part.split("=")[1]) for part in key.split("/")[1:])
            age = (weight * shape) ** (-1 / shape)
            ratio = 1 + 1 / exact.age_condition(exact.Weibull(shape, 1), age)
            assert agrees(record.pinned or record.printed, float(ratio))


@pytest.mark.parametrize(
    ("model", "overhauls", "ties"), [("component", (10, 20), 1), ("proposed", (16,), 4)]
)
def test_the_printed_schedules_are_optimal(model, overhauls, ties):
    printed, best = overhaul.printed_schedule(model), mt.exact_schedule(overhaul.problem(model))
    assert (printed.actions, printed.overhauls) == (overhaul.PRINTED_ACTIONS[model], overhauls)
    assert printed.cost == close(best.cost, 1e-12)
    optima = [each.actions for each in overhaul.tied_optima(model)]
    assert len(optima) == ties
    assert printed.actions in optima
    assert best.actions == max(optima)


@pytest.mark.parametrize(("model", "cost"), [("component", 10.269e7), ("proposed", 4.249e7)])
def test_free_overhauls_remove_the_whole_penalty(model, cost):
    best = mt.exact_schedule(overhaul.problem(model, overhaul_rule="free"))
    assert (best.cost, best.penalty) == close((cost, 0))


def test_the_genetic_algorithm_finds_the_papers_optimum():
    search = mt.genetic_schedule(overhaul.problem("proposed"), seed=0)
    assert (
        search.best_costs[0]
        > search.schedule.cost
        == close(overhaul.printed_schedule("proposed").cost, 1e-5)
    )


def test_check_prints_json(command):
    status, output, _ = command("check", "--json")
    rows = {(row["paper"], row["id"]): row for row in json.loads(output)}
    assert (status, len(rows)) == (0, 272)
    assert {tuple(row) for row in rows.values()} == {
        ("paper", "id", "printed", "computed", "status")
    }
    assert rows["condition_based", "figure6/beta=1.6/level"]["computed"] == "inf"
    assert rows["tradeoff_life", "table2/sigma=1/k=0.5"]["computed"] is None
    assert rows["tradeoff_life", "weibull_example/age"]["computed"] == close(1000 / math.sqrt(3))


def test_check_fails_when_a_formula_drifts(command, monkeypatch):
    hazard = mt.Lognormal._hazard
    monkeypatch.setattr(mt.Lognormal, "_hazard", lambda life, t: 1.001 * hazard(life, t))
    status, _, errors = command("check")
    assert status == 1
    assert "drifted: tradeoff_life table2/" in errors


def test_the_readme_gives_the_ledgers_counts():
    readme = (ROOT / "README.md").read_text("utf-8")
    for status, count in scorecard.counts(LEDGER).loc["all"].items():
        assert (f"{count} printed numbers" if status == "all" else f"{count} {status}") in readme
