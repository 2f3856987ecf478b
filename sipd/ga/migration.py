"""Migration between islands."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator

from sipd.compiled.kernel import Array
from sipd.ga.operators import indices_from
from sipd.ga.options import Options
from sipd.ga.reinsertion import elite_size

# From scores, a row an island, to who holds each place afterwards, counting through all islands.
Migration: TypeAlias = Callable[[Array, Generator], Array]


def migration_for(options: Options, size: int) -> Migration:
    """The migration that the settings ask for, between islands of `size`."""
    kind, elite = options.take("migration"), elite_size(options, size)
    if callable(kind):
        return partial(_users, kind, elite)
    rate = options.take("migration_rate")
    offered = max(int(size * rate + 1e-9), 1) if rate else 0
    return partial(_migrate, kind, options.take("migrants") == "best", offered, elite)


def _migrate(
    kind: str, best: bool, offered: int, elite: int, scores: Array, rng: Generator
) -> Array:
    islands, size = scores.shape
    holders = np.arange(scores.size).reshape(scores.shape)

    def choose(members: Array) -> Array:
        members = rng.permutation(members.ravel())
        if best:
            members = members[np.argsort(-scores.flat[members], kind="stable")]
        return members[:offered]

    offers = np.array([choose(members) for members in holders])
    for island in range(islands):
        immigrants = choose(offers[_donors(kind, island, islands)])[: size - elite]
        places = rng.permutation(scores[island].argsort(kind="stable")[: size - elite])
        holders[island, places[: len(immigrants)]] = immigrants
    return holders


def _donors(kind: str, island: int, islands: int) -> Array:
    if kind == "unrestricted":
        return np.delete(np.arange(islands), island)
    return np.unique(
        np.array([island - 1] if kind == "ring" else [island - 1, island + 1]) % islands
    )


def _users(function: Callable[..., Any], elite: int, scores: Array, rng: Generator) -> Array:
    returned = function(scores.copy(), rng)
    holders = indices_from(returned, scores.shape, scores.size, "migration", function)
    size = scores.shape[1]
    best = scores.argsort(axis=1, kind="stable")[:, size - elite :]
    np.put_along_axis(holders, best, best + size * np.arange(len(scores))[:, None], axis=1)
    return holders
