import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.special import logsumexp

import sipd
from tests import plain

GENES = list(itertools.product((0.0, 1.0), repeat=2))


def fixation(mutant, resident, settings):
    def earn(one, other):
        return (
            plain.shares((*one, *one, one[0]), (*other, *other, other[0]), 5, 1, 0.05)
            @ settings.game
        )

    players, exponents = settings.population, [0.0]
    everybody = [[other for other in range(players) if other != one] for one in range(players)]
    for mutants in range(1, players):
        rows = [mutant] * mutants + [resident] * (players - mutants)
        payoffs = plain.scores(
            rows, everybody, earn, settings.self_play, settings.aggregate == "sum"
        )
        exponents.append(exponents[-1] - settings.intensity * (payoffs[0] - payoffs[-1]))
    return np.exp(-logsumexp(exponents))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"self_play": True, "aggregate": "sum", "intensity": 0.2, "coding": "gray"},
        {"intensity": 1e4, "S": 4},
    ],
)
def test_takeovers_follow_the_fixation_probabilities(changes):
    base = {"population": 6, "bits": 1, "rounds": 5, "execution_error": 0.05, "initial": "ALLD"}
    result = sipd.run(reproduction="rare-mutation", generations=100_000, seed=1, **base, **changes)
    residents = list(zip(result.history["mean_p"], result.history["mean_q"], strict=True))
    assert residents[0] == (0, 0)
    assert len(result.population) == 6
    for resident in set(residents):
        moves = {
            one: fixation(one, resident, result.settings) / 4 for one in GENES if one != resident
        }
        seen = Counter(
            after for before, after in itertools.pairwise(residents) if before == resident
        )
        plain.assert_follows(seen, moves | {resident: 1 - sum(moves.values())})
