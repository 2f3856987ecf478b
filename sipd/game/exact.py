"""Expected outcomes of matches."""

from collections.abc import Iterable

import numpy as np

from sipd.compiled.kernel import Array, inline, kernel, subroutine
from sipd.compiled.memory import aligned_empty
from sipd.game.chain import SCRATCH_SHAPE, chain_shares
from sipd.game.payoffs import Payoffs
from sipd.game.reactive import reactive_shares
from sipd.game.rules import Rules, Shares, real_moves
from sipd.game.strategies import Row, Strategy


def rows_of(strategies: Iterable[Strategy]) -> Array:
    """Strategies as kernels take them: a row each."""
    return np.array([strategy._row for strategy in strategies], float).reshape(-1, 5)


def shares_table(ones: Array, others: Array, rules: Rules) -> Array:
    """The shares of CC, CD, DC and DD for each row of `ones` against each row of `others`.

    `table @ game` are the payoffs of `ones`, whatever the game.
    """
    table = aligned_empty((len(ones), len(others), 4))
    _fill_table(ones, others, ones is others, rules, np.empty(SCRATCH_SHAPE), table)
    return table


@inline
def row_at(strategies: Array, index: int) -> Row:
    row = strategies[index]
    return row[0], row[1], row[2], row[3], row[4]


@subroutine
def expected_shares(one: Row, other: Row, rules: Rules, scratch: Array) -> Shares:
    """The expected, discount-weighted shares of the four outcomes."""
    c1, d1 = real_moves(one, rules)
    c2, d2 = real_moves(other, rules)
    if one[0] == one[2] and one[1] == one[3] and other[0] == other[2] and other[1] == other[3]:
        return reactive_shares(c1, d1, c2, d2, rules)
    return chain_shares(c1, d1, c2, d2, rules, scratch)


@inline
def payoffs_of(shares: Shares, game: Payoffs) -> tuple[float, float]:
    """Both players' payoffs per round."""
    agreed = shares[0] * game.R + shares[3] * game.P
    return (
        agreed + (shares[1] * game.S + shares[2] * game.T),
        agreed + (shares[2] * game.S + shares[1] * game.T),
    )


@inline
def cooperation_of(shares: Shares) -> float:
    """The share of C among both players' moves."""
    return shares[0] + 0.5 * (shares[1] + shares[2])


@kernel
def _fill_table(
    ones: Array, others: Array, symmetric: bool, rules: Rules, scratch: Array, table: Array
) -> None:
    for i in range(len(ones)):
        for j in range(i if symmetric else 0, len(others)):
            shares = expected_shares(row_at(ones, i), row_at(others, j), rules, scratch)
            for outcome in range(4):
                table[i, j, outcome] = shares[outcome]
                if symmetric and i != j:
                    table[j, i, (0, 2, 1, 3)[outcome]] = shares[outcome]
