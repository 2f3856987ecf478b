"""Reinsertion and migration."""

from itertools import combinations

import numpy as np
import pytest

from sipd import ga
from tests.ga.distributions import assert_distributed

PARENTS, CHILDREN = [1, 7, 3, 9], [8, 2]
ISLANDS = np.arange(20).reshape(4, 5)  # each member's value is its index


@pytest.mark.parametrize(
    ("name", "settings", "survivors"),
    [
        ("best", {}, [0, 1, 2, 5]),
        ("worst", {}, [0, 2, 4, 5]),
        ("worst", {"insertion_rate": 0.5}, [0, 1, 2, 5]),
        ("worst", {"elitism": 3}, [0, 1, 2, 5]),
        ("oldest", {"elitism": 0}, [2, 3, 4, 5]),
        ("oldest", {}, [0, 3, 4, 5]),
        (lambda parents, children, rng: [5, 3, 5, 4], {"elitism": 0}, [3, 4, 5, 5]),
        (lambda parents, children, rng: [5, 3, 2, 4], {"elitism": 2}, [0, 2, 4, 5]),
    ],
)
def test_reinsertion(name, settings, survivors, rng):
    chosen = ga.reinsert(PARENTS, CHILDREN, rng, name, maximize=False, **settings)
    assert chosen.tolist() == survivors


def test_random_reinsertion_spares_only_the_elite(rng):
    chosen = [ga.reinsert(PARENTS, CHILDREN, rng, "random", maximize=True) for _ in range(900)]
    assert_distributed(map(tuple, chosen), [(kept, 3, 4, 5) for kept in range(3)])


def test_a_surplus_of_children_leaves_the_best_of_them(rng):
    chosen = ga.reinsert([0, 0], [5, 1, np.nan, 9], rng, maximize=True, elitism=0)
    assert chosen.tolist() == [2, 5]


def immigrants(holders):
    return [sorted(set(row) - set(home)) for row, home in zip(holders, ISLANDS, strict=True)]


@pytest.mark.parametrize(
    ("name", "arrivals"),
    [
        ("ring", [[18, 19], [3, 4], [8, 9], [13, 14]]),
        ("neighbour", [[18, 19], [13, 14], [18, 19], [13, 14]]),
        ("unrestricted", [[18, 19], [18, 19], [18, 19], [13, 14]]),
    ],
)
def test_the_best_migrate_from_the_islands_as_they_were(name, arrivals, rng):
    assert immigrants(ga.migrate(ISLANDS, rng, name, maximize=True, migration_rate=0.4)) == arrivals


@pytest.mark.parametrize(
    ("name", "donors"), [("ring", [3]), ("neighbour", [1, 3]), ("unrestricted", [1, 2, 3])]
)
def test_random_migrants_come_evenly_from_the_donors(name, donors, rng):
    moves = [ga.migrate(ISLANDS, rng, name, maximize=True, migrants="random") for _ in range(600)]
    assert_distributed([immigrants(move)[0][0] for move in moves], ISLANDS[donors].ravel())


def test_immigrants_replace_anybody_but_the_elite(rng):
    moves = [ga.migrate(ISLANDS, rng, maximize=False, migration_rate=0.5) for _ in range(600)]
    replaced = [tuple(np.flatnonzero(move[0] > 4)) for move in moves]
    assert_distributed(replaced, combinations(range(1, 5), 2))


@pytest.mark.parametrize(("rate", "count"), [(0, 0), (0.001, 1), (0.29, 29), (1, 99)])
def test_the_number_of_migrants(rate, count, rng):
    holders = ga.migrate(np.zeros((2, 100)), rng, maximize=True, migration_rate=rate)
    assert (holders[0] >= 100).sum() == count
