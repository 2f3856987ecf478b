"""Two compiled loops that do nothing but play reactive matches. Both return payoffs by pair."""

import numpy as np
from numba import njit

R, S, T, P = 3, 0, 5, 1
LANES = 64
A, B, C, D, P1, Q1, P2, Q2, MOVE1, MOVE2, SUM1, SUM2, BOTH = range(0, 13 * LANES, LANES)
u32 = np.uint32


def one_by_one(genes, pairs, rounds, seed):
    """The usual way: a match after a match, on a NumPy generator."""
    return _one_by_one(genes, pairs, rounds, np.random.default_rng(seed))


def in_lanes(genes, pairs, rounds, seed):
    """The limit: 64 matches side by side, each with an inline xoshiro128++."""
    words = np.random.default_rng(seed).bit_generator.random_raw((len(pairs), 2)).view(u32)
    return _in_lanes((genes * 2**31).round().astype(u32), pairs, rounds, words)


@njit
def _payoffs(one, other, both, rounds):
    """From how often each player, and both, cooperated."""
    shared = R * both + P * (rounds - one - other + both)
    first, second = one - both, other - both
    return (shared + S * first + T * second) / rounds, (shared + T * first + S * second) / rounds


@njit
def _one_by_one(genes, pairs, rounds, rng):
    payoffs = np.empty((len(pairs), 2))
    for match in range(len(pairs)):
        (p1, q1), (p2, q2) = genes[pairs[match, 0]], genes[pairs[match, 1]]
        one = other = True
        sum1 = sum2 = both = 0
        for _ in range(rounds):
            one, other = rng.random() < (p1 if other else q1), rng.random() < (p2 if one else q2)
            sum1, sum2, both = sum1 + one, sum2 + other, both + (one & other)
        payoffs[match] = _payoffs(sum1, sum2, both, rounds)
    return payoffs


@njit(inline="always")
def _rotated(word, places):
    return u32(u32(word << u32(places)) | u32(word >> u32(32 - places)))


@njit(inline="always")
def _reply(a, b, c, d, p, q, seen):
    """A move as a mask of all ones for C, and the generator's next state."""
    draw = u32(u32(_rotated(u32(a + d), 7) + a) >> u32(1))
    move = u32(u32(0) - u32(draw < u32(q ^ u32(seen & u32(p ^ q)))))
    c, d = u32(c ^ a), u32(d ^ b)
    return move, u32(a ^ d), u32(b ^ c), u32(c ^ u32(b << u32(9))), _rotated(d, 11)


@njit
def _play(x, rounds):
    for _ in range(rounds):
        for i in range(LANES):
            a, b, c, d = x[A + i], x[B + i], x[C + i], x[D + i]
            one, a, b, c, d = _reply(a, b, c, d, x[P1 + i], x[Q1 + i], x[MOVE2 + i])
            other, a, b, c, d = _reply(a, b, c, d, x[P2 + i], x[Q2 + i], x[MOVE1 + i])
            x[A + i], x[B + i], x[C + i], x[D + i] = a, b, c, d
            x[MOVE1 + i], x[MOVE2 + i] = one, other
            x[SUM1 + i], x[SUM2 + i] = u32(x[SUM1 + i] - one), u32(x[SUM2 + i] - other)
            x[BOTH + i] = u32(x[BOTH + i] - u32(one & other))


@njit
def _in_lanes(thresholds, pairs, rounds, words):
    payoffs, space = np.empty((len(pairs), 2)), np.zeros(14 * LANES, u32)
    x = space[(64 - np.int64(space.ctypes.data) % 64) // 4 :]  # on a cache line
    for first in range(0, len(pairs), LANES):
        used = min(LANES, len(pairs) - first)
        x[MOVE1:SUM1], x[SUM1:] = 2**32 - 1, 0
        for i in range(used):
            x[A + i], x[B + i], x[C + i], x[D + i] = words[first + i]
            x[P1 + i], x[Q1 + i] = thresholds[pairs[first + i, 0]]
            x[P2 + i], x[Q2 + i] = thresholds[pairs[first + i, 1]]
        _play(x, rounds)
        for i in range(used):
            sums = float(x[SUM1 + i]), float(x[SUM2 + i]), float(x[BOTH + i])
            payoffs[first + i] = _payoffs(*sums, rounds)
    return payoffs
