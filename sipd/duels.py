"""One match between two strategies."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sipd.compiled.kernel import Array
from sipd.engines.engine import rules_of
from sipd.errors import notify
from sipd.game.exact import payoffs_of, rows_of, shares_table
from sipd.game.named import as_strategy
from sipd.game.sampled import lane_space, sample_matches, sampling_key
from sipd.game.strategies import Strategy
from sipd.settings import Settings
from sipd.settings.sources import GAME_SETTINGS, PLAY_SETTINGS, settings_for
from sipd.simulation import seeded


@dataclass(frozen=True)
class Duel:
    """A match's outcome, in means per round. Pairs hold the first player's value first.

    Attributes:
        strategies: the two players.
        payoffs: what each earns.
        cooperation: the share of C among each one's moves.
        outcomes: the shares of "CC", "CD", "DC" and "DD", the first player's move first.
        settings: the match's settings, with the seed if it was sampled.
    """

    strategies: tuple[Strategy, Strategy]
    payoffs: tuple[float, float]
    cooperation: tuple[float, float]
    outcomes: dict[str, float]
    settings: Settings


def duel(first: Any, second: Any, /, **settings: Any) -> Duel:
    """Play one match between strategies, given as objects, names such as "TFT", or numbers.

    It takes the settings of the game and of a match, `first_move`, `play` and `seed`.
    """
    chosen = match_settings("a duel", PLAY_SETTINGS, settings)
    one, other = players_for([first, second], chosen)
    cc, cd, dc, dd = shares = play_pairs([one, other], np.array([[0, 1]]), chosen)[0].tolist()
    return Duel(
        (one, other),
        payoffs_of((cc, cd, dc, dd), chosen.game),
        (min(cc + cd, 1.0), min(cc + dc, 1.0)),
        dict(zip(("CC", "CD", "DC", "DD"), shares, strict=True)),
        chosen,
    )


def strategy(description: Any, /, **settings: Any) -> Strategy:
    """The strategy that a name stands for: "WSLS", "GTFT", "extortioner(3)", "0.8,0.3".

    Some depend on the game, so it takes `R`, `S`, `T` and `P`, or `benefit` and `cost`.
    """
    return as_strategy(description, settings_for("a strategy", GAME_SETTINGS, settings).game)


def match_settings(task: str, usable: tuple[str, ...], values: dict[str, Any]) -> Settings:
    """Settings for matches outside a run, with a seed if they are sampled."""
    chosen = settings_for(task, usable, values)
    if chosen.play == "sampled":
        return seeded(chosen)
    if chosen.seed is not None:
        notify("seed has no effect: exact play draws nothing")
    return chosen


def players_for(descriptions: list[Any], settings: Settings) -> list[Strategy]:
    """Strategies under the `first_move` setting, with a notice if it applies to none."""
    given = [as_strategy(description, settings.game) for description in descriptions]
    players = [one._opening_by_default(settings.first_move) for one in given]
    if settings.first_move != "p" and players == given:
        reason = "there are no genes" if settings.first_move == "gene" else "each has its own"
        notify(f"first_move has no effect on these strategies: {reason}")
    return players


def play_pairs(players: list[Strategy], pairs: Array, settings: Settings) -> Array:
    """The shares of CC, CD, DC and DD for (matches, 2) indices into `players`."""
    rows, rules = rows_of(players), rules_of(settings)
    if settings.play == "exact":
        return shares_table(rows, rows, rules)[pairs[:, 0], pairs[:, 1]]
    shares = np.empty((len(pairs), 4))
    key = sampling_key(settings.seed)
    sample_matches(rows, pairs.astype(np.uint32, order="C"), rules, key, 0, lane_space(), shares)
    return shares
