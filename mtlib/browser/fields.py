"""From the text in a form's fields to a chapter's values, as people type them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mtlib._checks import FINITE, Range
from mtlib._format import joined
from mtlib.book.parameters import Parameter
from mtlib.book.units import Units, singular
from mtlib.browser.remedies import Notice, Remedy
from mtlib.browser.situations import Situation, is_share
from mtlib.files.numbers import typed_number
from mtlib.running.values import NOTHING, TRUTHS


class _RefusedError(Exception):
    """A sentence on one field, and for each thing that may have been meant, its label and text."""

    def __init__(self, sentence: str, meant: Mapping[str, str] | None = None) -> None:
        self.sentence, self.meant = sentence, meant or {}


def _limits(each: Parameter) -> Range:
    return each.allowed if isinstance(each.allowed, Range) else FINITE


def _settled(each: Parameter, text: str, readings: list[float], has_unit: bool) -> float:
    """Which of its two readings `1,500` or `1.500` has. The larger is first."""
    if len(allowed := list(filter(_limits(each).contains, readings))) < 2:
        return (allowed or readings)[0]
    large, small = readings
    if "," not in text and not re.search(r"\.\d00", text):
        return small
    # The book prints thousands before a unit, and nobody gives money to three decimals.
    if "," in text and (",000" in text or has_unit or "{money}" in each.unit):
        return large
    meant = {f"I mean {x:.15g}": f"{x:.15g}" for x in readings}
    raise _RefusedError(f"“{text}” could mean {large:.15g} or {small:.15g}. Which is it?", meant)


def _number(each: Parameter, text: str, units: list[str]) -> float:
    readings, unit = typed_number(text)
    if not readings:
        example = f"{each.default:g}" if isinstance(each.default, float | int) else "2.5"
        fault = f"“{text[:40]}” is not a number. Enter one" if text else "Enter a number"
        raise _RefusedError(f"{fault}, such as {example}.")
    if unit == "%":
        if not is_share(each):
            raise _RefusedError("This is not a percentage. Enter the number itself.")
        readings = [float(f"{x / 100:.15g}") for x in readings]
    elif unit:
        units.append(unit)
    number, limits = _settled(each, text, readings, bool(unit)), _limits(each)
    if not limits.contains(number):
        is_percent = is_share(each) and not unit and limits.contains(number / 100)
        allowed = re.sub(r"( and )?finite", lambda found: "" if found[1] else "finite", str(limits))
        meant = {f"I mean {number:g}%": f"{number:g}%"} if is_percent else {}
        raise _RefusedError(f"This must be {'finite' if number > 1e308 else allowed}.", meant)
    if each.base_kind is int and number % 1:
        raise _RefusedError("This must be a whole number.")
    return number


def _items(text: str) -> list[str]:
    """The numbers of a list. A comma parts them, unless something else does."""
    inside = text.removeprefix("[").removesuffix("]").strip()
    if ";" in inside or re.search(r",\s", inside):
        return re.split(r"\s*;\s*" if ";" in inside else r",\s+", inside.rstrip(";, "))
    items = inside.split() if re.search(r"\d\s+\d", inside) else inside.split(",")
    if any(re.match(r"0\d", item) for item in items[1:]):
        return [inside]
    if re.fullmatch(r"\d+,\d|[1-9]\d{0,2}([, ]\d{3})+", text):
        meant = {f"I mean {x:.15g}": f"{x:.15g}" for x in typed_number(text)[0]}
        meant[f"I mean {joined(items)}"] = "; ".join(items)
        raise _RefusedError(f"“{text}” could be one number or several. Which is it?", meant)
    return items


def _value(each: Parameter, text: str, units: list[str]) -> Any:
    """Text is only ever text. Any unit that follows a number is added to `units`."""
    if each.base_kind is str:
        if text and isinstance(each.allowed, tuple) and text not in each.allowed:
            raise _RefusedError(f"“{text[:40]}” is not one of the choices.")
        # A list's first choice leaves the column to be found, and this one does without it.
        return "" if text == '""' else text if text or each.kind is str else None
    if each.base_kind is bool:
        return TRUTHS.get(text.lower(), text)
    if each.base_kind is list:
        items = _items(text)
        try:
            return [_number(each, item.strip(), units) for item in items]
        except _RefusedError as error:
            if len(items) == 1:
                raise
            sentence = error.sentence.replace("This must", "Each must")
            raise _RefusedError(
                sentence.replace("Which is it?", "Write it with no mark.")
            ) from None
    is_optional = each.kind is not each.base_kind
    return None if is_optional and text.lower() in ("", *NOTHING) else _number(each, text, units)


@dataclass
class Entered:
    """What a form holds.

    Attributes:
        errors: By field, what is wrong with those that gave no value.
        units: By field, the units that were typed after its numbers.
    """

    values: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, Notice] = field(default_factory=dict)
    units: dict[str, list[str]] = field(default_factory=dict)


def read(situation: Situation, texts: Mapping[str, str]) -> Entered:
    """The values in those fields that are given."""
    entered = Entered()
    for name, each in situation.parameters.items():
        if name in texts:
            units = entered.units[name] = []
            try:
                entered.values[name] = each.check(_value(each, texts[name].strip(), units))
            except _RefusedError as error:
                remedies = [Remedy(label, {name: x}) for label, x in error.meant.items()]
                entered.errors[name] = Notice(error.sentence, remedies)
            except ValueError:
                entered.errors[name] = Notice(f"“{texts[name][:40]}” cannot be used here.")
    return entered


def in_other_units(situation: Situation, entered: Entered, units: Units) -> dict[str, Notice]:
    """The fields in which a number has a unit that is not the field's own. None is converted."""
    errors = {}
    for name, typed in entered.units.items():
        own = units.fill(situation.parameters[name].unit)
        for unit in typed:
            is_any_money = own == "money" and not unit.isalpha() and len(unit) == 1
            if not (is_any_money or Units(singular(unit)).same_as(Units(own))):
                wanted = f"This field is in {own}" if own else "This field has no unit"
                errors[name] = Notice(
                    f"{wanted}, and “{unit[:40]}” is not converted. Enter the number alone."
                )
    return errors
