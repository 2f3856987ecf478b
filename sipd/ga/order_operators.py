"""Crossover and mutation of permutations."""

import numpy as np
from numpy.random import Generator

from sipd.compiled.kernel import Array
from sipd.compiled.stream import stream_from
from sipd.ga.kernels.mutation import SCRAMBLE, SWAP
from sipd.ga.kernels.permutation import cross_orders, reorder_rows


def order(mothers: Array, fathers: Array, rng: Generator) -> Array:
    """Each child keeps a stretch of one parent, and has the rest in the other's order."""
    pairs, length = mothers.shape
    stretches = _two_places(length + 1, pairs, rng)
    children, kept = np.empty((2, pairs, length), np.int64), np.empty(length, bool)
    cross_orders(mothers, fathers, stretches, children[0], kept)
    cross_orders(fathers, mothers, stretches, children[1], kept)
    return children


def reverse(chromosomes: Array, rate: float, rng: Generator) -> Array:
    """Turn a stretch around, which in a route changes only two legs."""
    count, length = chromosomes.shape
    if length < 2:
        return chromosomes
    first, last = _two_places(length, count, rng).T[..., None]
    loci = np.arange(length)
    turned = (first <= loci) & (loci <= last) & (rng.random((count, 1)) < rate)
    return np.take_along_axis(chromosomes, np.where(turned, first + last - loci, loci), axis=1)


def swap(chromosomes: Array, rate: float, rng: Generator) -> Array:
    """Exchange two places."""
    return _reordered(SWAP, chromosomes, rate, rng)


def scramble(chromosomes: Array, rate: float, rng: Generator) -> Array:
    """Shuffle a stretch."""
    return _reordered(SCRAMBLE, chromosomes, rate, rng)


def _reordered(kind: int, chromosomes: Array, rate: float, rng: Generator) -> Array:
    rows = np.flatnonzero(rng.random(len(chromosomes)) < rate)
    reorder_rows(kind, chromosomes, rows, stream_from(rng))
    return chromosomes


def _two_places(places: int, count: int, rng: Generator) -> Array:
    """Rows of two different places, the lower first."""
    first = rng.integers(places, size=count)
    second = (first + rng.integers(1, places, size=count)) % places
    return np.sort(np.column_stack([first, second]))
