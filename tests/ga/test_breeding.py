"""`mate`, through which compiled callers select and cross."""

from itertools import product

import numpy as np
import pytest

from sipd import ga
from sipd.compiled.kernel import kernel
from sipd.compiled.stream import stream_from
from sipd.ga.kernels.breeding import make_breeder, mate
from sipd.ga.kernels.crossover import make_crossover
from sipd.ga.kernels.mutation import make_mutation
from sipd.ga.kernels.selection import make_selection
from tests.ga.distributions import assert_distributed, assert_mean, words

POPULATION = np.array([[0, 0], [1, 1], [0, 1], [1, 0]], np.uint8)


@kernel
def broods(breeder, population, fitness, children, stream):
    for brood in children:
        mate(breeder, population, fitness, brood, stream)


def breed(selection, rate, fitness, count, rng):
    breeder = make_breeder(
        make_selection(selection, 4),
        make_crossover("single-point", [2], rate=rate),
        make_mutation("bitflip", [2], rate=1),
        count,
    )
    population, children = POPULATION.copy(), np.full((20_000, count, 2), 9, np.uint8)
    broods(breeder, population, np.array(fitness, float), children, stream_from(rng))
    assert (population == POPULATION).all()
    return children


@pytest.mark.parametrize("child", [0, 1, 2])
def test_each_of_an_odd_number_of_children_has_two_independent_parents(child, rng):
    children = breed("roulette", 1, [1, 3, 0, 0], 3, rng)
    expected = {f"{a}{b}": 3 ** (a + b) for a, b in product([0, 1], repeat=2)}
    assert_distributed(words(children[:, child]), expected)


def test_an_odd_number_of_clones_gets_exactly_the_trials_due(rng):
    children = breed("stochastic-universal", 0, [1, 2, 0, 0], 3, rng)
    assert (children.sum(axis=1) == 2).all()


@pytest.mark.parametrize(
    ("selection", "copies"), [("elimination", 0.5), ("elimination-without-duplicates", 0.5**11)]
)
def test_duplicates_of_a_parent_are_bred_again_ten_times(selection, copies, rng):
    children = breed(selection, 1, [5, 4, 1, 1], 2, rng)[:, 0]
    assert_mean(children[:, 0] == children[:, 1], copies)


@pytest.mark.parametrize(("selection", "copies"), [("", 0.5), ("-without-duplicates", 0)])
def test_the_optimiser_avoids_duplicates_with_any_crossover(selection, copies):
    batches = []

    def parents_only(x):
        batches.append(x)
        return np.arange(len(x))

    ga.minimize(
        parents_only,
        [(0, 1)],
        vectorized=True,
        initial=[0, 1] * 1000,
        population=2000,
        generations=1,
        selection="elimination" + selection,
        crossover="line",
        mutation_rate=0,
        seed=1,
    )
    children = batches[1].ravel()
    assert len(children) == 1000
    # Of the children of unlike parents, a third lies beyond one and is clipped onto it.
    assert np.isin(children, [0, 1]).mean() == pytest.approx(copies + (1 - copies) / 3, abs=0.09)
