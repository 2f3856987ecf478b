"""The edges of the named structures, as (edges, 2) arrays of players."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sipd.compiled.kernel import Array

STRUCTURES = ("well-mixed", "lattice", "ring", "regular", "small-world", "scale-free")
_STEPS = ((0, 1), (1, 0), (1, 1), (1, -1))  # half of a site's neighbours; the rest step to it


def lattice_shape(players: int) -> tuple[int, int]:
    """Rows and columns of the squarest lattice with so many sites. Players fill it row by row."""
    rows = next(rows for rows in range(math.isqrt(players), 0, -1) if players % rows == 0)
    return rows, players // rows


def edges_of(structure: str, players: int, neighbours: int, rewiring: float, seed: int) -> "Array":
    """The edges of any named structure but the well-mixed one."""
    import numpy as np

    sites = np.arange(players, dtype=np.uint32)
    if structure == "lattice":
        grid = sites.reshape(lattice_shape(players))
        shifted = [np.roll(grid, step, axis=(0, 1)).ravel() for step in _STEPS[: neighbours // 2]]
    elif structure == "ring":
        shifted = [np.roll(sites, step + 1) for step in range(neighbours // 2)]
    else:
        return _random_edges(structure, players, neighbours, rewiring, seed)
    ends = np.stack(shifted, axis=1).ravel()
    return np.stack([np.repeat(sites, len(shifted)), ends], axis=1)


def _random_edges(
    structure: str, players: int, neighbours: int, rewiring: float, seed: int
) -> "Array":
    import networkx as nx
    import numpy as np

    if structure == "regular":
        # Pairing stubs at random hardly ever ends for a dense graph, but does for its complement.
        sparse = min(neighbours, players - 1 - neighbours)
        graph = nx.random_regular_graph(sparse, players, seed)
        graph = graph if sparse == neighbours else nx.complement(graph)
    elif structure == "small-world":
        graph = nx.watts_strogatz_graph(players, neighbours, rewiring, seed)
    else:
        graph = nx.barabasi_albert_graph(players, neighbours // 2, seed)
    return np.fromiter(graph.edges, np.dtype((np.uint32, 2)))
