"""Players on their lattice or graph, coloured by strategy."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb

from sipd.errors import InputError
from sipd.plots.plane import with_p_and_q

# The corners of the (p, q) square, blended in between: lighter with p, and bluer with q.
_CORNERS = np.array(
    [[to_rgb("#7A1F00"), to_rgb("#1A1A40")], [to_rgb("#F0E442"), to_rgb("#56B4E9")]]
)
MOST_NODES = 5000


def plot_lattice(population: pd.DataFrame, shape: tuple[int, int], ax: Axes) -> Axes:
    """A square for each player."""
    table = with_p_and_q(population)
    ax.imshow(_colours(table["p"], table["q"]).reshape(*shape, 3), interpolation="nearest")
    _finish(ax)
    return ax


def graph_layout(players: int, edges: Any, circular: bool) -> np.ndarray:
    """Places for the nodes, the same each time."""
    import networkx as nx

    if players > MOST_NODES:
        raise InputError(
            f"a graph of {players:,} nodes is too large to draw (the limit is {MOST_NODES:,}); "
            "draw the population on the (p, q) plane instead"
        )
    graph = nx.empty_graph(players)
    graph.add_edges_from(edges.tolist())
    places = nx.circular_layout(graph) if circular else nx.spring_layout(graph, seed=0)
    return np.array([places[node] for node in range(players)])


def plot_graph(population: pd.DataFrame, layout: np.ndarray, edges: Any, ax: Axes) -> Axes:
    """A disc for each player."""
    table = with_p_and_q(population)
    ax.add_collection(LineCollection(layout[edges], colors="0.75", linewidths=0.4, zorder=1))
    area = min(4000 / len(table), 120)
    ax.scatter(
        layout[:, 0],
        layout[:, 1],
        c=_colours(table["p"], table["q"]),
        s=area,
        linewidths=0,
        zorder=2,
    )
    ax.set_aspect("equal")
    _finish(ax)
    return ax


def _colours(p: Any, q: Any) -> np.ndarray:
    p, q = np.asarray(p), np.asarray(q)
    return np.einsum("i...,j...,ijc->...c", [1 - p, p], [1 - q, q], _CORNERS).clip(0, 1)


def _finish(ax: Axes) -> None:
    """No axes, but a key: the (p, q) square in its colours."""
    ax.set_axis_off()
    key = ax.inset_axes((1.14, 0.12, 0.2, 0.2))
    key.imshow(
        _colours(*np.meshgrid(*[np.linspace(0, 1, 32)] * 2)), origin="lower", extent=(0, 1, 0, 1)
    )
    key.set(xticks=[0, 1], yticks=[0, 1])
    key.tick_params(labelsize="x-small", length=0)
    key.set_xlabel("p", labelpad=-7, fontsize="small")
    key.set_ylabel("q", labelpad=-4, fontsize="small")
