import math

import numpy as np
import pytest

from sipd import ga
from sipd.errors import InputError, Notice
from sipd.ga.formula import Formula

TEN = [
    0.990579,
    1.570796,
    2.668247,
    3.310663,
    4.957146,
    5.618722,
    7.273764,
    7.853982,
    8.951433,
    9.593848,
]


def roots(text, bounds, seed=0, **settings):
    return ga.find_roots(Formula(text), bounds, vectorized=True, seed=seed, **settings).tolist()


def test_the_ten_roots_from_a_plain_function():
    found = ga.find_roots(lambda x: math.sin(5 * x[0]) - 2 * math.cos(3 * x[0]) - 1, [(0, 10)])
    assert found == pytest.approx(TEN, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "bounds", "expected"),
    [
        ("tan(x)", (0, 10), np.arange(4) * np.pi),
        ("sin(x)", (0, np.pi), [0, np.pi]),
        ("sin(x)^2", (-1, 10), np.arange(4) * np.pi),
        ("1 - cos(x)", (-1, 7), [0, 2 * np.pi]),
        ("abs(x^2 - 2)", (-3, 3), [-(2**0.5), 2**0.5]),
        ("cbrt(x - 0.3)", (-1, 1), [0.3]),
        ("sqrt(1 - x^2)", (-2, 2), [-1, 1]),
        ("(x - 1)/(x - 1.0001)", (0, 3), [1]),
        ("(x-1)*(x-1.00001)*(x-7)*(x-7.000001)", (0, 10), [1, 1.00001, 7, 7.000001]),
        ("(x-1)*(x-2)*(x-3)", (-1e6, 1e6), [1, 2, 3]),
        ("sin(x)*exp(x)", (1, 100), np.arange(1, 32) * np.pi),
        ("sin(100*x)", (0.01, 10), np.arange(1, 319) * np.pi / 100),
        ("1e-30*(x - 2)", (0, 5), [2]),
        ("1e300*(x - 2)", (0, 5), [2]),
    ],
)
def test_awkward_roots(text, bounds, expected):
    for seed in range(3):
        assert roots(text, bounds, seed) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("power", "accuracy"), [(2, 1e-7), (3, 1e-4), (4, 1e-3), (5, 1e-2)])
def test_a_multiple_root_is_one_root_despite_rounding_noise(power, accuracy):
    terms = (f"{math.comb(power, k) * (-1) ** k}*x^{power - k}" for k in range(power + 1))
    text = " + ".join(terms)
    for seed in range(12):
        assert roots(text, (-5, 5), seed) == pytest.approx([1], abs=accuracy)


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("x^2 + 1", (-5, 5)),
        ("x^2 + 1e-12", (-1, 2)),
        ("(x - 1e6)^2 + 1e-5", (0, 2e6)),
        ("1/x", (-1, 1)),
        ("1/(x - 0.3)", (-1, 1)),
        ("1/cos(x)", (0, 10)),
        ("floor(x) - 0.5", (-3, 3)),
        ("x + sign(x - 0.1)/1000 - 0.1 + 1e-4", (-3, 3)),
        ("sin(1/x) + 2", (-1, 1)),
        ("exp(-x)", (0, 100)),
        ("1 + 0*x", (0, 1)),
    ],
)
def test_near_misses_poles_and_jumps_are_no_roots(text, bounds):
    assert [roots(text, bounds, seed) for seed in range(3)] == [[], [], []]


def test_underflow_is_no_root():
    with pytest.warns(Notice, match="too small for floating point"):
        assert roots("x*exp(-x)", (-1, 800)) == [0]


def test_too_many_roots_for_the_scan_get_a_notice():
    with pytest.warns(Notice, match="some may be missed"):
        roots("sin(100*x)", (0, 10), samples=100)


@pytest.mark.parametrize(
    ("text", "bounds", "message"),
    [("x + y", [(0, 1)] * 2, "one variable"), ("log(x)", (-2, -1), "NaN at every point")],
)
def test_refusals(text, bounds, message):
    with pytest.raises(InputError, match=message):
        roots(text, bounds)
