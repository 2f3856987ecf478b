"""The loop over fixation trials, around the stages of the simulator's own generations."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from sipd.compiled.kernel import Array, kernel
from sipd.compiled.stream import GOLDEN, below, scramble
from sipd.evolution.loop import Stage
from sipd.evolution.population import count_species, play_exact

# A tally's entries: the trial under way, the last one's successor, and the generation reached;
# then how many trials ended in each way, and the generations of those that fixed.
TRIAL, END, GENERATION, FIXED, LOST, UNDECIDED, FIXING_TIME = range(7)


def trial_loop(reproduce: Stage, survey: Stage, play: Stage) -> Callable[..., None]:
    """A function that carries a tally's trials on by at most `budget` generations.

    Residents are all zeros, and the mutant's last bit is one. Each trial's stream follows from
    `key` and its number alone, so it does not matter how trials are shared out.
    """

    def trials(
        rule: Any, population: Any, stream: Array, key: Any, limit: int, budget: int, tally: Array
    ) -> None:
        chromosomes = population.chromosomes
        last = chromosomes.shape[1] - 1
        for _ in range(budget):
            if tally[TRIAL] == tally[END]:
                return
            if tally[GENERATION] == 0:
                for word in range(4):
                    stream[word] = scramble(key + np.uint64(4 * tally[TRIAL] + word) * GOLDEN)
                for place in range(chromosomes.size):
                    chromosomes.flat[place] = 0
                chromosomes[below(stream, len(chromosomes)), last] = 1
            else:
                play(population)
                reproduce(rule, population, stream)
            survey(population)

            if population.census.size[0] == 1:
                tally[FIXED if chromosomes[0, last] else LOST] += 1
                tally[FIXING_TIME] += tally[GENERATION] if chromosomes[0, last] else 0
            elif tally[GENERATION] == limit:
                tally[UNDECIDED] += 1
            else:
                tally[GENERATION] += 1
                continue
            tally[TRIAL] += 1
            tally[GENERATION] = 0

    return trials


@cache
def compiled_trial_loop(reproduce: Stage) -> Callable[..., None]:
    """The loop for exact play and a compiled rule."""
    parts = (reproduce, count_species, play_exact)
    return kernel(trial_loop(*parts), *parts)
