"""The overhaul paper's genetic algorithm. `exact_schedule` is faster and never misses."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mtlib._checks import FRACTION, Array, between
from mtlib._estimate import seeded
from mtlib.scheduling.model import (
    NOTHING,
    OVERHAUL,
    SERVICE,
    OverhaulProblem,
    Schedule,
    first_least,
)

POPULATION = between(4, 100_000)
GENERATIONS = between(1, 100_000)
MAX_GENES = 10_000_000
MAX_GENE_EVALUATIONS = 5_000_000_000


@dataclass(frozen=True, eq=False)
class GeneticSearch:
    """One run of the genetic algorithm.

    Attributes:
        schedule: The best schedule found, which need not be the best there is.
        best_costs: The least cost so far, after each generation.
    """

    schedule: Schedule
    best_costs: Array


def _costs(problem: OverhaulProblem, genes: Any) -> Array:
    """The cost of each column of `genes`, deciding overhauls on the way."""
    previous, current = np.empty(genes.shape, int), np.empty(genes.shape, int)
    renews = genes == OVERHAUL
    visits = genes != NOTHING
    last = since = np.zeros(genes.shape[1], int)
    for period, visit in enumerate(visits):
        since = since + 1
        previous[period], current[period] = last, since
        if problem.overhaul_rule == "threshold":
            renews[period] = visit & problem._forces_overhaul[since]
        since = np.where(renews[period], 0, since)
        last = np.where(visit, since, last)
    prices = np.where(renews, problem.overhaul_cost, problem.service_cost)
    costs = (problem._running_cost(previous, current) + prices) * visits
    return costs.sum(axis=0) + problem._fixed_repairs


def _breed(genes: Any, costs: Array, generator: np.random.Generator) -> Any:
    """Roulette picks half; their fittest mates with the rest; the best of all comes first."""
    periods, population = genes.shape
    fitness = costs.min() / costs if costs.min() > 0 else (costs == 0).astype(float)
    chosen = generator.choice(population, population // 2, p=fitness / fitness.sum())
    place = first_least(costs[chosen])
    fittest, mates = genes[:, [chosen[place]]], genes[:, np.delete(chosen, place)]
    middle = np.zeros((periods, 1), bool)
    middle[periods // 3 : 2 * periods // 3] = True
    children = np.hstack([np.where(middle, mates, fittest), np.where(middle, fittest, mates)])
    kept = np.repeat(fittest, population - children.shape[1] - 1, axis=1)
    return np.hstack([genes[:, [first_least(costs)]], kept, children])


def genetic_schedule(
    problem: OverhaulProblem,
    population: int = 500,
    generations: int = 500,
    mutation: float = 0.01,
    seed: int | np.random.Generator = 0,
) -> GeneticSearch:
    """Search for a cheap schedule with one gene for each period. The defaults are the paper's.

    Under the threshold rule a gene is a bit. Under the free rule it may also be an overhaul.

    Args:
        problem: What to schedule.
        population: Individuals in a generation.
        generations: How many to breed.
        mutation: The chance that an individual has one gene changed.
        seed: The same seed gives the same search.
    """
    population = POPULATION.whole("population", population)
    generations = GENERATIONS.whole("generations", generations)
    mutation = FRACTION.scalar("mutation", mutation)
    periods = problem.periods
    if (
        periods * population > MAX_GENES
        or periods * population * generations > MAX_GENE_EVALUATIONS
    ):
        raise ValueError(
            f"periods × population must be at most {MAX_GENES:,}, and that × generations at most "
            f"{MAX_GENE_EVALUATIONS:,}; got {periods:,} × {population:,} × {generations:,}"
        )
    generator = seeded(seed)
    alleles = 2 if problem.overhaul_rule == "threshold" else 3
    genes = generator.integers(alleles, size=(periods, population), dtype=np.int8)
    best_costs = np.empty(generations)
    for generation in range(generations):
        genes[-1] = np.maximum(genes[-1], SERVICE)
        costs = _costs(problem, genes)
        best_costs[generation] = costs.min()
        genes = _breed(genes, costs, generator)
        mutants = 1 + np.flatnonzero(generator.random(population - 1) < mutation)
        places = generator.integers(periods, size=mutants.size)
        steps = generator.integers(1, alleles, size=mutants.size)
        genes[places, mutants] = (genes[places, mutants] + steps) % alleles
    return GeneticSearch(problem.evaluate(genes[:, 0]), np.minimum.accumulate(best_costs))
