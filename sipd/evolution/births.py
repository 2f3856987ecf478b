"""One child at a time, for the rules in which a player copies another."""

from typing import NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, kernel
from sipd.compiled.stream import below, uniform
from sipd.ga.kernels.crossover import Crossover, cross
from sipd.ga.kernels.mutation import Mutation


class Heredity(NamedTuple):
    """`crossover` always crosses: whether it is used is drawn here, with `crossover_rate`."""

    crossover_rate: float
    crossover: Crossover
    mutation: Mutation
    parents: Array


@inline
def recombines(heredity: Heredity, stream: Array) -> bool:
    return heredity.crossover_rate > 0 and uniform(stream) < heredity.crossover_rate


@inline
def recombine(
    heredity: Heredity, chromosomes: Array, one: int, other: int, child: Array, stream: Array
) -> None:
    """Fill the one row of `child` with either of the two children that a crossover gives."""
    first = below(stream, 2)
    heredity.parents[first], heredity.parents[1 - first] = one, other
    cross(heredity.crossover, chromosomes, heredity.parents, child, stream)


@kernel
def copy_bits(source: Array, target: Array) -> None:
    """Copy chromosomes. Assigning slices compiles slowly and allocates."""
    for place in range(source.size):
        target.flat[place] = source.flat[place]


@inline
def copy_row(source: Array, row: int, target: Array, place: int) -> None:
    """Copy one chromosome. Unsigned indices spare the test for negative ones."""
    for locus in range(np.uint64(source.shape[1])):
        target[np.uint64(place), locus] = source[np.uint64(row), locus]
