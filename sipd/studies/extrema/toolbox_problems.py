"""The optimiser's defaults on the Toolbox's thirteen problems."""

from functools import partial

import numpy as np
import pandas as pd

from sipd import ga
from sipd.plots.style import BLUE, new_figure
from sipd.studies.extrema.replicates import TUTORIAL, replicate, run_table
from sipd.studies.study import Check, Findings, Study

RUNS, TOLERANCE = 10, 0.01


def solve(name: str, seed: int) -> pd.DataFrame:
    problem = ga.PROBLEMS[name]
    search = partial(ga.minimize, problem.function, problem.bounds, vectorized=True)
    runs = replicate(search, seed, name, RUNS)
    table = run_table(runs)[["seed", "evaluations", "best"]]
    error, first = table.best - problem.minimum, [run.history["best"][0] for run in runs]
    return table.assign(
        problem=name,
        variables=len(problem.bounds),
        minimum=problem.minimum,
        error=error,
        gap_left=error / (np.array(first) - problem.minimum),
        solved=error <= TOLERANCE * (abs(problem.minimum) or 1),
    )


def run(seed: int) -> Findings:
    runs = pd.concat([solve(name, seed) for name in ga.PROBLEMS])
    summary = runs.groupby(["problem", "variables", "evaluations", "minimum"], sort=False).agg(
        median_best=("best", "median"),
        median_error=("error", "median"),
        median_gap_left=("gap_left", "median"),
        success_rate=("solved", "mean"),
    )
    summary = summary.reset_index()
    slowest, undercut = summary.median_gap_left.max(), int((runs.error < -1e-9).sum())
    hard = summary.problem[summary.success_rate <= 0.5]

    figure, (ax,) = new_figure(size=(7.0, 4.2))
    ax.plot(runs.error.clip(lower=1e-12), runs.problem, "o", color=BLUE, alpha=0.4)
    ax.set(xscale="log", xlabel="distance from the minimum (shown from $10^{-12}$ up), a dot a run")
    ax.invert_yaxis()
    ax.grid(axis="y", alpha=0.3)
    checks = [
        Check("Runs that fall below a problem's minimum", "0", undercut, undercut == 0),
        Check(
            "The share of the first generation's error that the median run leaves",
            "under 0.01 on every problem",
            slowest,
            slowest < 0.01,
        ),
    ]
    return Findings(
        checks,
        f"Most runs come within 1% of the minimum (0.01 where that is 0) on "
        f"{len(summary) - len(hard)} of the {len(summary)} problems"
        + (f"; not on {', '.join(hard)}." if len(hard) else "."),
        {"toolbox-problems": figure},
        {"problems": summary, "runs": runs},
        settings={"runs": RUNS},
    )


STUDY = Study(
    source=f"{TUTORIAL}: Demonstration Scripts",
    published="The problems' names; their sizes and bounds are those of the Toolbox.",
    assumed=f"The optimiser's defaults, {RUNS} runs a problem. The Toolbox's minima for the double "
    "integrator (2) and the continuous linear-quadratic problem (16,180) cannot be reached, and "
    "are replaced by computed ones.",
    run=run,
)
