"""One player takes a new chromosome, and only the earnings that this touches are updated."""

from typing import NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, inline_kernel, subroutine
from sipd.compiled.stream import random_word
from sipd.evolution.births import copy_row
from sipd.evolution.census import identify
from sipd.evolution.network import Network, around
from sipd.evolution.population import Population
from sipd.evolution.referee import meet
from sipd.game.exact import payoffs_of
from sipd.game.sampled import lane_space, sample_matches


class Rematch(NamedTuple):
    """Working space for the matches of one player."""

    species: Array
    shares: Array
    lanes: tuple[Array, Array]


def make_rematch(network: Network) -> Rematch:
    """Room for the busiest player's matches, that against itself too."""
    most = np.diff(network.starts).max(initial=0) + 1
    return Rematch(np.empty((most, 2), np.uint32), np.empty((most, 4)), lane_space())


@inline_kernel
def succeed(
    population: Population,
    network: Network,
    rematch: Rematch,
    player: int,
    child: Array,
    stream: Array,
) -> None:
    """Put the one row of `child` in a player's place."""
    census = population.census
    old, new = census.species_of[player], identify(census, child, 0)
    copy_row(child, 0, population.chromosomes, player)
    census.species_of[player] = new
    if not len(population.fixtures.pairs):
        _shift_earnings(population, old, new)
    else:
        _replay(population, network, rematch, player, stream)
    census.counts[old] -= 1
    census.counts[new] += 1


@inline
def _shift_earnings(population: Population, old: int, new: int) -> None:
    """In a round-robin by species. The counts are still those from before the change."""
    census, earnings, game = population.census, population.earnings, population.game
    arrived = census.counts[new] == 0
    earned = 0.0
    for species in range(np.uint32(census.size[0])):
        if census.counts[species] or species == new:
            own, gained = payoffs_of(meet(population.referee, census, new, species), game)
            lost = payoffs_of(meet(population.referee, census, old, species), game)[1]
            earnings[species] += gained - lost
            opponents = census.counts[species] - (species == old)
            earned += own * (opponents + (species == new and population.fixtures.self_play))
    if arrived:
        earnings[new] = earned


@subroutine
def _replay(
    population: Population, network: Network, rematch: Rematch, player: int, stream: Array
) -> None:
    """Play a player's listed matches again, and put them in the ledger in place of the old."""
    census, fixtures = population.census, population.fixtures
    neighbours = network.neighbours[around(network, player)]
    matches = len(neighbours) + fixtures.self_play
    species, shares = rematch.species[:matches], rematch.shares
    for match in range(matches):
        species[match, 0] = census.species_of[player]
        opponent = neighbours[match] if match < len(neighbours) else player
        species[match, 1] = census.species_of[opponent]
    if fixtures.sampled:
        rules, key = population.referee.rules, random_word(stream)
        sample_matches(census.strategies, species, rules, key, 0, rematch.lanes, shares)

    earned = 0.0
    for match in range(matches):
        if fixtures.sampled:
            outcome = (shares[match, 0], shares[match, 1], shares[match, 2], shares[match, 3])
        else:
            outcome = meet(population.referee, census, species[match, 0], species[match, 1])
        own, theirs = payoffs_of(outcome, population.game)
        earned += own
        if match < len(neighbours):
            pair, end = divmod(np.int64(network.seats[network.starts[player] + match]), 2)
            population.earnings[neighbours[match]] += theirs - fixtures.ledger[pair, 1 - end]
            fixtures.ledger[pair, end], fixtures.ledger[pair, 1 - end] = own, theirs
    population.earnings[player] = earned
