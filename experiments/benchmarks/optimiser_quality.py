"""The optimiser's defaults against pymoo's default GA, at the same number of evaluations.

    pip install pymoo
    python experiments/benchmarks/optimiser_quality.py [--runs 11]

Prints the median distance from the least value on the eight static problems of the Toolbox, as
published and with the optimum moved. Exits with 1 if pymoo's median is the better one anywhere.
"""

import argparse
import sys

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from sipd import ga
from sipd.seeds import derive_seed

EVALUATIONS = 20_000
OPTIMA = {
    "sphere": 0,
    "axis-parallel-ellipsoid": 0,
    "rotated-ellipsoid": 0,
    "rosenbrock": 1,
    "rastrigin": 0,
    "schwefel": 420.968746,
    "griewank": 0,
    "different-powers": 0,
}


def moved(name, seed):
    """The function with its optimum anywhere in the middle four fifths of each range."""
    problem = ga.PROBLEMS[name]
    low, high = np.transpose(problem.bounds)
    places = np.random.default_rng(derive_seed(seed, "shift")).uniform(0.1, 0.9, len(low))
    shift = low + places * (high - low) - OPTIMA[name]
    if name == "schwefel":  # it has deeper minima outside its bounds, so it wraps around
        return lambda x: problem.function(low + (x - shift - low) % (high - low))
    return lambda x: problem.function(x - shift)


def with_sipd(function, bounds, seed):
    return ga.minimize(
        function, bounds, vectorized=True, max_evaluations=EVALUATIONS, seed=seed
    ).fun


def with_pymoo(function, bounds, seed):
    class Wrapped(Problem):
        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = function(x)

    low, high = np.transpose(bounds).astype(float)
    problem = Wrapped(n_var=len(low), n_obj=1, xl=low, xu=high)
    return minimize(problem, GA(), ("n_eval", EVALUATIONS), seed=seed % 2**32).F[0]


def median_error(solve, name, shifted, runs):
    problem = ga.PROBLEMS[name]
    seeds = [derive_seed(0, name, run) for run in range(runs)]
    values = [
        solve(moved(name, seed) if shifted else problem.function, problem.bounds, seed)
        for seed in seeds
    ]
    return np.median(values) - problem.minimum


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=11)
    runs = parser.parse_args().runs
    print(f"{'problem':<25}{'optimum':<11}{'sipd':>10}{'pymoo':>10}")
    losses = 0
    for name in OPTIMA:
        for shifted in (False, True):
            ours, theirs = (median_error(s, name, shifted, runs) for s in (with_sipd, with_pymoo))
            losses += ours > theirs
            place = "moved" if shifted else "published"
            print(f"{name:<25}{place:<11}{ours:>10.2g}{theirs:>10.2g}", flush=True)
    return int(losses > 0)


if __name__ == "__main__":
    sys.exit(main())
