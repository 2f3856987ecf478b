"""The rules of a match, and what errors make of a strategy."""

from typing import NamedTuple

from sipd.compiled.kernel import inline
from sipd.game.strategies import Row

Shares = tuple[float, float, float, float]  # of CC, CD, DC and DD, the first player's move first


class Rules(NamedTuple):
    """Everything that shapes a match but the payoffs. `rounds` is a float, to allow infinity."""

    rounds: float
    discount: float
    execution_error: float
    perception_error: float


@inline
def real_moves(strategy: Row, rules: Rules) -> tuple[Row, Row]:
    """The chances that C really comes out, and that D does.

    Neither is taken from the other by subtraction, which would lose most digits of a tiny error.
    """
    cc, cd, dc, dd, opening = strategy
    to_c = _perceiving(cc, cd, dc, dd, opening, rules.perception_error)
    to_d = _perceiving(1 - cc, 1 - cd, 1 - dc, 1 - dd, 1 - opening, rules.perception_error)
    slip = rules.execution_error
    return _executing(to_c, to_d, slip), _executing(to_d, to_c, slip)


@inline
def _mix(meant: float, other: float, error: float) -> float:
    return (1 - error) * meant + error * other


@inline
def _perceiving(cc: float, cd: float, dc: float, dd: float, opening: float, error: float) -> Row:
    return (
        _mix(cc, cd, error),
        _mix(cd, cc, error),
        _mix(dc, dd, error),
        _mix(dd, dc, error),
        opening,
    )


@inline
def _executing(meant: Row, other: Row, error: float) -> Row:
    return (
        _mix(meant[0], other[0], error),
        _mix(meant[1], other[1], error),
        _mix(meant[2], other[2], error),
        _mix(meant[3], other[3], error),
        _mix(meant[4], other[4], error),
    )
