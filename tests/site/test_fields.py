"""Numbers as people type them into a form, and the sentences that refuse them."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mtlib._format import plain
from mtlib.browser import fields, situations
from mtlib.browser.situations import situation
from mtlib.files.numbers import typed_number
from tests.site.asking import ask

KONG, LIFE, PLACE = "changing_environment", "tradeoff_life", "environment_maintenance"


@pytest.mark.parametrize(
    ("name", "field", "text", "value"),
    [
        *((KONG, "failure_cost", x, 50_000) for x in ("50,000", "50 000", "5e4", "５０,０００")),
        *((KONG, "failure_cost", x, 22_300) for x in ("22,300", "22,300 won", "22_300")),
        (KONG, "failure_cost", "1.234.567,5", 1_234_567.5),
        (KONG, "failure_cost", "1.125", 1.125),
        (KONG, "wear_slope", "1,5", 1.5),
        (KONG, "wear_slope", "0,125", 0.125),
        (KONG, "wear_onset", "1 year", 1),
        (KONG, "chance_rate", "4 × 10⁻²⁵ per year", 4e-25),
        (LIFE, "scale", "25,000", 25_000),
        (LIFE, "scale", "1,435 hours", 1435),
        (LIFE, "shape", "2,500", 2.5),  # 2500 is not allowed.
        (LIFE, "mu", "−1,5", -1.5),
        *(("overhaul_schedule", "target", x, 0.9) for x in ("0,9", "90%", "90 %", ".9")),
        ("your_data", "discount_rate", "7,1%", 0.071),
        ("your_data", "preventive_cost", "$1,200", 1200),
        *(("your_data", "failure_cost", x, None) for x in ("", "None")),
        *((PLACE, "times", x, [30, 60]) for x in ("[30, 60]", "30,60", "30; 60", "30 60")),
        (PLACE, "times", "1,5; 2,5", [1.5, 2.5]),
        (PLACE, "times", "1,000, 2,000", [1000, 2000]),
        (PLACE, "times", "[100,200]", [100, 200]),
        (PLACE, "times", " 30 ", [30]),
        *(("fleet_forecast", "counts", x, [1e6]) for x in ("1,000,000", "1 000 000")),
        (PLACE, "time_unit", "[a, b]", "[a, b]"),
        (PLACE, "money_unit", "none", "none"),
    ],
)
def test_what_people_type_is_taken(name, field, text, value):
    assert fields.read(situation(name), {field: text}).values == {field: value}
    assert ask(name, **{field: text}).errors == {}


@given(st.floats(allow_nan=False), st.sampled_from(["", " hours", "%"]))
def test_whatever_the_book_prints_is_read_back(number, unit):
    readings, found = typed_number(plain(number, 17) + unit)
    assert (number in readings, found) == (True, unit.strip())


@pytest.mark.parametrize(
    ("name", "field", "text", "meanings"),
    [
        (LIFE, "scale", "1,500", {"I mean 1500": 1500, "I mean 1.5": 1.5}),
        (LIFE, "scale", "1,234", {"I mean 1234": 1234, "I mean 1.234": 1.234}),
        (KONG, "failure_cost", "50.000", {"I mean 50000": 50_000, "I mean 50": 50}),
        (PLACE, "times", "2,5", {"I mean 2.5": [2.5], "I mean 2 and 5": [2, 5]}),
        (PLACE, "times", "1 500", {"I mean 1500": [1500], "I mean 1 and 500": [1, 500]}),
        (
            PLACE,
            "times",
            "1,200,300",
            {"I mean 1200300": [1200300], "I mean 1, 200 and 300": [1, 200, 300]},
        ),
        ("overhaul_schedule", "target", "90", {"I mean 90%": 0.9}),
    ],
)
def test_a_doubtful_number_is_asked_about_and_each_button_settles_it(name, field, text, meanings):
    result = ask(name, **{field: text})
    assert [x.text for x in result.buttons] == list(meanings)
    for label, value in meanings.items():
        assert fields.read(situation(name), result.press(label).given).values == {field: value}


@pytest.mark.parametrize(
    ("name", "field", "text", "sentence"),
    [
        (LIFE, "shape", "", "Enter a number, such as 2."),
        (LIFE, "scale", "2**3", "“2**3” is not a number. Enter one, such as 1000."),
        (LIFE, "scale", "nan", "“nan” is not a number. Enter one, such as 1000."),
        (LIFE, "scale", "inf", "This must be finite."),
        (LIFE, "weight", "-1", "This must be greater than 0."),
        (LIFE, "weight", "50%", "This is not a percentage. Enter the number itself."),
        (LIFE, "scale", "3 days", "This field is in hours, and “days” is not converted."),
        (KONG, "failure_cost", "50k", "This field is in won, and “k” is not converted."),
        (LIFE, "time_unit", "x" * 31, "“Unit of time” must be a label on one line"),
        (PLACE, "times", "30, -1", "Each must be greater than 0."),
        (PLACE, "times", "60, 30", "“Ages at maintenance” must"),
        (PLACE, "sample_size", "60.5", "This must be a whole number."),
        ("overhaul_schedule", "overhaul_rule", "other", "“other” is not one of the choices."),
        ("which_policy", "wear_scale", "99", "“Roughness of wear” must be from 0.008 to 80 for"),
    ],
)
def test_a_complaint_is_a_sentence_beside_its_field(name, field, text, sentence):
    errors = ask(name, **{field: text}).errors
    assert errors.keys() == {field}
    assert errors[field].text.startswith(sentence)


@pytest.mark.parametrize("name", ["your_data", *situations.names()[6:]])
def test_no_complaint_reads_like_code(name):
    form = situation(name)
    numbers = [x for x, each in form.parameters.items() if each.base_kind in (int, float, list)]
    results = [ask(name, **{field: text}) for field in numbers for text in ("", "0", "-5", "1,2,3")]
    said = {
        result.text.replace("simulated_pumps.csv", "File") for result in results if result.errors
    }
    assert len(said) > 3
    for text in said:
        assert re.fullmatch(r"[A-Z“].*[.?]", text), text
        assert not re.search(r"\bgot\b|None|index|[_\[]|--", text), text
