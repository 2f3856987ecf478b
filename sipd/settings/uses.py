"""Which settings the chosen mode has no use for, and why."""

from typing import Any

from sipd.evolution.names import EXACT_RULES, GENERATIONAL_RULES
from sipd.settings.derived import ORDINAL_SELECTIONS

_SELECTION = ("selection", "tournament_size", "selection_pressure", "elimination_rate", "elitism")
_CROSSOVER = ("crossover", "crossover_points", "crossover_mask")
_MUTATION = ("mutation", "mutation_rate", "mutation_mask")
_FITNESS = ("fitness", "baseline")
# A parameter, the setting whose operator it belongs to, and the operators that have it.
_PARAMETERS = (
    ("tournament_size", "selection", ("tournament",)),
    ("selection_pressure", "selection", ("rank",)),
    ("elimination_rate", "selection", ("elimination", "elimination-without-duplicates")),
    ("crossover_points", "crossover", ("multi-point",)),
    ("crossover_mask", "crossover", ("probability-mask",)),
    ("mutation_mask", "mutation", ("probability-mask",)),
    ("rewiring", "structure", ("small-world",)),
    ("neighbours", "structure", ("lattice", "ring", "regular", "small-world", "scale-free")),
)


def unused_settings(settings: Any) -> dict[str, str]:
    """The reason for each setting that cannot affect this run."""
    unused: dict[str, str] = {}

    def ignore(condition: bool, names: tuple[str, ...], reason: str) -> None:
        if condition:
            for name in names:
                unused.setdefault(name, reason)

    rule = settings.reproduction
    ignore(settings.benefit is None, ("cost",), "it belongs to the donation game; give benefit")
    ignore(
        rule == "replicator",
        ("population", "self_play", "aggregate", "stop_at_fixation"),
        "the replicator's population is infinite",
    )
    ignore(rule == "replicator", _MUTATION, "replicators do not mutate")
    ignore(
        rule == "replicator" and settings.initial != "random",
        ("bits", "coding"),
        "the replicator takes given strategies as they are",
    )
    ignore(
        rule == "rare-mutation",
        (*_MUTATION, "stop_at_fixation"),
        "rare-mutation tries one random mutant a generation",
    )
    ignore(
        rule in EXACT_RULES and settings.play != "exact", ("play",), f"{rule} uses expected payoffs"
    )
    ignore(
        rule in (*EXACT_RULES, "clonal"),
        ("crossover_rate", *_CROSSOVER),
        f"{rule} has no crossover",
    )
    ignore(settings.crossover_rate == 0, _CROSSOVER, "crossover_rate is 0")
    ignore(rule not in GENERATIONAL_RULES, _SELECTION, f"{rule} has its own way to select")
    ignore(
        rule in ("fermi", "rare-mutation"), _FITNESS, f"{rule} compares payoffs by intensity alone"
    )
    ignore(rule == "imitate-best", (*_FITNESS, "intensity"), "imitate-best only ranks payoffs")
    ignore(
        rule in GENERATIONAL_RULES and settings.selection in ORDINAL_SELECTIONS,
        (*_FITNESS, "intensity"),
        f"{settings.selection} selection only ranks payoffs",
    )
    ignore(settings.fitness == "exponential", ("baseline",), "fitness is exponential")
    ignore(
        settings.mutation == "probability-mask", ("mutation_rate",), "mutation_mask gives the rates"
    )
    if rule == "replicator" and settings.initial != "random":
        own = all(strategy.first_move != "p" for strategy in settings.initial.strategies)
        ignore(own, ("first_move",), "each of the initial strategies has its own")
    for parameter, owner, operators in _PARAMETERS:
        ignore(
            getattr(settings, owner) not in operators,
            (parameter,),
            f"it needs {owner} = {' or '.join(operators)}",
        )
    return unused
