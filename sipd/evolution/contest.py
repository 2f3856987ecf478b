"""A mutant and a resident strategy in a well-mixed population."""

from typing import NamedTuple

from sipd.compiled.kernel import inline


class Crowd(NamedTuple):
    """`scale` turns the sum over a player's matches into its payoff."""

    players: int
    self_play: bool
    scale: float


def make_crowd(players: int, self_play: bool, summed: bool) -> Crowd:
    """A crowd whose payoffs are sums over matches, or means."""
    return Crowd(players, self_play, 1.0 if summed else 1 / (players - 1 + self_play))


@inline
def payoffs_with(
    mutants: int, crowd: Crowd, matches: tuple[float, float, float, float]
) -> tuple[float, float]:
    """A mutant's and a resident's payoff when there are so many mutants.

    `matches` are the payoffs of mutant against mutant, mutant against resident, resident against
    mutant, and resident against resident.
    """
    residents, absent = crowd.players - mutants, 0 if crowd.self_play else 1
    return (
        crowd.scale * ((mutants - absent) * matches[0] + residents * matches[1]),
        crowd.scale * (mutants * matches[2] + (residents - absent) * matches[3]),
    )
