from itertools import combinations, product
from math import comb, prod

import numpy as np
import pytest
from scipy.stats import kstest

from sipd import ga
from sipd.errors import InputError
from sipd.ga.names import BINARY_CROSSOVERS
from tests.ga.distributions import UNLIKELY, assert_distributed, assert_mean, words

PAIRS = 20_000


def masks(name, length, rng, **settings):
    """Zeros crossed with ones show which loci were exchanged."""
    zeros = np.zeros((PAIRS, length), int)
    daughters, sons = ga.cross(zeros, zeros + 1, rng, name, **settings)
    assert (daughters + sons == 1).all()
    return words(daughters)


def cut_at(cuts, length):
    return "".join(str(sum(cut <= locus for cut in cuts) % 2) for locus in range(length))


@pytest.mark.parametrize(
    ("name", "settings", "cuts"),
    [
        ("single-point", {}, 1),
        ("two-point", {}, 2),
        ("multi-point", {}, 3),
        ("multi-point", {"crossover_points": 6}, 6),
    ],
)
def test_every_set_of_cuts_is_equally_likely(name, settings, cuts, rng):
    expected = [cut_at(places, 7) for places in combinations(range(1, 7), cuts)]
    assert_distributed(masks(name, 7, rng, **settings), expected)


def test_the_papers_double_point_cuts_once_inside_p_and_once_inside_q(rng):
    expected = [cut_at(places, 10) for places in product([1, 2, 3, 4], [6, 7, 8, 9])]
    assert_distributed(masks("double-point", 10, rng), expected)


def test_per_gene_cuts_inside_each_gene(rng):
    expected = [cut_at([a], 3) + cut_at([b], 4) for a, b in product([1, 2], [1, 2, 3])]
    assert_distributed(masks("per-gene", 7, rng, bits=[3, 4]), expected)


def test_uniform(rng):
    assert_distributed(masks("uniform", 4, rng), words(list(product([0, 1], repeat=4))))


def test_the_papers_probability_mask(rng):
    keep = [0.2, 0.3, 1, 1, 0]
    expected = {
        words([mask])[0]: prod(1 - p if bit else p for bit, p in zip(mask, keep, strict=True))
        for mask in product([0, 1], repeat=5)
    }
    assert_distributed(masks("probability-mask", 5, rng, crossover_mask=keep), expected)


def test_shuffle_exchanges_a_subset_of_uniform_size(rng):
    every = words(list(product([0, 1], repeat=5)))[1:-1]
    assert_distributed(masks("shuffle", 5, rng), {w: 1 / comb(5, w.count("1")) for w in every})


def test_reduced_surrogate_cuts_only_between_differences(rng):
    fathers = np.tile([0, 1, 0, 0, 1, 1, 0], (PAIRS, 1))
    daughters, _ = ga.cross(0 * fathers, fathers, rng, "reduced-surrogate")
    assert_distributed(words(daughters), ["0000110", "0000010"])


def test_the_notes_bitwise_and(rng):
    children = ga.cross([1, 1, 0, 0, 1, 0, 1, 1], [1, 1, 0, 1, 1, 1, 0, 1], rng, "and")
    assert words(np.vstack(children)) == ["11001001"] * 2


@pytest.mark.parametrize("crossover", ["single-point", lambda hers, his, rng: (his, hers)])
@pytest.mark.parametrize("rate", [0, 0.3])
def test_the_rate_is_the_share_of_pairs_that_cross(crossover, rate, rng):
    crossed = ["1" in mask for mask in masks(crossover, 4, rng, crossover_rate=rate)]
    assert_distributed(crossed, {True: rate, False: 1 - rate})


@pytest.mark.parametrize("name", BINARY_CROSSOVERS)
def test_one_bit_is_enough(name, rng):
    settings = {"crossover_mask": 0.5} if name == "probability-mask" else {}
    daughters, sons = ga.cross([[0]], [[1]], rng, name, **settings)
    assert daughters + sons == (name != "and")


def test_discrete_children_choose_each_gene_independently(rng):
    zeros = np.zeros((PAIRS, 2))
    both = np.hstack(ga.cross(zeros, zeros + 1, rng, "discrete"))
    assert_distributed(words(both), words(list(product([0, 1], repeat=4))))


@pytest.mark.parametrize(("name", "correlation"), [("intermediate", 0), ("line", 1)])
def test_recombination_reaches_a_quarter_beyond_the_parents(name, correlation, rng):
    mothers = np.tile([1, 10], (PAIRS, 1))
    shares = (np.vstack(ga.cross(mothers, mothers + np.array([2, -4]), rng, name)) - [1, 10]) / [
        2,
        -4,
    ]
    assert kstest(shares[:, 1], "uniform", (-0.25, 1.5)).pvalue > UNLIKELY
    assert np.corrcoef(shares.T)[0, 1] == pytest.approx(correlation, abs=0.03)


def test_mixed_is_discrete_or_a_long_line(rng):
    zeros = np.zeros((PAIRS, 2))
    children = np.vstack(ga.cross(zeros, zeros + 1, rng, "mixed"))
    on_line = children[:, 0] % 1 != 0
    assert_mean(on_line, 0.15)
    assert (children[on_line, 0] == children[on_line, 1]).all()
    assert kstest(children[on_line, 0], "uniform", (-1, 3)).pvalue > UNLIKELY


def test_order_crossover_against_its_definition(rng):
    def child(keeper, donor, start, stop):
        rest = [x for x in donor[stop:] + donor[:stop] if x not in keeper[start:stop]]
        return rest[5 - stop :] + keeper[start:stop] + rest[: 5 - stop]

    mother, father, expected = [0, 1, 2, 3, 4], [3, 0, 4, 2, 1], {}
    for stretch in combinations(range(6), 2):
        (pair,) = words([child(mother, father, *stretch) + child(father, mother, *stretch)])
        expected[pair] = expected.get(pair, 0) + 1
    children = ga.cross([mother] * PAIRS, [father] * PAIRS, rng, "order")
    assert_distributed(words(np.hstack(children)), expected)


@pytest.mark.parametrize(
    ("mothers", "fathers", "name", "message"),
    [
        ([[0, 1]], [[0, 1, 1]], "uniform", "shape"),
        ([[0, 2]], [[0, 1]], "and", "bits 0 and 1"),
        ([[0, 7]], [[0, 1]], "order", "each of the numbers 0 to 1"),
        ([[0, 1]], [[0, 1]], "probability-mask", "crossover_mask is missing"),
    ],
)
def test_unsuitable_parents_are_refused(mothers, fathers, name, message, rng):
    with pytest.raises(InputError, match=message):
        ga.cross(mothers, fathers, rng, name)
