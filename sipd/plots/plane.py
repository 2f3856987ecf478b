"""A population on the (p, q) plane."""

import pandas as pd
from matplotlib.axes import Axes

from sipd.plots.style import BLUE, GREY

_CORNERS = {"ALLD": (0, 0), "TFT": (1, 0), "ALLC": (1, 1)}
_WHOLE_AREA = 900  # of a strategy that everybody follows, in points²


def with_p_and_q(population: pd.DataFrame) -> pd.DataFrame:
    """For memory-one players, p and q are the means of the replies to C and to D."""
    if "p" in population:
        return population
    return population.assign(
        p=(population["cc"] + population["dc"]) / 2, q=(population["cd"] + population["dd"]) / 2
    )


def plot_plane(population: pd.DataFrame, ax: Axes) -> Axes:
    """A disc for each strategy, its area in proportion to its share."""
    table = with_p_and_q(population)
    table = table if "share" in table else table.assign(share=1 / len(table))
    shares = table.groupby(["p", "q"])["share"].sum().loc[lambda share: share > 1e-6].reset_index()
    area = _WHOLE_AREA * shares["share"]
    ax.scatter(shares["p"], shares["q"], s=area, color=BLUE, alpha=0.7, linewidths=0, clip_on=False)
    if "p" in population:
        for name, (p, q) in _CORNERS.items():
            ax.text(
                p,
                q + (0.15 if q else -0.15),
                name,
                ha="center",
                va="center",
                color=GREY,
                fontsize="small",
            )
    ax.text(-0.1, 1.15, "area = share", va="center", color=GREY, fontsize="x-small")
    ticks = [0, 0.5, 1]
    ax.set(xlim=(-0.13, 1.13), ylim=(-0.21, 1.21), xticks=ticks, yticks=ticks)
    ax.set(xlabel="p, chance of C after C", ylabel="q, chance of C after D", aspect="equal")
    ax.grid(alpha=0.25)
    return ax
