"""Ways to hold two answers against each other."""

import numpy as np

from harness.rows import Agreement
from sipd.seeds import derive_seed

# Chance alone exceeds it in about one of 100,000 comparisons of means over many runs.
STANDARD_ERRORS = 4.5


def seeds(count, *purpose):
    """Independent seeds, small enough for every peer."""
    return [derive_seed(0, *purpose, run) % 2**31 for run in range(count)]


def estimate(samples):
    """The means of the columns, and their standard errors."""
    samples = np.asarray(samples, float)
    return samples.mean(axis=0), samples.std(axis=0, ddof=1) / np.sqrt(len(samples))


def same_means(what, beside, ours, theirs):
    """Each side is means and standard errors. Where neither varies, they must be equal."""
    errors = np.maximum(np.hypot(ours[1], theirs[1]), 1e-12)
    distance = np.max(np.abs(np.subtract(ours[0], theirs[0])) / errors)
    return Agreement(what, beside, distance, STANDARD_ERRORS, "standard errors")


def same_values(what, beside, ours, theirs, allowed, relative=False):
    differences = np.abs(np.subtract(ours, theirs)) / (np.abs(ours) if relative else 1)
    return Agreement(what, beside, differences.max(), allowed, "relative" if relative else "")
