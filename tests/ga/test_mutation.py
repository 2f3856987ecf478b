from collections import Counter
from itertools import combinations, permutations, product
from math import factorial

import numpy as np
import pytest
from scipy.stats import kstest

from sipd import ga
from sipd.ga.names import BINARY_MUTATIONS
from tests.ga.distributions import UNLIKELY, assert_distributed, assert_mean, words

ROWS = 30_000
THREE_BITS = words(list(product([0, 1], repeat=3)))


def mutants(start, rate, rng, name, **settings):
    return ga.mutate(np.tile(start, (ROWS, 1)), rate, rng, name, **settings)


@pytest.mark.parametrize("rate", [0, 0.1, 0.9, 1])
def test_bits_flip_independently(rate, rng):
    expected = {w: rate ** w.count("1") * (1 - rate) ** w.count("0") for w in THREE_BITS}
    assert_distributed(words(mutants([1, 0, 1], rate, rng, "bitflip") ^ [1, 0, 1]), expected)


@pytest.mark.parametrize(
    ("rate", "flips"), [(0.035, 14), (0.001, 1), (0.0351, 15), (0, 0), (1, 400)]
)
def test_count_flips_that_many_different_bits(rate, flips, rng):
    before = rng.integers(2, size=(40, 10))
    for _ in range(50):
        assert (ga.mutate(before, rate, rng, "count") ^ before).sum() == flips


def test_count_picks_every_set_of_bits_alike(rng):
    flipped = [ga.mutate([[0] * 3] * 2, 1 / 3, rng, "count").ravel() for _ in range(1500)]
    assert_distributed(words(flipped), set(words(list(permutations([1, 1, 0, 0, 0, 0])))))


def test_redraw(rng):
    expected = dict.fromkeys(THREE_BITS, 0.4 / 8) | {"101": 0.6 + 0.4 / 8}
    assert_distributed(words(mutants([1, 0, 1], 0.4, rng, "redraw")), expected)


def test_per_individual_flips_one_bit_of_every_gene(rng):
    expected = {a + b: 0.3 / 6 for a in ("01", "10") for b in ("001", "010", "100")}
    changed = mutants([0] * 5, 0.3, rng, "per-individual", bits=[2, 3])
    assert_distributed(words(changed), expected | {"00000": 0.7})


def test_probability_mask(rng):
    changed = mutants([0, 1, 0, 0], None, rng, "probability-mask", mutation_mask=[0, 1, 0.2, 0.5])
    assert_distributed(words(changed), {"0000": 4, "0001": 4, "0010": 1, "0011": 1})


def test_invert_flips_any_stretch(rng):
    expected = dict.fromkeys(["100", "010", "001", "110", "011", "111"], 1) | {"000": 6}
    assert_distributed(words(mutants([1, 0, 1], 0.5, rng, "invert") ^ [1, 0, 1]), expected)


@pytest.mark.parametrize(
    ("name", "start"),
    [*product(["swap", "scramble"], ["0110", "0123"]), ("reverse", "0123")],
)
def test_reordering(name, start, rng):
    expected = Counter({start: 6})
    for first, last in combinations(range(4), 2):
        part = start[first : last + 1]
        options = {
            "swap": {part[-1] + part[1:-1] + part[0]: 1},
            "reverse": {part[::-1]: 1},
            "scramble": {
                word: count / factorial(len(part))
                for word, count in Counter(map("".join, permutations(part))).items()
            },
        }
        for word, chance in options[name].items():
            expected[start[:first] + word + start[last + 1 :]] += chance
    assert_distributed(words(mutants(list(map(int, start)), 0.5, rng, name)), dict(expected))


@pytest.mark.parametrize("name", BINARY_MUTATIONS)
def test_one_bit_is_enough(name, rng):
    rate, mask = (None, {"mutation_mask": 1}) if name == "probability-mask" else (1, {})
    outcomes = {"swap": "0", "scramble": "0", "redraw": "01"}.get(name, "1")
    assert_distributed(words(mutants([0], rate, rng, name, **mask)), outcomes)


def test_reset_draws_whole_numbers_evenly_with_both_ends(rng):
    changed = mutants([0], 0.5, rng, "reset", bounds=(-1, 2), integer=True)
    assert_distributed(changed.ravel().tolist(), {-1: 1, 0: 5, 1: 1, 2: 1})


def test_breeder_steps_are_sparse_binary_fractions_of_half_the_range(rng):
    steps = mutants([0.0], 0.5, rng, "breeder", bounds=(-4, 4)).ravel() / 4
    assert_mean(steps != 0, 0.5 * (1 - 0.95**20))
    assert_mean(steps, 0)
    assert_mean(abs(steps) == 1, 0.5 / 20)  # a step beyond the bound is clipped
    inside = (abs(steps[abs(steps) < 1]) * 2**19).astype(int)
    assert_mean(inside[:, None] >> np.arange(19) & 1, 0.5 * 0.95 / 20 / (1 - 0.5 / 20))


def test_breeder_moves_a_chromosomes_genes_equally_far_as_the_toolbox_does(rng):
    steps = mutants([0, 0], 1, rng, "breeder", bounds=[(-1, 1), (-8, 8)]) / [1, 8]
    assert (abs(steps[:, 0]) == abs(steps[:, 1])).all()
    assert_mean(np.sign(steps).prod(axis=1), 0)


def test_multiscale_moves_one_gene_by_any_amount(rng):
    steps = mutants([0, 0, 0], 0.5, rng, "multiscale", bounds=[(0, 2)] * 3)
    assert (np.count_nonzero(steps, axis=1) <= 1).all()
    assert_mean(steps > 0, 0.5 * 0.8 / 3 / 2)
    assert kstest((steps[steps > 0] / 2) ** 0.2, "uniform").pvalue > UNLIKELY


def test_multiscale_follows_the_direction_of_the_population(rng):
    diagonal = rng.random((ROWS, 1)).repeat(3, axis=1)
    changed = ga.mutate(diagonal, 1, rng, "multiscale", bounds=[(-9, 9)] * 3)
    along = (changed != diagonal).all(axis=1)
    assert_mean(along, 0.2)
    assert (np.ptp(changed[along], axis=1) == 0).all()
