"""Symmetric 2×2 games."""

from typing import NamedTuple

_KINDS = {  # by whether defection pays against a cooperator, and against a defector
    (True, True): "prisoner's dilemma",
    (True, False): "snowdrift",
    (False, True): "stag hunt",
    (False, False): "harmony",
}


class Payoffs(NamedTuple):
    """What a player earns from CC, CD, DC and DD, its own move first."""

    R: float
    S: float
    T: float
    P: float

    @classmethod
    def donation(cls, benefit: float, cost: float) -> "Payoffs":
        """The game in which a cooperator pays `cost` to give the other `benefit`."""
        return cls(benefit - cost, 0.0 - cost, benefit, 0.0)

    @property
    def kind(self) -> str:
        """The game's usual name, or the names of those on whose border it lies."""
        if self.R <= self.P:
            return "no dilemma, as R ≤ P"
        kinds = [
            name
            for (greed, fear), name in _KINDS.items()
            if (self.T == self.R or greed == (self.T > self.R))
            and (self.P == self.S or fear == (self.P > self.S))
        ]
        return kinds[0] if len(kinds) == 1 else "border of " + " and ".join(kinds)
