"""Users' own operators."""

import numpy as np
import pytest

from sipd import ga
from sipd.errors import InputError


def search(**settings):
    settings = {"bits": 8, "population": 9, "generations": 30, "seed": 1} | settings
    return ga.minimize(lambda x: (x * x).sum(axis=1), [(-1, 2)] * 2, vectorized=True, **settings)


def test_own_operators_that_ruin_their_arguments_do_no_harm():
    used = set()

    def careless(name, operator):
        def ruin(*arguments):
            used.add(name)
            result = np.array(operator(*arguments))
            for argument in arguments:
                if isinstance(argument, np.ndarray):
                    argument[:] = 0
            return result

        return ruin

    own = {
        "fitness": lambda scores: np.exp(scores),
        "selection": ga.select,
        "crossover": ga.cross,
        "mutation": ga.mutate,
        "reinsertion": lambda parents, children, rng: len(parents) + np.arange(len(parents)),
        "migration": lambda scores, rng: np.roll(np.arange(scores.size).reshape(2, -1), 1, axis=0),
    }
    tidy = search(islands=2, **own)
    ruined = search(islands=2, **{name: careless(name, own[name]) for name in own})
    assert used == set(own)
    assert ruined.history.equals(tidy.history)
    assert (ruined.values == (ruined.population**2).sum(axis=1)).all()
    assert ruined.history["generation_best"].equals(ruined.history["best"])


def test_a_mutation_gets_its_rate_and_fresh_numbers_and_is_kept_within_bounds():
    calls = []

    def leap(chromosomes, rate, rng):
        calls.append((rate, rng.random()))
        return chromosomes + 100

    last = search(bits=None, mutation=leap, mutation_rate=0.25, elitism=0)
    assert (last.population == 2).all()
    assert {rate for rate, _ in calls} == {0.25}
    assert len(set(calls)) == 30


@pytest.mark.parametrize(
    ("setting", "function", "message"),
    [
        ("selection", lambda f, count, rng: [0], r"shape \(10,\)"),
        ("selection", lambda f, count, rng: [9] * count, "indices from 0 to 8"),
        ("selection", lambda f, count, rng: [-1] * count, "indices"),
        ("selection", lambda f, count, rng: [0.5] * count, "indices"),
        ("selection", lambda f, count, rng: [np.nan] * count, "indices"),
        ("selection", lambda f, count, rng: [True] * count, "indices"),
        ("crossover", lambda hers, his, rng: hers, "daughters, sons"),
        ("crossover", lambda hers, his, rng: (hers, his[:, 1:]), "daughters, sons"),
        ("crossover", lambda hers, his, rng: (hers + 2, his), "bits 0 and 1"),
        ("mutation", lambda rows, rate, rng: None, "returned None"),
        ("mutation", lambda rows, rate, rng: rows + 256.0, "bits 0 and 1"),
        ("fitness", lambda scores: scores, "from 0 up"),
        ("reinsertion", lambda parents, children, rng: [18] * 9, "indices from 0 to 17"),
    ],
)
def test_bad_output_is_refused(setting, function, message):
    with pytest.raises(InputError, match=f"{setting}=<lambda>.*{message}"):
        search(**{setting: function})


def test_other_chromosomes_are_checked_too():
    with pytest.raises(InputError, match="finite numbers"):
        search(bits=None, mutation=lambda rows, rate, rng: rows + np.nan)
    with pytest.raises(InputError, match="0 to 3 once"):
        ga.minimize(sum, permutation=4, mutation=lambda rows, rate, rng: rows // 2)
