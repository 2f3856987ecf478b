"""Quantities that follow from the settings."""

import math
from typing import Any

from sipd.errors import InputError
from sipd.evolution.names import EXACT_RULES
from sipd.game.strategies import FAMILIES
from sipd.settings.graphs import Graph

ORDINAL_SELECTIONS = ("tournament", "rank", "elimination", "elimination-without-duplicates")


def gene_names(settings: Any) -> tuple[str, ...]:
    """The genes of a chromosome, in order."""
    opening = ("first_move",) if settings.first_move == "gene" else ()
    return FAMILIES[settings.strategy]._genes + opening


def chromosome_length(settings: Any) -> int:
    return len(gene_names(settings)) * settings.bits


def is_sampled(settings: Any) -> bool:
    return settings.play == "sampled" and settings.reproduction not in EXACT_RULES


def sampled_rounds(settings: Any) -> float:
    """The rounds of a sampled match. An endless one stops when 1e-9 of its weight is left."""
    if settings.rounds < math.inf or settings.discount == 1:
        return settings.rounds
    return math.floor(math.log(1e-9) / math.log(settings.discount)) + 1 if settings.discount else 1


def burn_in_generation(settings: Any) -> int:
    """Where time means start. The nudge makes 0.29 × 100 come to 29."""
    return math.floor(settings.burn_in * settings.generations * (1 + 1e-14))


def most_matches(settings: Any) -> int | None:
    """How many matches' payoffs a player's may sum, unless that depends on a random graph."""
    if settings.aggregate == "mean" or settings.reproduction == "replicator":
        return 1
    if isinstance(settings.structure, Graph):
        return settings.structure.largest_degree + settings.self_play
    if settings.structure in ("small-world", "scale-free"):
        return None
    mixed = settings.structure == "well-mixed"
    return (settings.population - 1 if mixed else settings.neighbours) + settings.self_play


def least_baseline(settings: Any, matches: int) -> float:
    """The given baseline, or the least that keeps linear fitness from being negative."""
    worst = min(settings.R, settings.S, settings.T, settings.P, 0.0)
    least = 0.0 - settings.intensity * worst * matches
    if settings.baseline is None:
        return least
    if settings.baseline < least * (1 - 1e-14):
        raise InputError(
            f"baseline = {settings.baseline:g} lets fitness go negative in this game; it must be "
            f"at least {least:.15g}, or leave it out, or use fitness = exponential"
        )
    return settings.baseline
