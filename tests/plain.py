"""Plain twins of the compiled code: slow, obvious, and sharing nothing with it."""

import itertools
import math
from collections import defaultdict
from fractions import Fraction

import numpy as np
from scipy import stats

OUTCOMES = [(1, 1), (1, 0), (0, 1), (0, 0)]  # CC, CD, DC, DD


def chain(one, other, execution=0, perception=0):
    """The opening distribution and the transition matrix of two (cc, cd, dc, dd, opening) rows."""

    def slip(chance):
        return chance * (1 - execution) + (1 - chance) * execution

    def reply(row, own, theirs):
        seen, misread = (row[OUTCOMES.index((own, move))] for move in (theirs, 1 - theirs))
        return slip(seen * (1 - perception) + misread * perception)

    def joint(x, y):
        return [x * y, x * (1 - y), (1 - x) * y, (1 - x) * (1 - y)]

    steps = [joint(reply(one, a, b), reply(other, b, a)) for a, b in OUTCOMES]
    return joint(slip(one[4]), slip(other[4])), steps


def shares(one, other, rounds, discount=1, execution=0, perception=0):
    """Mean shares of the outcomes: round by round, or for an endless match in exact fractions."""
    if rounds < math.inf:
        state, steps = map(np.array, chain(one, other, execution, perception))
        total, weights = np.zeros(4), 0.0
        for played in range(rounds):
            total, weights = total + discount**played * state, weights + discount**played
            state = state @ steps
        return total / weights
    # The long-run mean is the limit of the discounted one, and fractions can go that near to it.
    delta = Fraction(discount) if discount < 1 else 1 - Fraction(1, 10**150)
    rows = [[Fraction(chance) for chance in row] for row in (one, other)]
    start, steps = chain(*rows, Fraction(execution), Fraction(perception))
    system = [
        [(i == j) - delta * steps[j][i] for j in range(4)] + [(1 - delta) * start[i]]
        for i in range(4)
    ]
    for pivot, i in itertools.permutations(range(4), 2):
        factor = system[i][pivot] / system[pivot][pivot]
        system[i] = [a - factor * b for a, b in zip(system[i], system[pivot], strict=True)]
    return np.array([float(system[i][4] / system[i][i]) for i in range(4)])


def payoff_moments(one, other, rounds, discount, execution, perception, game):
    """The mean and the variance of the first player's payoff per round in one sampled match."""
    mass, steps = map(np.array, chain(one, other, execution, perception))
    first, second, weights = np.zeros(4), np.zeros(4), 0.0
    for played in range(rounds):
        gain = discount**played * np.array(game)
        second = second + 2 * first * gain + mass * gain**2
        first = first + mass * gain
        mass, first, second = mass @ steps, first @ steps, second @ steps
        weights += discount**played
    mean = first.sum() / weights
    return mean, second.sum() / weights**2 - mean**2


def scores(rows, neighbours, earn, self_play=False, summed=False):
    """Each player's payoff, one match at a time."""
    payoffs = []
    for player, row in enumerate(rows):
        opponents = [*neighbours[player], *[player] * self_play]
        total = sum(earn(row, rows[other]) for other in opponents)
        payoffs.append(total if summed else total / max(len(opponents), 1))
    return payoffs


def mix(weighted_distributions):
    """One distribution from (weight, distribution) pairs."""
    total = defaultdict(float)
    for weight, distribution in weighted_distributions:
        for outcome, chance in distribution.items():
            total[outcome] += weight * chance
    return total


def independent(distributions):
    """The joint distribution of independent draws."""
    return {
        tuple(outcome for outcome, _ in draws): math.prod(chance for _, chance in draws)
        for draws in itertools.product(*(one.items() for one in distributions))
    }


def assert_follows(counts, distribution):
    """A chi-squared test that right code fails once in 100,000. Rare outcomes are pooled."""
    assert all(distribution.get(outcome, 0) > 0 for outcome in counts)
    draws = sum(counts.values())
    common = [outcome for outcome, chance in distribution.items() if chance * draws >= 10]
    seen = np.array([counts.get(outcome, 0) for outcome in common], float)
    expected = np.array([distribution[outcome] * draws for outcome in common])
    rest = max(draws - expected.sum(), 10)
    statistic = ((seen - expected) ** 2 / expected).sum() + (
        seen.sum() - expected.sum()
    ) ** 2 / rest
    assert stats.chi2.sf(statistic, max(len(common), 1)) > 1e-5
