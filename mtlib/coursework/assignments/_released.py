"""The questions that version 0.1 set and today's files do not, for a late joiner to such a class.

Their wording and tolerances come from the class's own key.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import mtlib as mt
from mtlib import catalogue
from mtlib.book.questions import Mistake, Problem, Question
from mtlib.papers.environment_maintenance.questions import gain_question, hazard_question


def _percentage(name: str, fraction: float) -> Question:
    mistake = Mistake(fraction, "That is a fraction. Give a percentage.")
    return Question(name, 100 * fraction, mistakes=[mistake])


def _retired(chapter: str, given: dict[str, Any]) -> Iterator[Question]:
    if chapter == "tradeoff_life":
        life = mt.Weibull(given["shape"], given["scale"])
        policy = mt.AgeReplacement(life, 1, given["true_ratio"])
        paid = policy.cost_rate(mt.tradeoff_life(life, given["weight"]))
        yield _percentage("excess_percent", paid / policy.optimum().cost_rate - 1)
    elif chapter == "overhaul_schedule":
        rate = mt.system_rate(list(map(mt.Component, given["rates"], given["effects"])))
        mistake = Mistake(sum(given["rates"]), "That is the Component model's rate.")
        yield Question("rate", rate, mistakes=[mistake])
    elif chapter == "changing_environment":
        policy = _case(chapter, given).age_replacement()
        least = policy.optimum().cost_rate
        mistake = Mistake(least, "That is the cost itself, not what it saves.")
        yield Question("yearly_saving", policy.cost_rate(math.inf) - least, mistakes=[mistake])
    elif chapter == "condition_based":
        by_wear = _case(chapter, given).policy()
        yield _percentage("failed_percent", by_wear.failure_level.cdf(by_wear.optimum().replace_at))
    elif chapter == "environment_maintenance":
        case = _case(chapter, given)
        yield from (hazard_question(f"{x}_hazard", case, x) for x in ("intensity", "age"))
        yield gain_question("added_life", case)


def _case(chapter: str, given: dict[str, Any]) -> Any:
    return catalogue.paper(chapter).case(**given)


def as_released(
    chapter: str, problem: Problem, numbers: Sequence[str], asked: Sequence[Question]
) -> Problem:
    """Today's problem, with the `numbers` and the questions that a classmate was set.

    It is left as it is, unless some of those are retired and all the others are still set.
    """
    known = {each.name: each for each in problem.questions}
    if all(each.name in known for each in asked) or not problem.given.keys() >= set(numbers):
        return problem
    given = {name: problem.given[name] for name in numbers}
    known |= {each.name: each for each in _retired(chapter, given)}
    if not all(each.name in known for each in asked):
        return problem
    questions = [
        replace(each, answer=known[each.name].answer, mistakes=known[each.name].mistakes)
        for each in asked
    ]
    return replace(problem, given=given, questions=questions)
