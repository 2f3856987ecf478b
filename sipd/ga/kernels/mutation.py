"""Mutation of bit strings, in place."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, operator, subroutine
from sipd.compiled.stream import below, shuffle, uniform
from sipd.ga.names import BINARY_MUTATIONS

(
    BITFLIP,
    COUNT,
    REDRAW,
    PER_INDIVIDUAL,
    PROBABILITY_MASK,
    INVERT,
    SCRAMBLE,
    SWAP,
) = range(len(BINARY_MUTATIONS))


class Mutation(NamedTuple):
    """A mutation and its parameters."""

    kind: int
    rate: float
    gap_scale: float
    gene_bounds: Array
    flip_chances: Array


def make_mutation(
    name: str,
    gene_lengths: Sequence[int],
    *,
    rate: float,
    flip_chances: Sequence[float] | None = None,
) -> Mutation:
    """A mutation of chromosomes with these genes.

    `rate` is per bit for `bitflip` and `count`, and otherwise per chromosome. `probability-mask`
    takes no rate, but each locus's chance in `flip_chances`.
    """
    masked = name == "probability-mask"
    return Mutation(
        BINARY_MUTATIONS.index(name),
        float(rate),
        1 / math.log1p(-rate) if 0 < rate < 1 else 0.0,
        np.cumsum([0, *gene_lengths], dtype=np.int64),
        np.array(flip_chances if masked else [], float),
    )


@operator
def mutate(mutation: Mutation, chromosomes: Array, stream: Array) -> None:
    """Mutate the rows of `chromosomes`."""
    rows, length = chromosomes.shape
    if mutation.kind == PROBABILITY_MASK:
        _flip_by_locus(chromosomes, mutation.flip_chances, stream)
    elif mutation.rate == 0:
        return
    elif mutation.kind == COUNT:
        _flip_count(chromosomes, mutation.rate, stream)
    elif mutation.kind == BITFLIP:
        bit = _gap(mutation, rows * length, stream)
        while bit < rows * length:
            chromosomes[bit // length, bit % length] ^= 1
            bit += 1 + _gap(mutation, rows * length - bit, stream)
    else:
        row = _gap(mutation, rows, stream)
        while row < rows:
            _change(mutation, chromosomes[row], stream)
            row += 1 + _gap(mutation, rows - row - 1, stream)


@inline
def _gap(mutation: Mutation, left: int, stream: Array) -> int:
    """How many are spared before the next is hit: one draw a mutation instead of one a bit."""
    draw = uniform(stream)
    if draw > 1.001 * left * mutation.rate:  # surely all that are left, so no logarithm is needed
        return left
    return int(min(2.0**60, math.log(1 - draw) * mutation.gap_scale))


@subroutine
def _flip_by_locus(chromosomes: Array, chances: Array, stream: Array) -> None:
    for row in range(len(chromosomes)):
        for locus in range(len(chances)):
            chromosomes[row, locus] ^= uniform(stream) < chances[locus]


@subroutine
def _flip_count(chromosomes: Array, rate: float, stream: Array) -> None:
    """Flip ceil(bits × rate) different bits, drawn by Floyd's method and marked by adding 2."""
    rows, length = chromosomes.shape
    bits = rows * length
    flips = math.ceil(bits * rate * (1 - 1e-14))  # 400 × 0.035 is 14, not 14.000000000000002
    for last in range(bits - flips, bits):
        bit = below(stream, last + 1)
        if chromosomes[bit // length, bit % length] > 1:
            bit = last
        chromosomes[bit // length, bit % length] += 2
    for row in range(rows):
        for locus in range(length):
            marked = chromosomes[row, locus]
            chromosomes[row, locus] = (marked ^ (marked >> 1)) & 1


@subroutine
def _change(mutation: Mutation, chromosome: Array, stream: Array) -> None:
    length = len(chromosome)
    if mutation.kind == REDRAW:
        for locus in range(length):
            chromosome[locus] = below(stream, 2)
    elif mutation.kind == PER_INDIVIDUAL:
        for gene in range(len(mutation.gene_bounds) - 1):
            start, stop = mutation.gene_bounds[gene], mutation.gene_bounds[gene + 1]
            chromosome[start + below(stream, stop - start)] ^= 1
    elif mutation.kind == INVERT:
        start, stop = _two_places(length + 1, stream)
        for locus in range(start, stop):
            chromosome[locus] ^= 1
    else:
        reorder(mutation.kind, chromosome, stream)


@subroutine
def reorder(kind: int, chromosome: Array, stream: Array) -> None:
    """SWAP two loci, or SCRAMBLE them and all between. Any alleles will do, not only bits."""
    if len(chromosome) < 2:
        return
    first, last = _two_places(len(chromosome), stream)
    if kind == SWAP:
        chromosome[first], chromosome[last] = chromosome[last], chromosome[first]
    else:
        shuffle(stream, chromosome[first : last + 1])


@inline
def _two_places(count: int, stream: Array) -> tuple[int, int]:
    first, second = below(stream, count), below(stream, count - 1)
    second += second >= first
    return min(first, second), max(first, second)
