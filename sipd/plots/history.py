"""A run's statistics over the generations."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from sipd.errors import InputError
from sipd.inputs.values import shown, suggestion
from sipd.plots.style import BLUE, GREY, ORANGE, VERMILION, axes_or_new

LABELS = {
    "mean_p": "mean p (cooperation coefficient)",
    "mean_q": "mean q",
    "cooperation": "share of C among moves played",
    "mean_payoff": "mean payoff per round",
    "diversity": "effective number of strategies",
    "switches": "switches of mean p",
}
_STYLES: dict[str, dict[str, Any]] = {
    "mean_p": {"color": BLUE, "linewidth": 1.4, "zorder": 3},
    "mean_q": {"color": ORANGE, "linewidth": 1.0},
    "cooperation": {"color": GREY, "linewidth": 0.7, "alpha": 0.8},
    "mean_payoff": {"color": VERMILION, "linewidth": 1.0},
}
_MOST_POINTS = 20_000


def label_of(column: str) -> str:
    """A statistic's name for an axis or a legend."""
    return LABELS.get(column, column.replace("_", " "))


def plot_history(history: pd.DataFrame, ax: Axes | None, columns: Iterable[str] | None) -> Axes:
    """Lines for `columns`; by default the three that say how cooperative the population is."""
    chosen = [columns] if isinstance(columns, str) else list(columns or list(LABELS)[:3])
    for column in chosen:
        if column not in history:
            raise InputError(f"the history has no {shown(column)}{suggestion(column, history)}")
    ax = axes_or_new(ax)
    for column in chosen:
        values = history[column].to_numpy()
        kept = _extremes(values)
        style = {"marker": "o" if len(values) == 1 else "", **_STYLES.get(column, {})}
        ax.plot(
            history["generation"].to_numpy()[kept], values[kept], label=label_of(column), **style
        )
    chances = not {"mean_payoff", "diversity"} & set(chosen)
    if chances:
        ax.set_ylim(-0.02, 1.02)
    ax.margins(x=0)
    ax.locator_params(axis="x", integer=True)
    ax.set_xlabel("generation")
    ax.set_ylabel(
        label_of(chosen[0]) if len(chosen) == 1 else "probability" if chances else "value"
    )
    if len(chosen) > 1:
        ax.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=3,
            frameon=False,
            fontsize="small",
            borderaxespad=0.1,
        )
    return ax


def _extremes(values: np.ndarray) -> np.ndarray:
    """The points to draw. Of a long series, each stretch's lowest and highest look the same."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values))
    width = 2 * len(values) // _MOST_POINTS
    stretches = values[: len(values) // width * width].reshape(-1, width)
    starts = np.arange(len(stretches)) * width
    ends = np.r_[0, stretches.size - 1 : len(values)]
    return np.unique(np.r_[starts + stretches.argmin(1), starts + stretches.argmax(1), ends])
