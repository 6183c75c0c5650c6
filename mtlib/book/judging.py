"""Judging an answer to an exercise, as it was typed. The site's `answers.js` has the same rule."""

import math
import re
from itertools import product
from typing import TYPE_CHECKING

from mtlib.book.units import singular
from mtlib.files.numbers import typed_number

if TYPE_CHECKING:
    from mtlib.book.questions import Question

# A rounded answer has enough digits if it is within this fraction, and fits no usual mistake.
ENOUGH = 0.01
RIGHT, CLOSE = "**Right.**", "**Close:** give another digit."
NO_NUMBER = "**Not a number.** Give one number, such as 12.3, 22,300 or inf."

_ALSO = {
    "%": ["percent", "퍼센트"],
    "year": ["y", "yr", "yrs", "년"],
    "month": ["mo", "개월"],
    "hour": ["h", "hr", "hrs", "시간"],
    "won": ["krw", "₩", "원"],
    "per": ["a", "an", "/"],
}


def wrong(hint: str) -> str:
    """The verdict on a wrong answer."""
    return f"**Wrong.** {hint}"


def other_unit(question: "Question") -> str:
    """The verdict on an answer in a unit that is not the question's."""
    wanted = f"in {question.unit}" if question.unit else "with no unit"
    return f"**Check the unit.** Give the answer {wanted.replace('%', 'per cent')}."


def spellings(unit: str) -> list[str]:
    """The ways to write a unit, in lower case and with no spaces or stops."""
    words = [
        dict.fromkeys([word, stem, f"{stem}s", *_ALSO.get(stem, ())])
        for word in unit.split()
        for stem in [singular(word)]
    ]
    # Its first word alone will do, as "won" for "won per year".
    return list(dict.fromkeys([*map("".join, product(*words)), *(words[0] if words else ["%"])]))


def _digits(text: str, number: float) -> int:
    """The significant digits that were typed. The last zeros of `31,000` only hold its place."""
    mantissa = re.split(r"[e×]", re.sub(r"^\D*", "", text.lower()))[0]
    digits = re.sub(r"\D", "", mantissa).lstrip("0")
    is_round = abs(number) >= 100 and number.is_integer()
    return max(len(digits.rstrip("0")), 2) if is_round else len(digits)


def _rounds_to(value: float, given: float, digits: int) -> bool:
    if not given or not math.isfinite(given):
        return False
    step = 10.0 ** (int(f"{given:.14e}".partition("e")[2]) + 1 - digits)
    return abs(value - given) <= 0.500001 * step


def judge(question: "Question", text: str) -> str:
    """The verdict, in Markdown."""
    readings, unit = typed_number(text)
    if not readings:
        return NO_NUMBER
    if (unit := re.sub(r"[\s.]", "", unit.lower())) and unit not in spellings(question.unit):
        return other_unit(question)
    tries = [(x, _digits(text, x)) for x in readings]
    if unit and not question.unit:
        tries = [(x / 100, digits) for x, digits in tries]
    elif question.unit == "%" and not unit:
        tries += [(x * 100, digits) for x, digits in tries]
    answer, mistakes = question.answer, question.mistakes
    rounded = [(x, digits) for x, digits in tries if _rounds_to(answer, x, digits)]
    if any(question.mark(x)[0] for x, _ in tries) or any(
        math.isclose(x, answer, rel_tol=ENOUGH)
        and not any(_rounds_to(each.value, x, digits) for each in mistakes)
        for x, digits in rounded
    ):
        return RIGHT
    pairs = [(each, x, digits) for each in mistakes for x, digits in tries]
    made = [m for m, x, _ in pairs if math.isclose(x, m.value, rel_tol=question.tolerance)]
    if rounded and not made:
        return CLOSE
    made += [m for m, x, digits in pairs if digits > 1 and _rounds_to(m.value, x, digits)]
    return wrong(made[0].hint if made else question.hint)
