from decimal import Decimal

import numpy as np
import pytest

from sipd import InputError, Notice
from sipd.sweeps.values import axis_of


def values(raw, name="T"):
    return [value.label for value in axis_of(name, raw)]


def test_a_range_gives_exactly_the_decimals():
    decimals = [float(Decimal(3) + step * Decimal("0.2")) for step in range(16)]
    assert values("3,3.2,...,6") == values([3, 3.2, ..., 6]) == decimals
    assert values("3; 3,2; …; 6") == decimals


@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        ("4,5", [4, 5]),
        ("-1,0", [-1, 0]),
        ("[−1, 0.5]", [-1, 0.5]),
        ("3 4 5", [3, 4, 5]),
        ("0,8;", [0.8]),
        (["0,8"], [0.8]),
        ("1,0.9,...,0.7", [1, 0.9, 0.8, 0.7]),
        ("0,1/3,...,1", [0, 1 / 3, 2 / 3, 1]),
        ([0, 1 / 3, ..., 1], [0, 1 / 3, 2 / 3, 1]),
        ("0,1%,...,3%", [0, 0.01, 0.02, 0.03]),
        ("0,1e-4,1e-3,1e-2,...,1", [0, 1e-4, 1e-3, 1e-2, 0.1, 1]),
        ("1,2,4,...,32", [1, 2, 4, 8, 16, 32]),
        ("1,2,...,4,6,...,10", [1, 2, 3, 4, 6, 8, 10]),
        (np.arange(2), [0, 1]),
        ({5, 4}, [4, 5]),
        (4, [4]),
    ],
)
def test_spellings(raw, expected):
    assert values(raw) == expected


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        ("", "empty"),
        ([], "empty"),
        ("4,,5", "empty"),
        ("0,1e-12,...,1", "more than 100,000 values"),
        (range(10**12), "more than 100,000 values"),
        ("0,0.3,...,1", "end on 0.9 or 1.2"),
        ("3,...,6", "two values before"),
        ("3,4,...", "two values before"),
        ("4,3,...,6", "never reaches"),
        ("3,3,...,6", "never reaches"),
        ("1,2,4,...,30", "does not come to 30"),
        ("0.001,0.01,...,1", "0.019 or with 0.1"),
        ("1,000", "decimals or thousands"),
        ("0,05", "decimals or thousands"),
        ("3,5, 4,5", "decimal or two values"),
        ("3,5 4,5", "decimal or two values"),
        ("0,1,0,2,0,3", "may mark decimals"),
        ("a,b,...,c", "must be a number"),
        ("__import__('os')", "must be a number"),
    ],
)
def test_refusals_name_the_axis(raw, message):
    with pytest.raises(InputError, match=f"the axis T.*{message}"):
        values(raw)


def test_a_pair_that_may_be_a_decimal_is_never_taken_silently():
    with pytest.raises(InputError, match=r"two values, 0 and 8; for one decimal write 0\.8"):
        values("0,8", "discount")
    with pytest.warns(Notice, match="two values, 0 and 8"):
        assert values("0,8", "S") == [0, 8]


def test_equal_values_count_once():
    with pytest.warns(Notice, match="repeats a value"):
        assert values([4, 4.0, "4", 5]) == [4, 5]


def test_other_kinds_of_setting():
    assert values("Sexual, asexual", "reproduction") == ["sexual", "replicator"]
    assert values("10,1e3,inf", "rounds") == [10, 1000, float("inf")]
    assert values("p,gene,0.5", "first_move") == ["p", "gene", 0.5]
    assert values("TFT,(0.8,0.3)", "initial") == ["TFT", "(0.8,0.3)"]
    assert values("TFT=1,ALLD=3; TFT=2,ALLD=2", "initial") == ["TFT=1,ALLD=3", "TFT=2,ALLD=2"]
    with pytest.raises(InputError, match="whole number"):
        values("10,10.5,...,12", "population")
    with pytest.raises(InputError, match="give each its own name"):
        values([lambda: 1, lambda: 2], "mutation")
