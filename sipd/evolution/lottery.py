"""Drawing one player by fitness, while payoffs change between draws."""

import math
from typing import Any, NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, kernel
from sipd.compiled.stream import below, uniform
from sipd.evolution.fitness import Fitness, fitness_of, weigh
from sipd.evolution.population import Population, payoff_now

NOBODY = -1


class Lottery(NamedTuple):
    """Working space. Node i of the `tree` sums nodes 2i and 2i + 1; players are its leaves."""

    fitness: Fitness
    weights: Array
    tree: Array
    best: Array  # holds the payoff that the tree's exponential fitness is relative to


def make_lottery(fitness: Fitness, players: int, with_tree: bool) -> Lottery:
    """A lottery among `players`. The tree serves draws from everybody on a network."""
    return Lottery(
        fitness, np.empty(2 * players), np.zeros(2 * players if with_tree else 0), np.zeros(1)
    )


@kernel
def draw_among(lottery: Lottery, population: Population, rivals: Array, stream: Array) -> int:
    """One of a few."""
    weights = lottery.weights[: len(rivals)]
    for place in range(len(rivals)):
        weights[place] = payoff_now(population, rivals[place])
    weigh(lottery.fitness, weights, weights)
    place = _spin_once(weights, stream)
    return int(rivals[below(stream, len(rivals)) if place == NOBODY else place])


@kernel
def draw_by_species(lottery: Lottery, population: Population, absent: int, stream: Array) -> int:
    """Anybody but `absent` in a round-robin by species: first a species, then one of its own."""
    census, players = population.census, len(population.payoffs)
    weights, best = lottery.weights[: census.size[0]], -math.inf
    vacated = NOBODY if absent == NOBODY else np.int64(census.species_of[absent])
    for species in range(len(weights)):
        weights[species] = census.counts[species] - (species == vacated)
        if weights[species]:
            best = max(best, population.earnings[species] * population.scales[0])
    for species in range(len(weights)):
        if weights[species]:
            payoff = population.earnings[species] * population.scales[0]
            weights[species] *= fitness_of(lottery.fitness, payoff, best)
    species = _spin_once(weights, stream)
    while True:
        player = below(stream, players)
        if player != absent and (species == NOBODY or census.species_of[player] == species):
            return player


@kernel
def draw_from_tree(lottery: Lottery, population: Population, stream: Array) -> int:
    """Anybody, in logarithmic time."""
    tree, players = lottery.tree, len(population.payoffs)
    if lottery.fitness.exponential and not 1e-100 < tree[1] < 1e100:
        grow_tree(lottery, population)
    if tree[1] == 0:
        return below(stream, players)
    node, pointer = 1, uniform(stream) * tree[1]
    while node < players:
        node *= 2
        if pointer >= tree[node] and tree[node + 1] > 0:
            pointer -= tree[node]
            node += 1
    return node - players


@kernel
def grow_tree(lottery: Lottery, population: Population) -> None:
    """Enter everybody's fitness afresh."""
    tree, players = lottery.tree, len(population.payoffs)
    best = -math.inf
    for player in range(players):
        best = max(best, payoff_now(population, player))
    lottery.best[0] = best
    for player in range(players):
        tree[players + player] = fitness_of(lottery.fitness, payoff_now(population, player), best)
    for node in range(players - 1, 0, -1):
        tree[node] = tree[2 * node] + tree[2 * node + 1]


@kernel
def update_tree(lottery: Lottery, population: Population, player: int, neighbours: Array) -> None:
    """Enter the fitness of a player and of its neighbours."""
    tree = lottery.tree
    for place in range(len(neighbours) + 1):
        changed: Any = np.int64(neighbours[place]) if place < len(neighbours) else player
        node = len(population.payoffs) + changed
        tree[node] = fitness_of(lottery.fitness, payoff_now(population, changed), lottery.best[0])
        while node > 1:
            node //= 2
            tree[node] = tree[2 * node] + tree[2 * node + 1]


@inline
def _spin_once(weights: Array, stream: Array) -> int:
    """A place by weight, or NOBODY if all are zero. Cheaper than building a wheel for one spin."""
    total = 0.0
    for place in range(len(weights)):
        total += weights[place]
    pointer, reached = uniform(stream) * total, 0.0
    for place in range(len(weights)):
        reached += weights[place]
        if pointer < reached:
            return place
    return NOBODY
