"""The genetic algorithm: an optimiser, and each of its parts as a function of arrays."""

from typing import TYPE_CHECKING

from sipd.lazy import lazy_exports

if TYPE_CHECKING:
    from sipd.ga.optimiser import maximize, minimize, shortest_route
    from sipd.ga.parts import (
        assign_fitness,
        cross,
        decode,
        encode,
        migrate,
        mutate,
        reinsert,
        select,
    )
    from sipd.ga.problems import PROBLEMS
    from sipd.ga.result import Generation, Optimum
    from sipd.ga.roots import find_roots

__all__ = [
    "PROBLEMS",
    "Generation",
    "Optimum",
    "assign_fitness",
    "cross",
    "decode",
    "encode",
    "find_roots",
    "maximize",
    "migrate",
    "minimize",
    "mutate",
    "reinsert",
    "select",
    "shortest_route",
]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        **dict.fromkeys(__all__, "sipd.ga.parts"),
        **dict.fromkeys(("maximize", "minimize", "shortest_route"), "sipd.ga.optimiser"),
        **dict.fromkeys(("Generation", "Optimum"), "sipd.ga.result"),
        "PROBLEMS": "sipd.ga.problems",
        "find_roots": "sipd.ga.roots",
    },
)
