"""The verdict on an answer to an exercise. The site's tests hold its boxes to the same ones."""

import pytest

from mtlib import catalogue
from mtlib.book.judging import judge
from mtlib.book.questions import Mistake, Question
from mtlib.papers import changing_environment

# The answers are 1.35364 years, 46.7045%, 1.27191 years, and 31,125.9 won per year.
TYPED = {
    "mixed_policy": {
        "Right": ["1.35", "1.354", "1,35", "1.3536 yr", "135e-2", "1.35년"],
        "Close": ["1.4", "1"],
        "Wrong": ["1.36", "1.40", "1.3", "135", "1.35e2", "-1.35", "0", "−∞"],
        "Check the unit": ["1.35 hours", "135%", "$1.35"],
        "Not a number": ["", "1+1", "0x10", "one", "1,2,3"],
    },
    "price_of_habit": {
        "Right": ["47", "0.467", "46.7%", "46,7 %", "47 per cent", "0.47"],
        "Close": ["0.5"],
        "Wrong": ["46", "0.467%", "47.0", "4670"],
    },
    "harsher_age": {"Right": ["1.272 years", "1,272"], "Close": ["1.3 years"]},
    "cost_as_printed": {
        "Right": ["31,126", "31 126 won a year", "₩31,126", "31126 won/yr", "3.11 × 10⁴", "31000"],
        "Wrong": ["30000", "31,126e1"],
        "Check the unit": ["31126 won per hour"],
    },
}


@pytest.mark.parametrize("name", TYPED)
def test_a_notebook_takes_an_answer_as_people_type_it(monkeypatch, name):
    said = []
    monkeypatch.setattr("mtlib.book.questions.say", said.append)
    for verdict, texts in TYPED[name].items():
        for text in texts:
            changing_environment.check(name, text)
            assert said.pop().startswith(f"**{verdict}"), text


def test_digits_that_fit_a_usual_mistake_too_are_not_enough():
    question = Question("x", 47.3, "general", [Mistake(46.8, "slip")], tolerance=0.001)
    verdicts = [judge(question, text) for text in ("47", "47.3", "46.8")]
    assert verdicts == ["**Close:** give another digit.", "**Right.**", "**Wrong.** slip"]


def test_a_fraction_may_be_given_in_per_cent():
    assert judge(Question("x", 0.43905), "43.9%") == "**Right.**"
    assert judge(Question("x", 0.43905), "43.9").startswith("**Wrong.**")


@pytest.mark.parametrize("name", catalogue.CHAPTERS)
def test_three_digits_are_always_enough_and_no_usual_mistake_passes_with_any(name):
    for question in catalogue.exercises(name):
        assert judge(question, f"{question.answer:.3g} {question.unit}") == "**Right.**"
        for mistake in [x for x in question.mistakes if not question.mark(x.value)[0]]:
            assert mistake.hint in judge(question, f"{mistake.value:.4g} {question.unit}")
            if not question.mark(float(rough := f"{mistake.value:.2g}"))[0]:
                assert "Right" not in judge(question, f"{rough} {question.unit}")
