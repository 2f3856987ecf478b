import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sipd.errors import InputError
from sipd.ga.formula import Formula


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("36.*x - x.^2", 99),
        ("x.^4-18*x.^3+110*x.^2-255*x+300;", 120),
        ("1./x + 2.^x", 1 / 3 + 8),
        ("-x^2", -9),
        ("-2^2*x", -12),
        ("2^x^2", 512),
        ("2**-x*4", 0.5),
        ("x - 2 - 1 + 12/x/2", 2),
        ("x--1", 4),
        ("x² − 2×π", 9 - 2 * math.pi),
        ("1e-1*x + .5 + 010", 10.8),
        ("ln(e^x) + log(1) + log10(100)", 5),
        ("max(x, 1, 7) + min(x, 0) + mod(-x, 2)", 8),
        ("round(x - 0.5) + round(-0.5)", 2),
        ("x^2 = x + 1", 5),
        ("9^9^9^9 + x", math.inf),
        ("+".join(["x"] * 1000), 3000),
    ],
)
def test_meaning(text, value):
    assert Formula(text)([[3]]) == pytest.approx([value])


def test_variables_come_in_the_order_of_their_bounds_and_then_naturally():
    assert Formula("x10 + x(2) + z + a", ["z", "unused"]).variables == ["z", "a", "x2", "x10"]
    assert Formula("e - lambda", ["lambda", "e"])([[1, 5]]) == [4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "found the end"),
        ("x +", "found the end"),
        ("(x", r"expected '\)'"),
        ("x)", r"found '\)'"),
        ("2x", r"write 2\*x"),
        ("x(x + 1)", "operator is missing"),
        ("sinn(x)", "did you mean sin"),
        ("sin x", "needs brackets"),
        ("sin(x, x)", "one argument"),
        ("max(x)", "two arguments"),
        ("x + y", "'y' has no bounds"),
        ("x = 1 = 2", "found '='"),
        ("1e999*x", "too large"),
        ("0,5*x", "found ','"),
        ("__import__('os').system('ls')", "no function"),
        ("x.real", r"found '\.'"),
        ("[x for x in x]", r"found '\['"),
        ("(" * 500 + "x" + ")" * 500, "nested"),
        ("-" * 500 + "x", "nested"),
        ("x^" * 500 + "x", "nested"),
        ("x+" * 1001 + "x", "longer"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        Formula(text, ["x"], others=False)


@settings(deadline=None, derandomize=True, database=None, max_examples=300)
@given(st.lists(st.sampled_from([*"x2e.()+-*/^,=; ²", "max(", "sin(", "pi"]), max_size=9))
def test_any_text_is_a_formula_or_an_input_error(parts):
    with suppress(InputError):
        formula = Formula("".join(parts))
        assert formula([[0.5] * len(formula.variables)] * 2).shape == (2,)
