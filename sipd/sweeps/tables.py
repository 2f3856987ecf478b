"""From the store to a row for each run, and a row for each cell."""

import json
import math
import sys
from array import array
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sipd.evolution.logbook import STATISTICS
from sipd.settings.sources import GAME_SETTINGS
from sipd.sweeps.plan import Plan, key_of
from sipd.sweeps.store import Store

CONFIDENCE = 0.95
COUNTS = ("switches", "last_generation")
ENTRIES = (*STATISTICS, *COUNTS)
_ALWAYS = (*STATISTICS[:5], "switches")


class Tables(NamedTuple):
    runs: pd.DataFrame
    summary: pd.DataFrame
    positions: np.ndarray  # the cell of each run
    planned: int


def tabulate(plan: Plan, store: Store) -> Tables:
    """Rows are in the plan's order, whatever the order in which they were computed."""
    counts = {name: array("q") for name in ("position", "replicate", "seed")}
    numbers = {name: array("d") for name in _ALWAYS}
    errors: dict[int, str] = {}
    planned, kinds = array("q"), []
    exact = np.zeros(len(plan), np.bool_)
    for position in range(len(plan)):
        cell = plan.cell(position)
        planned.append(plan.runs_of(cell))
        exact[position] = plan.is_deterministic(cell)
        kinds.append(sys.intern(plan.game_of(cell).kind))
        for replicate, seed, text, error in store.runs(key_of(cell), planned[-1]):
            row, summary = len(counts["seed"]), json.loads(text or "{}")
            if error is not None:
                errors[row] = error
            for name in summary.keys() - numbers.keys():
                numbers[name] = array("d", [math.nan]) * row
            for name, column in numbers.items():
                column.append(math.nan if (value := summary.get(name)) is None else value)
            for whole, count in zip(counts.values(), (position, replicate, seed), strict=True):
                whole.append(count)

    positions, replicates, seeds = (np.frombuffer(column, np.int64) for column in counts.values())
    entries = {name: np.frombuffer(numbers[name]) for name in ENTRIES if name in numbers}
    labels = _labels(plan)
    runs = {name: column.array.take(positions) for name, column in labels.items()}
    runs |= {"replicate": replicates, "seed": seeds}
    runs |= {name: _whole(x) if name in COUNTS else x for name, x in entries.items()}
    if errors:
        runs["error"] = pd.Series(errors, index=range(len(positions)))
    if set(plan.varied) & set(GAME_SETTINGS):
        labels["game_kind"] = kinds
    summary = _summary(labels, positions, entries, errors, exact)
    return Tables(pd.DataFrame(runs, copy=False), summary, positions, sum(planned))


def _labels(plan: Plan) -> pd.DataFrame:
    """A row for each cell: its case's name, the varied settings, and the user's own columns."""
    cases = plan.cases
    indices = np.unravel_index(np.arange(len(plan)), plan.shape)
    columns = {n: _column([v.label for v in vs], indices[0]) for n, vs in cases.settings.items()}
    for name, values in cases.settings.items():
        if any(value.given is None for value in values):
            columns[name] = _column(_defaults_filled(plan, name), np.arange(len(plan)))
    for (name, values), index in zip(plan.axes.items(), indices[1:], strict=True):
        columns[name] = _column([value.label for value in values], index)
    carried = {name: _column(cells, indices[0]) for name, cells in cases.carried.items()}
    first = {"name": carried.pop("name")} if "name" in carried else {}
    return pd.DataFrame(first | columns | carried)


def _column(values: list[Any], index: np.ndarray) -> Any:
    return pd.Series(values).array.take(index)


def _defaults_filled(plan: Plan, name: str) -> list[Any]:
    """An empty cell shows the value that it came to."""
    labels = []
    for cell in map(plan.cell, range(len(plan))):
        if cell[name].given is not None:
            labels.append(cell[name].label)
        elif name == "record_every":  # which the working settings replace
            labels.append(cell[name].identity)
        else:
            labels.append(getattr(plan.working_settings(cell), name))
    return labels


def _whole(column: np.ndarray) -> np.ndarray:
    return column if np.isnan(column).any() else column.astype(np.int64)


def _summary(
    labels: pd.DataFrame,
    positions: np.ndarray,
    entries: dict[str, np.ndarray],
    failed_rows: Collection[int],
    exact: np.ndarray,
) -> pd.DataFrame:
    """Means with Student's intervals. One random run has none, and an exact one has no width."""
    from scipy.special import stdtrit

    cells = len(labels)
    failed = np.bincount(positions[list(failed_rows)], minlength=cells)
    columns: dict[str, np.ndarray] = {
        "replicates": np.bincount(positions, minlength=cells) - failed
    }
    if failed_rows:
        columns["failed"] = failed
    for name, values in entries.items():
        known = ~np.isnan(values)
        where, values = positions[known], values[known]
        count = np.bincount(where, minlength=cells)
        with np.errstate(divide="ignore", invalid="ignore"):
            mean = np.bincount(where, values, cells) / count
            variance = np.bincount(where, (values - mean[where]) ** 2, cells) / (count - 1)
            margin = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * np.sqrt(variance / count)
        margin[exact] = 0
        columns |= {name: mean, f"{name}_low": mean - margin, f"{name}_high": mean + margin}
    return pd.concat([labels, pd.DataFrame(columns)], axis="columns")
