"""The expected outcome of a match between two species, worked out as seldom as possible."""

from functools import lru_cache
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, subroutine
from sipd.compiled.stream import scramble
from sipd.evolution.census import Census
from sipd.evolution.genome import Genome, decode, every_chromosome, gene_lengths
from sipd.game.chain import SCRATCH_SHAPE
from sipd.game.exact import expected_shares, row_at, shares_table
from sipd.game.rules import Rules, Shares

TABLE_BITS = 10  # the table of 1,024 chromosomes takes 34 MB
_MEMO_SIZE = 2**16
_table_lock = Lock()


class Referee(NamedTuple):
    """A table of all matches where there are few chromosomes, else a memo of recent ones."""

    rules: Rules
    table: Array
    memo_keys: Array
    memo: Array
    scratch: Array


def make_referee(rules: Rules, table: Array | None) -> Referee:
    """A referee with a table by chromosome number, or without."""
    size = _MEMO_SIZE if table is None else 0
    return Referee(
        rules,
        np.empty((0, 0, 4)) if table is None else table,
        np.zeros((size, 2), np.uint64),
        np.full((size, 4), -1.0),
        np.empty(SCRATCH_SHAPE),
    )


@lru_cache(maxsize=8)
def catalogue_of(genome: Genome) -> Array:
    """The strategy of every chromosome, by number. Shared: do not write to it."""
    return decode(genome, every_chromosome(sum(gene_lengths(genome))))


def table_of(genome: Genome, rules: Rules) -> Array:
    """The shares of all matches, which serve every payoff matrix. Shared: do not write to it."""
    with _table_lock:  # or each thread of a sweep would make its own
        return _cached_table(genome, rules)


@lru_cache(maxsize=4)
def _cached_table(genome: Genome, rules: Rules) -> Array:
    catalogue = catalogue_of(genome)
    return shares_table(catalogue, catalogue, rules)


@inline
def meet(referee: Referee, census: Census, one: int, other: int) -> Shares:
    """The expected shares of outcomes between two species."""
    # Always in one order: then half the table stays out of the processor's cache, and rounding
    # does not depend on what the memo happens to hold.
    first, second = census.keys[one], census.keys[other]
    low, high, swap = min(first, second), max(first, second), int(first > second)
    if len(referee.table):
        shares = referee.table[low, high]
    else:
        one, other = (other, one) if swap else (one, other)
        shares = referee.memo[_recall(referee, census.strategies, one, other, low, high)]
    return shares[0], shares[np.uint64(1 + swap)], shares[np.uint64(2 - swap)], shares[3]


@subroutine
def _recall(
    referee: Referee, strategies: Array, one: int, other: int, first: Any, second: Any
) -> Any:
    """The place of a match in the memo, where it is entered if need be."""
    place = scramble(scramble(first) + second) & np.uint64(_MEMO_SIZE - 1)
    keys, shares = referee.memo_keys[place], referee.memo[place]
    if keys[0] != first or keys[1] != second or shares[0] < 0:
        keys[0], keys[1] = first, second
        shares[0], shares[1], shares[2], shares[3] = expected_shares(
            row_at(strategies, one), row_at(strategies, other), referee.rules, referee.scratch
        )
    return place
