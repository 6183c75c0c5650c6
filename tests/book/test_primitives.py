import math

import pandas as pd
import pytest

from mtlib.book import Plot, canvas
from mtlib.book.exhibits import Table
from mtlib.book.ledger import Claim, Entry, Record, Status
from mtlib.book.questions import Mistake, Question, self_check


@pytest.mark.parametrize(
    ("printed", "status", "pinned", "claim", "holds"),
    [
        ("1.20", "reproduced", "", {"computed": 1.2049}, True),
        ("1.20", "reproduced", "", {"computed": 1.2051}, False),
        ("1.20", "reproduced", "", {"computed": math.nan}, False),
        ("-", "reproduced", "", {"computed": math.nan}, True),
        ("-", "reproduced", "", {"computed": 3}, False),
        ("inf", "reproduced", "", {"computed": 1e300}, False),
        ("1.20", "close", "", {"computed": 1.21, "bound": 0.02}, True),
        ("1.20", "close", "", {"computed": 1.23, "bound": 0.02}, False),
        ("1.20", "close", "", {"computed": 1.2, "bound": 0.02}, False),
        ("1.20", "recovered", "", {"computed": 1.2}, False),
        ("1.20", "erratum", "3.40", {"computed": 3.4, "slip": 1.2}, True),
        ("1.20", "erratum", "3.40", {"computed": 3.4, "slip": 1.3}, False),
        ("1.20", "erratum", "3.40", {"computed": 3.5}, False),
        ("1.20", "erratum", "", {"computed": 3.4}, False),
        ("1.20", "unrecoverable", "", {"computed": 1.3, "evidence": True}, True),
        ("1.20", "unrecoverable", "", {"computed": 1.3, "evidence": False}, False),
        ("1.20", "unrecoverable", "", {"computed": 1.3}, False),
    ],
)
def test_a_status_must_be_earned(printed, status, pinned, claim, holds):
    assert (
        Entry("", Record("x", printed, Status(status), pinned), Claim("x", **claim)).holds is holds
    )


def test_text_in_a_table_stays_text(tmp_path):
    data = pd.DataFrame({"<b>": ["=1+1", "50% & β"], "x": [-1.5, math.inf]}, ["<i>", "@a"])
    table = Table("table_1", data, "<script>")
    assert not any(tag in table.html() for tag in ("<b>", "<i>", "<script>"))
    table.save(tmp_path)
    assert (tmp_path / "table_1.csv").read_text("utf-8-sig").splitlines()[1:] == [
        "<i>,'=1+1,-1.5",
        "'@a,50% & β,inf",
    ]
    assert r"50\% \& $\beta$ & $\infty$" in (tmp_path / "table_1.tex").read_text("utf-8")


@pytest.mark.parametrize(
    ("answer", "reply"),
    [
        (10.04, "Right"),
        (10.06, "general"),
        (20, "doubled"),
        (None, "Not answered"),
        ("10", "Right"),
        ("ten", "Not a number"),
        ([10], "Not a number"),
    ],
)
def test_a_self_check_says_right_or_wrong(monkeypatch, answer, reply):
    said = []
    monkeypatch.setattr("mtlib.book.questions.say", said.append)
    self_check(lambda: (Question("x", 10, "general", (Mistake(20, "doubled"),)),))("x", answer)
    assert reply in said[0]


def test_ticks_are_plain_text_and_only_their_power_of_ten_is_mathematics():
    with canvas(2) as (figure, (numbers, names)):
        numbers.plot([-1, 1], [0, 4e7])
        numbers.set_xticks([-1, 0.5])
        names.bar(["a", "b"], [1, 2])
        figure.draw_without_rendering()
    assert [x.get_text() for x in numbers.get_xticklabels()] == ["−1.0", "0.5"]
    assert "10^{7}" in numbers.yaxis.get_offset_text().get_text()
    assert [x.get_text() for x in names.get_xticklabels()] == ["a", "b"]


def test_a_saved_figure_still_makes_room_for_a_new_label(tmp_path):
    with canvas() as (figure, axes):
        axes.plot([0, 1])
    (plot := Plot("line", figure, "A line.", "It rises.")).save(tmp_path)
    left = axes.get_position().x0
    axes.set_ylabel("two\nlines")
    plot.save(tmp_path)
    assert axes.get_position().x0 > left + 0.03
