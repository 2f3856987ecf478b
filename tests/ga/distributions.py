"""Holding what an operator draws against the chances that theory gives."""

from collections import Counter

import numpy as np
from scipy.stats import chisquare

UNLIKELY = 1e-6


def assert_distributed(outcomes, weights):
    """Every outcome that has a weight occurs in that proportion, and no other occurs."""
    if not isinstance(weights, dict):
        weights = dict.fromkeys(weights, 1)
    weights = {outcome: weight for outcome, weight in weights.items() if weight > 0}
    counts = Counter(outcomes)
    assert set(counts) == set(weights)
    if len(weights) > 1:
        expected = np.array(list(weights.values())) / sum(weights.values()) * counts.total()
        assert chisquare([counts[outcome] for outcome in weights], expected).pvalue > UNLIKELY


def assert_mean(draws, expected):
    """Each column's mean is within five standard errors."""
    draws = np.asarray(draws, float)
    error = draws.std(axis=0) / len(draws) ** 0.5
    assert np.all(abs(draws.mean(axis=0) - expected) <= 5 * error + 1e-12)


def words(rows):
    return ["".join(map(str, row)) for row in np.asarray(rows, int).tolist()]
