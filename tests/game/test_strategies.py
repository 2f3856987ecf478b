import pytest

import sipd
from sipd import MemoryOne, Reactive


@pytest.mark.parametrize(
    ("description", "expected"),
    [
        ("tft", Reactive(1, 0, 1)),
        (" Tit for Tat ", Reactive(1, 0, 1)),
        ("win-stay, lose-shift", MemoryOne(1, 0, 0, 1, 1)),
        ("GTFT", Reactive(1, 1 / 3, 1)),
        *((text, Reactive(0.8, 0.3)) for text in ("0.8,0.3", "(0.8, 0.3)", "0,8;0,3", "0,8 0,3")),
        *((text, Reactive(0.8, 0.3)) for text in ("80%, 3/10", "[.8 .3]")),
        ("1, 0,0, 1", None),
        ("1,0, 0,1", None),
        ("1,0,0", Reactive(1, 0, 0)),
        ({"p": 1, "q": "1/2"}, Reactive(1, 0.5)),
        ([1, 0, 0, 1], MemoryOne(1, 0, 0, 1)),
    ],
)
def test_ways_to_write_a_strategy(description, expected):
    if expected is None:
        with pytest.raises(sipd.InputError, match="semicolons"):
            sipd.strategy(description)
    else:
        assert sipd.strategy(description) == expected


@pytest.mark.parametrize(
    ("description", "cause"),
    [
        ("TTF", "one of ALLC"),
        ("tit for tad", "did you mean tit for tat"),
        ("0,8", "decimal commas"),
        ("0.5", "give p,q"),
        ((1.5, 0), "p = 1.5"),
        ((float("nan"), 0), "finite"),
        ("TFT(2)", "no parameters"),
        ("extortioner(0.5)", "at least 1"),
        ("extortioner(3, 0.5)", "at most 0.0769"),
        ({"p": 1}, "p and q"),
        (None, "give p,q"),
    ],
)
def test_bad_strategies(description, cause):
    with pytest.raises(sipd.InputError, match=cause):
        sipd.strategy(description)


def test_generous_tit_for_tat_suits_the_game():
    assert sipd.strategy("GTFT", benefit=4).q == pytest.approx(1 - 1 / 4)
    with pytest.raises(sipd.InputError, match="T > R"):
        sipd.strategy("GTFT", T=2)


def test_press_and_dysons_example():
    assert sipd.strategy("extortioner(3)")._row[:4] == pytest.approx((11 / 13, 1 / 2, 7 / 26, 0))


@pytest.mark.parametrize(
    ("name", "anchor"), [("extortioner(2.5)", 0.5), ("generous(2.5, 0.01)", 4)]
)
def test_zero_determinant_strategies_enforce_their_line(name, anchor):
    own, other = sipd.duel(name, (0.3, 0.9, 0.2, 0.6), rounds="inf", R=4, S=-1, T=6, P=0.5).payoffs
    assert own - anchor == pytest.approx(2.5 * (other - anchor))


@pytest.mark.parametrize(
    ("payoffs", "kind"),
    [
        ({}, "prisoner's dilemma"),
        ({"S": 2}, "snowdrift"),
        ({"T": 2}, "stag hunt"),
        ({"T": 2, "S": 2}, "harmony"),
        ({"S": 1}, "border of prisoner's dilemma and snowdrift"),
        ({"P": 4}, "no dilemma, as R ≤ P"),
    ],
)
def test_kinds_of_game(payoffs, kind):
    assert sipd.Settings(**payoffs).game.kind == kind
