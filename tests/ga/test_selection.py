from collections import Counter
from itertools import product

import numpy as np
import pytest

from sipd import ga
from sipd.compiled.stream import stream_from
from sipd.errors import InputError
from sipd.ga.kernels.selection import make_selection
from sipd.ga.names import SELECTIONS
from sipd.ga.operators import selector
from tests.ga.distributions import assert_distributed, assert_mean

FITNESS = np.array([3.0, 0.0, 1.0, 4.5, 1.5])
PROPORTIONAL = SELECTIONS[:5]


def draws(name, fitness, count, rng, repeats=8000):
    choose, stream = selector(make_selection(name, len(fitness))), stream_from(rng)
    return np.array([choose(fitness, count, stream) for _ in range(repeats)])


def tallies(chosen, size):
    return (chosen[:, :, None] == np.arange(size)).sum(axis=1)


@pytest.mark.parametrize(
    ("name", "settings", "weights"),
    [
        ("roulette", {}, FITNESS),
        ("tournament", {"tournament_size": 1}, [1] * 5),
        ("tournament", {"tournament_size": 2}, [7, 1, 3, 9, 5]),
        ("tournament", {"tournament_size": 3}, [37, 1, 7, 61, 19]),
        ("rank", {}, [1.5, 0, 0.5, 2, 1]),
        ("rank", {"selection_pressure": 1.2}, [1.1, 0.8, 0.9, 1.2, 1]),
        ("elimination", {"elimination_rate": 0.4}, [1, 0, 0, 1, 1]),
        ("elimination", {"elimination_rate": 1}, [0, 0, 0, 1, 0]),
    ],
)
def test_independent_draws(name, settings, weights, rng):
    pairs = ga.select(FITNESS, 100_000, rng, name, **settings).reshape(-1, 2)
    chances = {(i, j): weights[i] * weights[j] for i, j in product(range(5), repeat=2)}
    assert_distributed(map(tuple, pairs.tolist()), chances)


def test_a_lopsided_wheel_keeps_its_narrow_sectors(rng):
    fitness = np.r_[np.ones(30), 300, 0, 0, np.ones(30), 0]
    assert_distributed(ga.select(fitness, 100_000, rng).tolist(), dict(enumerate(fitness)))


def test_universal_sampling_has_no_bias_and_the_least_spread(rng):
    chosen, expected = draws("stochastic-universal", FITNESS, 7, rng), FITNESS * 0.7
    counts = tallies(chosen, 5)
    assert_mean(counts, expected)
    assert (abs(counts - expected) < 1).all()
    assert_distributed(chosen[:, 0].tolist(), dict(enumerate(FITNESS)))  # mates are not sorted


def outcomes_by_definition(name, trials):
    """The exact chance of each tally, by following every spin of Baker's wheels."""
    whole = np.floor(trials) * (name != "partial-replacement")
    chances = Counter()

    def spin(tally, sectors, chance):
        if tally.sum() == round(trials.sum()):
            chances[tuple(tally.astype(int).tolist())] += chance
            return
        for winner in np.flatnonzero(sectors):
            won = np.arange(len(trials)) == winner
            left = sectors if name == "remainder" else np.maximum(sectors - won, 0)
            spin(tally + won, left, chance * sectors[winner] / sectors.sum())

    spin(whole, trials - whole, 1.0)
    return dict(chances)


@pytest.mark.parametrize("name", PROPORTIONAL[2:])
def test_bakers_schemes(name, rng):
    counts = tallies(draws(name, FITNESS, 4, rng), 5)
    assert_distributed(map(tuple, counts.tolist()), outcomes_by_definition(name, FITNESS * 0.4))


@pytest.mark.parametrize("name", SELECTIONS)
@pytest.mark.parametrize("level", [0.0, 0.1])
def test_equal_fitness_gives_equal_chances(name, level, rng):
    assert_distributed(draws(name, np.full(7, level), 3, rng, 3000)[:, 0].tolist(), range(7))


@pytest.mark.parametrize("name", PROPORTIONAL)
@pytest.mark.parametrize("scale", [1e-320, 1e307])
def test_the_scale_of_fitness_does_not_matter(name, scale, rng):
    counts = np.bincount(ga.select([0, scale, 3 * scale, 6 * scale], 10_000, rng, name))
    assert counts == pytest.approx([0, 1000, 3000, 6000], abs=250)


@pytest.mark.parametrize("name", SELECTIONS)
def test_one_candidate_and_no_parents(name, rng):
    assert ga.select([2], 3, rng, name).tolist() == [0, 0, 0]
    assert len(ga.select(FITNESS, 0, rng, name)) == 0


@pytest.mark.parametrize("fitness", [[1, -1], [1, np.nan], [1, np.inf], [], "high"])
def test_unusable_fitness_is_refused(fitness, rng):
    with pytest.raises(InputError, match="fitness"):
        ga.select(fitness, 2, rng)
