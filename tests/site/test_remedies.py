"""Advice in a form: no flag is left in it, and each button does what its flags would."""

import re

import pytest

import mtlib as mt
from tests.site.asking import CASES, SAMPLES, ask

FILES = [x for x in (*sorted(CASES.iterdir()), *sorted(SAMPLES.iterdir())) if x.suffix != ".md"]


def plan(file, **given):
    return ask("your_data", records=str(file), preventive_cost="1", failure_cost="5", **given)


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_no_advice_names_a_flag_even_after_a_button(file):
    first = plan(file)
    for result in first, *(first.press(button.text) for button in first.buttons):
        said = result.text.replace(file.name, "")
        assert not re.search(r"--[a-z]|_column|LEVEL|YYYY|got None", said), said
    for button in first.buttons:
        assert button not in first.press(button.text).buttons


# The right ages are from SciPy's fits to the same lives.
@pytest.mark.parametrize(
    ("file", "label", "typed", "right"),
    [
        ("row_per_cycle", "Read it as a history", {}, "Replace at age 32.3 "),
        (
            "replacement_dates",
            "Read it as dates of replacement",
            {"as_of": "2025-05-15"},
            "'bearing': Replace at age 42.67 days",
        ),
        (
            "watch_windows",
            "Repairs are minimal",
            {"preventive_cost": "5", "failure_cost": "1"},
            "Replace each unit at age 3,258 hours",
        ),
    ],
)
def test_a_refusals_button_leads_to_the_right_answer(file, label, typed, right):
    result = plan(CASES / f"{file}.csv", family="weibull" if "watch" not in file else "best")
    assert next(x for x in result.buttons if x.text == label)["data-asks"] in ("", *typed)
    assert right in result.press(label, **typed).text


def test_a_button_can_do_without_a_column_and_asks_for_what_only_the_reader_knows():
    result = plan(CASES / "wear_wide.csv")
    assert result.buttons[0]["data-asks"] == "failure_level"
    assert "failure_level" in result.press("Read it as readings of wear").suggested
    alarm = mt.plan(CASES / "wear_plain.csv", 1, 5, failure_level=8).chosen.replace_at
    assert f"{alarm:.3g}" in result.press("Read it as readings of wear", failure_level="8").text


def test_a_serious_caution_comes_first_and_its_button_mends_it():
    result = plan(SAMPLES / "part_types.csv")
    first = result.said.p
    assert (first["class"], first.text.endswith("may suit none.")) == (["mt-caution"], True)
    assert result.press("Plan each component").said.p.text.startswith("3 groups")


def test_the_second_of_two_choices_keeps_the_column_that_both_need():
    result = plan(SAMPLES / "repair_log.csv")
    for label, repair in ("Repairs renew", "renews"), ("Repairs are minimal", "minimal"):
        wanted = plan(SAMPLES / "repair_log.csv", unit_column="engine", repair=repair)
        assert result.press(label).text == wanted.text


def test_a_button_undoes_what_it_takes_the_place_of():
    result = plan(SAMPLES / "two_modes.csv", by="mode")
    pressed = result.press("Fit each way of failing in 'mode'")
    assert pressed.text == plan(SAMPLES / "two_modes.csv", mode_column="mode").text


@pytest.mark.parametrize("heading", ["failure_cost", "it's <b>", "two\nlines", "a. b # c", "종류"])
def test_a_heading_stays_text(tmp_path, heading):
    rows = (SAMPLES / "part_types.csv").read_text("utf-8").replace("component", f'"{heading}"')
    (file := tmp_path / "a.csv").write_text(rows, "utf-8")
    result = plan(file)
    assert repr(heading) in result.text
    assert not result.said.select("b")
    assert result.press(result.buttons[0].text).said.p.text.startswith("3 groups")


def test_a_chapter_that_lacks_an_option_offers_no_button_for_it():
    result = ask("changing_environment", records=str(CASES / "watch_windows.csv"))
    assert [x.text for x in result.buttons] == ["Read each row as a life"]
    assert "start from “I have failure records”" in result.text
