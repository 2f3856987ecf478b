import numpy as np
import pytest

import sipd


@pytest.mark.parametrize(("burn_in", "start"), [(0.2, 400), (0, 0), (1, 2000), (0.5005, 1001)])
def test_the_summary_is_that_of_the_history(burn_in, start):
    result = sipd.run(seed=1, burn_in=burn_in)
    history = result.history.set_index("generation")
    assert history.index.tolist() == list(range(2001))
    extremes = history["mean_p"][
        (history["mean_p"] < 0.3 - 1e-9) | (history["mean_p"] > 0.7 + 1e-9)
    ]
    switches = np.diff(extremes > 0.5).sum()
    assert result.summary == pytest.approx({**history.loc[start:].mean(), "switches": switches})


def test_thinning_keeps_the_summary_and_the_last_generation():
    whole, thin = (sipd.run(seed=2, generations=100, record_every=every) for every in (1, 30))
    assert thin.summary == whole.summary
    assert thin.history.equals(whole.history.loc[[0, 30, 60, 90, 100]].reset_index(drop=True))


@pytest.mark.parametrize("play", ["exact", "sampled"])
def test_a_run_stops_at_fixation_and_says_so(play):
    result = sipd.run(
        reproduction="moran",
        population=8,
        rounds=5,
        mutation_rate=0,
        stop_at_fixation=True,
        play=play,
        seed=3,
    )
    diversity, last = result.history["diversity"], result.history.iloc[-1]
    assert result.stopped == "fixation"
    assert diversity.iloc[-1] == 1 < diversity.iloc[:-1].min()
    assert result.summary["last_generation"] == last["generation"] < 400
    assert result.summary["mean_p"] == last["mean_p"]


def test_genes_beyond_p_and_q_get_columns():
    history = sipd.run(strategy="memory-one", first_move="gene", generations=1).history
    assert list(history)[6:] == ["mean_cc", "mean_cd", "mean_dc", "mean_dd", "mean_first_move"]
