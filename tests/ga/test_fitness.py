import warnings
from itertools import product

import numpy as np
import pytest

from sipd import ga
from sipd.errors import InputError, Notice
from sipd.ga.options import FITNESSES


@pytest.mark.parametrize(
    ("name", "maximize", "settings", "values", "fitness"),
    [
        ("raw", True, {}, [4, 0, 1], [4, 0, 1]),
        ("raw", False, {}, [-4, -1], [4, 1]),
        ("shifted", True, {}, [-4, 0, 1], [0, 4, 5]),
        ("shifted", False, {}, [-4, 0, 1], [5, 1, 0]),
        ("shifted", False, {"baseline": 1, "intensity": 0.5}, [-4, 0, 1], [3.5, 1.5, 1]),
        ("inverse", False, {}, [4, 0.5], [0.25, 2]),
        ("inverse", False, {}, [4, 0, 0], [0, 1, 1]),
        ("linear-scaling", True, {}, [4, 5, 6, 9], [2, 4, 6, 12]),
        ("linear-scaling", True, {}, [1, 2, 3, 4], [0, 5 / 3, 10 / 3, 5]),
        ("linear-scaling", True, {}, [1, 9, 10, 10], [0, 240 / 26, 270 / 26, 270 / 26]),
        ("linear-ranking", False, {}, [3, 1, 2, 9, 5], [1, 2, 1.5, 0, 0.5]),
        ("linear-ranking", True, {"selection_pressure": 1.5}, [3, 1, 2], [1.5, 0.5, 1]),
        ("linear-ranking", True, {}, [1, 7, 7], [0, 1.5, 1.5]),
        ("linear-ranking", False, {}, [np.nan, np.inf, 1], [0, 1, 2]),
        (
            "nonlinear-ranking",
            True,
            {"selection_pressure": 12 / 7},
            [5, 1, 5],
            [9 / 7, 3 / 7, 9 / 7],
        ),
        ("nonlinear-ranking", True, {"selection_pressure": 1}, [2, 1], [1, 1]),
    ],
)
def test_known_values(name, maximize, settings, values, fitness):
    assert ga.assign_fitness(values, name, maximize=maximize, **settings) == pytest.approx(fitness)


def test_the_toolboxs_nonlinear_ranking():
    fitness = ga.assign_fitness(range(10), "nonlinear-ranking", maximize=True)
    assert fitness[1:] / fitness[:-1] == pytest.approx(1.2024183)
    assert (fitness[-1], fitness.mean()) == pytest.approx((2, 1))


@pytest.mark.parametrize(("name", "maximize"), list(product(FITNESSES, [False, True])))
def test_any_values_give_usable_fitness_that_never_favours_the_worse(name, maximize):
    awkward = [-np.inf, -1e308, -2, 0, 5e-324, 3, 1e308, np.inf, np.nan]
    for values in map(np.array, product(awkward, repeat=3)):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", Notice)
            fitness = ga.assign_fitness(values, name, maximize=maximize)
        assert 0 < fitness.sum() < np.inf
        assert fitness.min() >= 0
        worst_first = np.lexsort((values if maximize else -values, ~np.isnan(values)))
        assert (np.diff(fitness[worst_first]) >= 0).all(), values


@pytest.mark.parametrize(("name", "fitness"), [("raw", [0, 3]), ("inverse", [0.25, 1])])
def test_a_rule_that_would_go_negative_is_shifted_and_says_so(name, fitness):
    with pytest.warns(Notice, match="would be negative"):
        assert ga.assign_fitness([2, -1], name, maximize=False) == pytest.approx(fitness)


def test_a_scale_factor_that_cancels_out_is_reported():
    with pytest.warns(Notice, match="intensity=2.0 has no use"):
        ga.assign_fitness([1, 2], "shifted", maximize=True, intensity=2)


@pytest.mark.parametrize(("name", "pressure"), [("linear-ranking", 2.1), ("nonlinear-ranking", 3)])
def test_too_much_pressure_is_refused(name, pressure):
    with pytest.raises(InputError, match="selection_pressure"):
        ga.assign_fitness([1, 2, 3], name, maximize=True, selection_pressure=pressure)
