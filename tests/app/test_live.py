import pytest

import sipd
from sipd.app.form import plan_of
from sipd.app.live import live_model
from sipd.app.pictures import Painter


def test_it_stops_at_the_end_and_mesa_can_reset_it():
    model = live_model(plan_of({"seed": "3", "generations": "10", "T": "4"}))
    expected = sipd.run(seed=3, generations=10, T=4).history
    for each in (model, type(model)(scenario=None)):
        for _ in range(25):
            each.step()
        assert each.result().history.equals(expected)


@pytest.mark.parametrize("structure", ["well-mixed", "lattice", "scale-free"])
def test_a_frame_keeps_nothing_of_the_one_before(structure):
    def frame(painter, result):
        return painter.curves(result.history), painter.population(result.population)

    early, late = (
        sipd.run(structure=structure, population=25, generations=last, seed=1) for last in (1, 40)
    )
    painter = Painter(late.settings)
    before, after = frame(painter, early), frame(painter, late)
    assert before[0] != after[0] and before[1] != after[1]
    assert after == frame(Painter(late.settings), late)
