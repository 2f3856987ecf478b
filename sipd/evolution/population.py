"""A finite population, and the matches that score it."""

from typing import NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, kernel, merged, subroutine
from sipd.evolution.census import Census, take_census
from sipd.evolution.logbook import COOPERATION, DIVERSITY, MEAN_PAYOFF, note_strategies
from sipd.evolution.referee import Referee, meet
from sipd.game.exact import cooperation_of, payoffs_of
from sipd.game.payoffs import Payoffs
from sipd.game.rules import Shares


class Fixtures(NamedTuple):
    """The matches of a generation. A well-mixed population in exact play lists none."""

    pairs: Array  # the edges, then with self-play each player against itself
    ledger: Array  # both payoffs of each pair, where single events must take them back
    sampled: bool
    self_play: bool


class Population(NamedTuple):
    """Everything about the players that a generation changes."""

    chromosomes: Array
    payoffs: Array
    cooperation: Array  # holds the share of C among all moves
    earnings: Array  # sums over matches: by player if pairs are listed, else by species
    scales: Array  # from each player's earnings to its payoff
    game: Payoffs
    census: Census
    referee: Referee
    fixtures: Fixtures


def make_population(
    chromosomes: Array,
    game: Payoffs,
    census: Census,
    referee: Referee,
    fixtures: Fixtures,
    scales: Array,
) -> Population:
    """A population that has not played yet."""
    players = len(chromosomes)
    earnings = np.zeros(players if len(fixtures.pairs) else len(census.counts))
    return Population(
        chromosomes,
        np.zeros(players),
        np.zeros(1),
        earnings,
        scales,
        game,
        census,
        referee,
        fixtures,
    )


@inline
def payoff_now(population: Population, player: int) -> float:
    """A player's payoff from the earnings, which single events keep up to date."""
    if len(population.fixtures.pairs):
        return population.earnings[player] * population.scales[player]
    return population.earnings[population.census.species_of[player]] * population.scales[0]


@merged
def count_species(population: Population) -> None:
    take_census(population.census, population.chromosomes)


@merged
def play_exact(population: Population) -> None:
    """Score everybody by expected payoffs. The census must be current."""
    if len(population.fixtures.pairs):
        _play_pairs(population)
    else:
        _play_round_robin(population)


@inline
def _play_round_robin(population: Population) -> None:
    """Each pair of species meets once, and stands for all matches between their players."""
    census, earnings = population.census, population.earnings
    absent = 0 if population.fixtures.self_play else 1
    for species in range(census.size[0]):
        earnings[species] = 0.0
    cooperation = 0.0
    for one in range(census.size[0]):
        kin, earned, helped = census.counts[one], 0.0, 0.0
        for other in range(one):
            shares = meet(population.referee, census, one, other)
            own, theirs = payoffs_of(shares, population.game)
            earned += census.counts[other] * own
            earnings[other] += kin * theirs
            helped += census.counts[other] * cooperation_of(shares)
        shares = meet(population.referee, census, one, one)
        earnings[one] = earned + (kin - absent) * payoffs_of(shares, population.game)[0]
        cooperation += kin * (2 * helped + (kin - absent) * cooperation_of(shares))

    players = len(population.payoffs)
    population.cooperation[0] = min(cooperation / (players * (players - absent)), 1.0)
    for player in range(players):
        population.payoffs[player] = earnings[census.species_of[player]] * population.scales[0]


@subroutine
def _play_pairs(population: Population) -> None:
    pairs, species_of = population.fixtures.pairs, population.census.species_of
    open_books(population)
    cooperation = 0.0  # a local sum stays in a register
    for pair in range(np.uint64(len(pairs))):
        one, other = species_of[pairs[pair, 0]], species_of[pairs[pair, 1]]
        shares = meet(population.referee, population.census, one, other)
        cooperation += credit(population, pair, shares)
    population.cooperation[0] = cooperation
    close_books(population)


@inline
def open_books(population: Population) -> None:
    population.cooperation[0] = 0.0
    for player in range(len(population.earnings)):
        population.earnings[player] = 0.0


@inline
def credit(population: Population, pair: int, shares: Shares) -> float:
    """Enter one listed match, and return the cooperation of its seats.

    Against itself, a player takes the first seat's payoff.
    """
    fixtures = population.fixtures
    one, other = fixtures.pairs[pair, 0], fixtures.pairs[pair, 1]
    own, theirs = payoffs_of(shares, population.game)
    population.earnings[one] += own
    population.earnings[other] += theirs if one != other else 0.0
    if len(fixtures.ledger):
        fixtures.ledger[pair, 0], fixtures.ledger[pair, 1] = own, theirs
    return cooperation_of(shares) * (2 if one != other else 1)


@inline
def close_books(population: Population) -> None:
    players = len(population.payoffs)
    seats = 2 * len(population.fixtures.pairs) - (players if population.fixtures.self_play else 0)
    population.cooperation[0] = min(population.cooperation[0] / seats, 1.0)
    for player in range(players):
        population.payoffs[player] = population.earnings[player] * population.scales[player]


@kernel
def credit_batch(population: Population, shares: Array, first: int, count: int) -> None:
    """Enter `count` listed matches from number `first` on. Batches must come in order."""
    if first == 0:
        open_books(population)
    for match in range(count):
        row = shares[match]
        outcome = (row[0], row[1], row[2], row[3])
        population.cooperation[0] += credit(population, first + match, outcome)
    if first + count == len(population.fixtures.pairs):
        close_books(population)


@inline
def observe(population: Population, values: Array) -> None:
    """Write the generation's statistics."""
    census, players = population.census, len(population.payoffs)
    species = census.size[0]
    note_strategies(census.strategies[:species], census.counts, players, values)
    total, squares = 0.0, 0
    for player in range(players):
        total += population.payoffs[player]
    for one in range(species):
        squares += census.counts[one] * census.counts[one]
    values[COOPERATION] = population.cooperation[0]
    values[MEAN_PAYOFF] = total / players
    values[DIVERSITY] = players * players / squares
