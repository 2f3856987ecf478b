"""`imitate-best`: everybody at once copies the best of itself and its neighbours."""

from typing import NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, merged
from sipd.compiled.stream import below
from sipd.evolution.births import Heredity, copy_bits, copy_row, recombine, recombines
from sipd.evolution.network import Network, around
from sipd.evolution.population import Population
from sipd.ga.kernels.mutation import mutate


class Imitation(NamedTuple):
    """The rule's parameters and working space."""

    heredity: Heredity
    network: Network
    tolerance: float
    everybody: Array
    leaders: Array
    children: Array


def make_imitation(
    heredity: Heredity, network: Network, reach: float, chromosomes: Array
) -> Imitation:
    """The rule for payoffs up to `reach`. Those that differ only by rounding errors tie."""
    everybody = np.arange(len(chromosomes), dtype=np.uint32)
    return Imitation(
        heredity, network, 1e-12 * reach, everybody, everybody.copy(), np.empty_like(chromosomes)
    )


@merged
def reproduce(rule: Imitation, population: Population, stream: Array) -> None:
    chromosomes, payoffs = population.chromosomes, population.payoffs
    copy_bits(chromosomes, rule.children)
    everybody = rule.everybody[: 0 if len(rule.network.starts) else len(payoffs)]
    best, leaders = _find_leaders(payoffs, everybody, rule.tolerance, rule.leaders)
    for player in range(len(chromosomes)):
        if len(rule.network.starts):
            neighbours = rule.network.neighbours[around(rule.network, player)]
            best, leaders = _find_leaders(payoffs, neighbours, rule.tolerance, rule.leaders)
        if payoffs[player] < best - rule.tolerance:
            model = rule.leaders[below(stream, leaders)]
            child = rule.children[player : player + 1]
            if recombines(rule.heredity, stream):
                recombine(rule.heredity, chromosomes, model, player, child, stream)
            else:
                copy_row(chromosomes, model, child, 0)
    mutate(rule.heredity.mutation, rule.children, stream)
    copy_bits(rule.children, chromosomes)


@inline
def _find_leaders(
    payoffs: Array, rivals: Array, tolerance: float, leaders: Array
) -> tuple[float, int]:
    """The best payoff among `rivals`, and how many reach it. They are listed in `leaders`."""
    best, count = -np.inf, 0
    for place in range(len(rivals)):
        best = max(best, payoffs[rivals[place]])
    for place in range(len(rivals)):
        leaders[count] = rivals[place]
        count += payoffs[rivals[place]] >= best - tolerance
    return best, count
