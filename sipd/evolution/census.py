"""The species of a population: its distinct chromosomes, and how many players carry each."""

from typing import Any, NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, subroutine
from sipd.compiled.stream import GOLDEN, scramble
from sipd.evolution.genome import Genome, decode_into
from sipd.ga.kernels.coding import read_gene


class Census(NamedTuple):
    """Species are numbered as they are met. One that dies out stays until the next census."""

    genome: Genome
    catalogue: Array  # the strategy of every possible chromosome, where there are few
    size: Array  # holds the number of species
    species_of: Array
    counts: Array
    keys: Array
    strategies: Array
    directory: Array  # a hash table from keys to species, −1 where free
    homes: Array  # each species' place in the directory


def make_census(genome: Genome, catalogue: Array, players: int, length: int) -> Census:
    """An empty census, with room for every player of a generation to be replaced by a mutant."""
    room = min(2 * players, 2**length)
    return Census(
        genome,
        catalogue,
        np.zeros(1, np.int64),
        np.zeros(players, np.uint32),
        np.empty(room, np.int64),
        np.empty(room, np.uint64),
        np.empty((room, 5)),
        np.full(2 ** (2 * room + 1024).bit_length(), -1, np.int32),
        np.empty(room, np.uint32),
    )


@inline
def take_census(census: Census, chromosomes: Array) -> None:
    """Count everybody afresh."""
    for species in range(census.size[0]):
        census.directory[census.homes[species]] = -1
    census.size[0] = 0
    for player in range(len(chromosomes)):
        species = identify(census, chromosomes, player)
        census.species_of[player] = species
        census.counts[species] += 1


@inline
def identify(census: Census, chromosomes: Array, row: int) -> Any:
    """The species of a chromosome. A new one is entered with a count of zero."""
    key = _key(chromosomes, row)
    wrap = np.uint64(len(census.directory) - 1)
    place = ((key * GOLDEN) >> np.uint64(32)) & wrap
    while census.directory[place] >= 0:
        species = np.uint32(census.directory[place])
        if census.keys[species] == key:
            return species
        place = (place + np.uint64(1)) & wrap

    species = np.uint32(census.size[0])
    census.size[0] += 1
    census.directory[place], census.homes[species] = species, place
    census.keys[species], census.counts[species] = key, 0
    if len(census.catalogue):
        for gene in range(5):
            census.strategies[species, gene] = census.catalogue[key, gene]
    else:
        decode_into(census.genome, chromosomes, row, census.strategies[species])
    return species


@inline
def _key(chromosomes: Array, row: int) -> Any:
    """A chromosome as a number: itself if it fits, else a fingerprint that errs once in 2⁶⁴."""
    if chromosomes.shape[1] <= 64:
        return read_gene(chromosomes, row, 0, chromosomes.shape[1], False)
    return _fingerprint(chromosomes, row)


@subroutine
def _fingerprint(chromosomes: Array, row: int) -> Any:
    key, length = GOLDEN, chromosomes.shape[1]
    for start in range(0, length, 32):
        key = scramble(key + read_gene(chromosomes, row, start, min(32, length - start), False))
    return key
