"""What several comparisons need of sipd."""

import numpy as np

import sipd
from harness.agreement import estimate, same_means, seeds
from harness.timing import Side

# The sixteen pure memory-one strategies, in the donation game with errors.
PURE = {"strategy": "memory-one", "bits": 1}
DONATION = {"benefit": 3, "rounds": "inf", "execution_error": 0.01}


def run_side(units, **settings):
    """A whole `sipd.run` on one core: from checking its settings to building its result."""
    return Side(prepare_run, (settings | {"workers": 1},), units)


def prepare_run(settings):
    return lambda seed: sipd.run(seed=seed, **settings)


def payoff_table(strategies="all", **settings):
    """What each row expects against each column, for peers that are handed their payoffs."""
    return np.ascontiguousarray(sipd.tournament(strategies, **settings).payoffs)


def same_default_model(beside, evolve, runs, generations=20):
    """`evolve(generations, seed)` gives the last mean_p, mean_payoff and diversity."""
    columns = ["mean_p", "mean_payoff", "diversity"]
    ours = [
        sipd.run(generations=generations, seed=seed).history[columns].iloc[-1]
        for seed in seeds(runs, "sipd")
    ]
    theirs = [evolve(generations, seed) for seed in seeds(runs, beside)]
    what = f"default model: mean p, payoff and diversity at generation {generations}, {runs:,} runs"
    return same_means(what, beside, estimate(ours), estimate(theirs))
