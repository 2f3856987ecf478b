import numpy as np
import pytest

import sipd
from sipd.plots.style import new_figure


def test_each_row_agrees_with_duels_and_fixation_probabilities():
    match = {"rounds": 9, "execution_error": 0.02, "first_move": 0.25}
    resident = (1, 0, 0, 1)
    table = sipd.invasion_map(resident, bits=2, population=7, **match).table
    own = sipd.duel(resident, resident, **match).payoffs[0]
    assert len(table) == 16
    assert 0 < table["invades"].sum() < 16
    for row in table.itertuples():
        payoff = sipd.duel((row.p, row.q), resident, **match).payoffs[0]
        chance = sipd.fixation_probability((row.p, row.q), resident, population=7, **match)
        assert (row.payoff, row.advantage) == pytest.approx((payoff, payoff - own))
        assert row.fixation == pytest.approx(chance)
        assert row.invades == (payoff > own)


@pytest.mark.parametrize(("resident", "sign"), [((0.9, 0.2), 1), ((0.5, 0.4), -1)])
def test_in_the_donation_game_more_cooperation_invades_if_p_less_q_exceeds_c_over_b(resident, sign):
    table = sipd.invasion_map(resident, bits=3, benefit=3, rounds="inf").table
    table = table.query("p != 1 or q != 0")  # TFT only ever ties
    p, q = resident
    slope = table["p"] - table["q"]
    cooperation = (table["q"] + slope * q) / (1 - slope * (p - q))
    assert table["invades"].equals(sign * (cooperation - q / (1 - p + q)) > 1e-12)


def test_a_tie_is_settled_by_the_mutants_own_matches():
    table = sipd.invasion_map("ALLD", bits=1, rounds="inf").table.set_index(["p", "q"])
    assert table["advantage"].tolist() == [0, -1, 0, -1]
    assert table["invades"].tolist() == [False, False, True, False]


@pytest.mark.parametrize("column", ["advantage", "fixation"])
def test_the_plot_has_p_across_and_q_up(column):
    invasion = sipd.invasion_map(sipd.Reactive(0.9, 0.2, name=r"$\oops$"), bits=2)
    figure, (ax,) = new_figure()
    assert invasion.plot(ax, column=column) is ax
    figure.draw_without_rendering()
    grid = invasion.table.pivot(index="q", columns="p", values=column).to_numpy()
    expected = grid if column == "advantage" else np.log10(40 * grid)
    np.testing.assert_allclose(ax.images[0].get_array(), expected)


def test_bad_input():
    with pytest.raises(sipd.InputError, match="at most 9 bits"):
        sipd.invasion_map("TFT", bits=12)
    with pytest.raises(sipd.InputError, match="advantage, fixation"):
        sipd.invasion_map("TFT", bits=1).plot(column="p")
    with pytest.warns(sipd.Notice, match="first_move = gene has no effect"):
        assert len(sipd.invasion_map("TFT", bits=1, first_move="gene").table) == 4
