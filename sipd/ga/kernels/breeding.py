"""Mating: selection and crossover in turn. Mutation follows, on the children."""

from typing import NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, merged, subroutine
from sipd.compiled.stream import below
from sipd.ga.kernels.crossover import Crossover, cross
from sipd.ga.kernels.mutation import Mutation
from sipd.ga.kernels.selection import ELIMINATION_WITHOUT_DUPLICATES, Selection, select, survivors

_ATTEMPTS = 10  # a converged population can only give duplicates, so the search has to end


class Breeder(NamedTuple):
    """The three operators, and room for the parents' indices."""

    selection: Selection
    crossover: Crossover
    mutation: Mutation
    parents: Array


def make_breeder(
    selection: Selection, crossover: Crossover, mutation: Mutation, children: int
) -> Breeder:
    """A breeder of at most `children` at a time."""
    return Breeder(selection, crossover, mutation, np.empty(children + 1, np.int64))


@merged
def mate(
    breeder: Breeder, population: Array, fitness: Array, children: Array, stream: Array
) -> None:
    """Fill `children` by selection and crossover. `population` is left as it is."""
    count = len(children)
    parents = breeder.parents[: count + count % 2]
    if count % 2 and breeder.crossover.rate == 0:  # a clone's unused mate must not cost a trial
        select(breeder.selection, fitness, parents[:count], stream)
        parents[count] = parents[0]
    else:
        select(breeder.selection, fitness, parents, stream)
    cross(breeder.crossover, population, parents, children, stream)
    if breeder.selection.kind == ELIMINATION_WITHOUT_DUPLICATES:
        _replace_duplicates(breeder, population, children, stream)


@subroutine
def _replace_duplicates(
    breeder: Breeder, population: Array, children: Array, stream: Array
) -> None:
    """Draw other survivors as parents wherever crossover merely copied the first ones."""
    ranking, kept = breeder.selection.order, survivors(breeder.selection, len(population))
    for child in range(0, len(children), 2):
        pair = breeder.parents[child : child + 2]
        for _ in range(_ATTEMPTS):
            if not (
                same_bits(children[child], population[pair[0]])
                or same_bits(children[child], population[pair[1]])
            ):
                break
            pair[0], pair[1] = ranking[below(stream, kept)], ranking[below(stream, kept)]
            cross(breeder.crossover, population, pair, children[child : child + 2], stream)


@inline
def same_bits(one: Array, other: Array) -> bool:
    differences = 0
    for locus in range(len(one)):
        differences += one[locus] != other[locus]
    return differences == 0
