"""The chapter's self-checks."""

from dataclasses import replace
from functools import cache

from scipy.optimize import brentq

import mtlib as mt
from mtlib.beyond.which_policy.case import Case
from mtlib.book.questions import Mistake, Question, in_units


def _lamps() -> Question:
    life = mt.Weibull(3, 8000)
    by_age = mt.AgeReplacement(life, 12, 30).optimum().cost_rate

    def excess(price: float) -> float:
        return mt.BlockReplacement(life, price, 30).optimum().cost_rate - by_age

    price = brentq(excess, 1, 12)
    mistakes = (Mistake(12 - price, "That is the saving on each lamp. Give its price."),)
    hint = "Find the planned cost at which the best block period costs as much as the best age."
    return Question("block_price", price, hint, mistakes)


def _valve() -> Question:
    life = mt.Weibull(1, 60)
    best = mt.Inspection(life, 40, 200, 9000).optimum().inspect_every
    mistakes = (
        Mistake((2 * 40 * 60 / 200) ** 0.5, "That leaves out the price of a new valve."),
        Mistake(60 * (2 * 40 / (200 * 60 - 9000)) ** 0.5, "That is the rule of thumb."),
    )
    return Question("valve_interval", best, "Minimise equation (5) for this life.", mistakes)


def _gauge() -> Question:
    case = Case()
    limit = case.by_age().optimum().cost_rate
    policy = replace(case.by_alarm(), inspection_cost=0)
    free = policy.optimum(inspect_every=6).cost_rate
    mistakes = (Mistake(limit - free, "That is per month. Give the worth of one reading."),)

    def excess(price: float) -> float:
        return replace(policy, inspection_cost=price).optimum(6).cost_rate - limit

    hint = "At each price, find the best alarm for that interval, and compare with the best age."
    return Question("reading_worth", brentq(excess, 0, 60, xtol=1e-3), hint, mistakes)


@cache
@in_units(valve_interval="months")
def exercises() -> tuple[Question, ...]:
    """The numeric exercises in the book."""
    return _lamps(), _valve(), _gauge()
