"""A generation's sampled matches: in batches that Ctrl-C can come between, on several cores."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from sipd.compiled.kernel import Array
from sipd.compiled.shortcut import Shortcut
from sipd.evolution.population import Population, credit_batch
from sipd.game.sampled import LANES, lane_space, sample_matches

_ROUNDS_A_BATCH = 10**8  # for each thread: some hundredths of a second
_ROUNDS_A_THREAD = 5 * 10**6  # less would not repay starting it
_MATCHES_A_BATCH = 2**18


class Sampler:
    """Plays all listed pairs of one population. The result is the same for any `threads`."""

    def __init__(self, population: Population, threads: int) -> None:
        self._population, self._shortcut = population, Shortcut()
        matches, rounds = len(population.fixtures.pairs), int(population.referee.rules.rounds)
        threads = max(min(threads, matches * rounds // _ROUNDS_A_THREAD, matches // LANES), 1)
        self._spaces = [lane_space() for _ in range(threads)]
        batch = threads * LANES * max(_ROUNDS_A_BATCH // (rounds * LANES), 1)
        self._shares = np.empty((min(batch, _MATCHES_A_BATCH, matches), 4))

    def play(self, key: np.uint64) -> None:
        """Score the population, whose census must be current, with the draws that `key` gives."""
        population = self._population
        strategies = population.census.strategies.take(population.census.species_of, axis=0)
        matches = len(population.fixtures.pairs)
        for first in range(0, matches, len(self._shares)):
            shares = self._shares[: matches - first]
            self._sample(strategies, key, first, shares)
            self._shortcut.call(credit_batch, (population, self._shares), first, len(shares))

    def _sample(self, strategies: Array, key: np.uint64, first: int, shares: Array) -> None:
        pairs = self._population.fixtures.pairs[first : first + len(shares)]
        rules, threads = self._population.referee.rules, len(self._spaces)

        def play_part(thread: int) -> None:
            start, stop = (len(pairs) * end // threads for end in (thread, thread + 1))
            part, space = slice(start, stop), self._spaces[thread]
            sample_matches(strategies, pairs[part], rules, key, first + start, space, shares[part])

        if threads == 1:
            play_part(0)
        else:
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(play_part, range(threads)))
