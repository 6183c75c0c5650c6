import json

import pytest

import mtlib as mt
from mtlib.your_data import SAMPLE
from tests.support import close

COSTS = "--preventive-cost", 200, "--failure-cost", 1500


def test_json_holds_the_plan(command):
    status, output, _ = command("plan", SAMPLE, *COSTS, "--json")
    found, wanted = json.loads(output), mt.plan(mt.read_life_data(SAMPLE), 200, 1500)
    assert (status, found["failures"], found["survivors"], found["unit"]) == (0, 30, 30, "hours")
    assert [found["replace_at"], *found["interval"]] == close(
        [wanted.chosen.replace_at, *wanted.interval]
    )
    assert [each["family"] for each in found["candidates"]] == ["weibull", "gamma", "lognormal"]


def test_text_says_what_was_read_and_what_to_do(command, tmp_path):
    status, output, _ = command("plan", SAMPLE, *COSTS, "--plot", tmp_path / "fit.png")
    assert (status, (tmp_path / "fit.png").exists()) == (0, True)
    for words in (
        "30 failures and 30 survivors",
        "yes = failed",
        "Replace at age",
        "profile likelihood",
    ):
        assert words in output
    assert "must name a new" in command("plan", SAMPLE, "--plot", tmp_path / "fit.png")[2]


def test_with_no_failure_cost(command):
    assert "implies that a failure costs" in command("plan", SAMPLE, "--preventive-cost", 200)[1]


def test_infinity_is_valid_json(command):
    output = command("plan", SAMPLE, "--preventive-cost", 2, "--failure-cost", 1, "--json")[1]
    assert json.loads(output, parse_constant=pytest.fail)["interval"] == ["inf", "inf"]


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        ("time,failed\n5,0\n", COSTS, "no failures"),
        ("time,failed\n5,1\n5,1\n", COSTS, "no finite maximum"),
        ("time,failed\n5,1\n0,1\n", COSTS, "row 3, column 'time'"),
        ("time,failed\n5,1\n6,1\n", ("--failure-cost", 5), "needs --preventive-cost"),
        ("time,failed\n5,1\n6,1\n", ("--time-column", "km"), "a column called 'km'"),
    ],
)
def test_bad_input_exits_with_its_cause(command, tmp_path, text, words, message):
    (tmp_path / "r.csv").write_text(text)
    status, output, errors = command("plan", tmp_path / "r.csv", *words)
    assert (status, output) == (2, "")
    assert message in errors
