"""The evolution of cooperation in the stochastic iterated prisoner's dilemma.

`run` simulates a population, `SIPDModel` is the same as a Mesa model, `sweep` maps many settings,
`duel` plays one match, and `ga` finds the extrema of functions.
"""

from typing import TYPE_CHECKING

from sipd.lazy import lazy_exports
from sipd.version import __version__ as __version__

if TYPE_CHECKING:
    from sipd import ga as ga
    from sipd.agents import Player as Player
    from sipd.duels import Duel as Duel
    from sipd.duels import duel as duel
    from sipd.duels import strategy as strategy
    from sipd.errors import InputError as InputError
    from sipd.errors import Notice as Notice
    from sipd.game.strategies import MemoryOne as MemoryOne
    from sipd.game.strategies import Reactive as Reactive
    from sipd.model import SIPDModel as SIPDModel
    from sipd.results.result import Result as Result
    from sipd.runs import run as run
    from sipd.settings import Settings as Settings
    from sipd.stored import load as load

_HOMES = {
    "Duel": "sipd.duels",
    "InputError": "sipd.errors",
    "MemoryOne": "sipd.game.strategies",
    "Notice": "sipd.errors",
    "Player": "sipd.agents",
    "Reactive": "sipd.game.strategies",
    "Result": "sipd.results.result",
    "SIPDModel": "sipd.model",
    "Settings": "sipd.settings",
    "duel": "sipd.duels",
    "ga": "sipd.ga",
    "load": "sipd.stored",
    "run": "sipd.runs",
    "strategy": "sipd.duels",
}
__all__ = sorted(_HOMES)
__getattr__, __dir__ = lazy_exports(__name__, _HOMES)
