"""The `structure` setting: a name, or a user's own graph."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sipd.errors import InputError, notify
from sipd.evolution.structures import STRUCTURES, lattice_shape
from sipd.inputs.values import blaming, parse_choice, shown

if TYPE_CHECKING:
    from sipd.compiled.kernel import Array

MOST_EDGES = 5 * 10**7
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".edges", ".edgelist", ".dat")


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """Node names, and sorted pairs of their numbers. Player i sits on node i."""

    nodes: tuple[str, ...]
    edges: "Array"

    @cached_property
    def largest_degree(self) -> int:
        import numpy as np

        return int(np.bincount(self.edges.ravel()).max())

    def as_data(self) -> dict[str, Any]:
        sources, targets = self.edges.T.tolist()
        return {"nodes": list(self.nodes), "sources": sources, "targets": targets}

    def __eq__(self, other: object) -> bool:
        same_nodes = isinstance(other, Graph) and self.nodes == other.nodes
        return same_nodes and self.edges.tobytes() == other.edges.tobytes()  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash((len(self.nodes), len(self.edges)))

    def __repr__(self) -> str:
        return f"graph of {len(self.nodes):,} nodes and {len(self.edges):,} edges"


def is_table(value: object) -> bool:
    """Whether a value is a DataFrame or names a file, rather than being a name or a list."""
    if isinstance(value, str):
        return value.strip().lower().endswith(TABLE_SUFFIXES) or os.path.isfile(value)  # noqa: PTH113
    return isinstance(value, os.PathLike) or hasattr(value, "columns")


def parse_structure(value: Any) -> str | Graph:
    """From a name, a networkx graph, an edge list, or the stored form of a `Graph`."""
    if isinstance(value, Graph) or (isinstance(value, str) and value in STRUCTURES):
        return value
    if hasattr(value, "is_directed"):
        return _from_networkx(value)
    if isinstance(value, Mapping) and set(value) == {"nodes", "sources", "targets"}:
        return _from_stored(value)
    if is_table(value):
        return _from_table(value)
    return parse_choice(value, STRUCTURES)


def check_structure(structure: str | Graph, players: int, neighbours: int) -> list[str]:
    """Refuse a named structure that cannot be built, and return any notices."""
    if isinstance(structure, Graph) or structure == "well-mixed":
        return []
    asked = f"structure = {structure} with population = {players} and neighbours = {neighbours}"
    if structure == "lattice":
        rows, columns = lattice_shape(players)
        if neighbours not in (4, 8):
            raise InputError(f"{asked}: a site has 4 or 8 neighbours")
        if rows < 3:
            side = max(round(players**0.5), 3)
            raise InputError(f"{asked}: that fills no grid of 3 rows or more; try {side**2}")
        return [] if rows == columns else [f"{players} players fill a {rows} × {columns} lattice"]
    if neighbours >= players:
        raise InputError(f"{asked}: there must be more players than neighbours")
    if structure == "regular" and players * neighbours % 2:
        raise InputError(f"{asked}: one of the two must be even")
    if structure != "regular" and neighbours % 2:
        raise InputError(f"{asked}: neighbours must be even")
    return []


def _from_networkx(graph: Any) -> Graph:
    if graph.is_directed():
        raise InputError("a match has no direction; pass graph.to_undirected()")
    if any("weight" in data for *_, data in graph.edges(data=True)):
        notify("the graph's edge weights have no effect: every edge is one match")
    number_of = {node: number for number, node in enumerate(graph)}
    pairs = [(number_of[one], number_of[other]) for one, other in graph.edges()]
    return _graph([str(node) for node in graph], pairs)


def _from_stored(data: Mapping[str, Any]) -> Graph:
    try:
        nodes = [str(node) for node in data["nodes"]]
        pairs = list(zip(data["sources"], data["targets"], strict=True))
        if not all(type(end) is int and 0 <= end < len(nodes) for pair in pairs for end in pair):
            raise ValueError
    except (TypeError, ValueError):
        raise InputError("sources and targets must be equally long lists of node numbers") from None
    return _graph(nodes, pairs)


def _from_table(source: object) -> Graph:
    """Numbered nodes are put in numerical order."""
    from sipd.inputs.tables import read_table

    with blaming("reading it as a list of edges, two nodes a row"):
        table = read_table(source, (), headerless=("source", "target"))
    if table.unknown:
        notify(f"{table.name}: {', '.join(table.unknown)} has no effect: every edge is one match")
    sources, targets = (
        [node_name(cell) for cell in table.columns[end]] for end in ("source", "target")
    )
    pairs = list(zip(sources, targets, strict=True))
    nodes = list(dict.fromkeys(node for pair in pairs for node in pair))
    if all(node.isascii() and node.isdigit() for node in nodes):
        nodes.sort(key=lambda node: (len(node), node))
    spellings: dict[str, str] = {}
    for node in nodes:
        if (other := spellings.setdefault(node.casefold(), node)) != node:
            notify(f"{table.name}: {shown(other)} and {shown(node)} are taken for different nodes")
            break
    number_of = {node: number for number, node in enumerate(nodes)}
    return _graph(nodes, [(number_of[a], number_of[b]) for a, b in pairs])


def node_name(cell: object) -> str:
    """A table's cell as the name of a node."""
    name = str(cell)
    whole = name.endswith(".0") and name[:-2].isdigit()  # as spreadsheets and pandas write them
    return name[:-2] if whole else name


def _graph(nodes: Sequence[str], pairs: Sequence[tuple[int, int]]) -> Graph:
    """An edge that is listed twice, in either direction, is one edge."""
    import numpy as np

    if not pairs:
        raise InputError("it has no edges, so nobody would play")
    ends = np.sort(np.array(pairs, np.int64), axis=1)
    if (loops := ends[ends[:, 0] == ends[:, 1], 0]).size:
        raise InputError(
            f"node {shown(nodes[loops[0]])} is linked to itself; remove such edges, and set "
            "self_play if everybody is to meet itself"
        )
    codes = np.unique(ends[:, 0] * len(nodes) + ends[:, 1])
    return Graph(tuple(nodes), np.stack(np.divmod(codes, len(nodes)), axis=1).astype(np.uint32))
