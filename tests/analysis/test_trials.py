import math

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom, binomtest

import sipd
from tests.analysis.plain_models import graph_fixation, matches

RULES = ("fermi", "moran", "death-birth")
PAIR, MATCH = ((0.93, 0.21), (0.3, 0.1, 0.2, 0.6)), {"rounds": 9, "execution_error": 0.05}


def advantage(r):
    """A game in which ALLC has the constant fitness r, and ALLD 1."""
    return {"R": r, "S": r, "T": 1, "P": 1}


def assert_agrees(result, expected):
    runs = result.fixed + result.lost
    assert result.undecided == 0
    assert abs(result.probability - expected) < 4.5 * math.sqrt(expected * (1 - expected) / runs)


@pytest.mark.filterwarnings("ignore:intensity cancels out")
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("extra", [{}, {"self_play": True, "aggregate": "sum", "intensity": 0.3}])
def test_well_mixed_against_the_formula(rule, extra):
    settings = {"population": 6, "reproduction": rule, **MATCH, **extra}
    result = sipd.simulate_fixation(*PAIR, runs=60_000, seed=1, **settings)
    assert_agrees(result, sipd.fixation_probability(*PAIR, **settings))


@pytest.mark.parametrize("rule", ["moran", "death-birth"])
@pytest.mark.parametrize("extra", [{"fitness": "exponential"}, {"R": 1, "T": 0, "P": 0}])
def test_exponential_and_zero_fitness(rule, extra):
    settings = {"population": 4, "reproduction": rule, **extra}
    result = sipd.simulate_fixation("ALLC", "ALLD", runs=40_000, seed=2, **settings)
    assert_agrees(result, sipd.fixation_probability("ALLC", "ALLD", **settings))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("aggregate", ["mean", "sum"])
def test_an_uneven_graph_against_the_chain_of_all_states(rule, aggregate):
    graph = nx.lollipop_graph(3, 2)
    settings = {"structure": graph, "reproduction": rule, "aggregate": aggregate, **MATCH}
    result = sipd.simulate_fixation(*PAIR, runs=40_000, seed=3, **settings)
    table = matches(*PAIR, **MATCH)
    assert_agrees(result, graph_fixation(graph, table, rule, baseline=0, summed=aggregate == "sum"))


@pytest.mark.parametrize("structure", ["lattice", "ring", "regular"])
def test_the_isothermal_theorem(structure):
    settings = {"structure": structure, "population": 16, "reproduction": "moran"}
    result = sipd.simulate_fixation("ALLC", "ALLD", seed=4, **settings, **advantage(1.3))
    assert_agrees(result, (1 - 1 / 1.3) / (1 - 1.3**-16))


def test_death_birth_on_the_cycle():
    r, players = 1.5, 12
    settings = {"structure": "ring", "neighbours": 2, "reproduction": "death-birth", **advantage(r)}
    result = sipd.simulate_fixation(
        "ALLC", "ALLD", runs=40_000, population=players, seed=5, **settings
    )
    assert_agrees(result, 2 * (r - 1) / (3 * r - 1 + (r - 3) * r ** (2 - players)))


def test_the_time_to_fix_between_two_players():
    """Each of a generation's two events ends the contest with chance 1/2."""
    result = sipd.simulate_fixation("TFT", "TFT", population=2, seed=6)
    assert abs(result.mean_generations - 4 / 3) < 4.5 * (2 / 3) / math.sqrt(result.fixed)


def test_threads_do_not_change_the_result():
    settings = {"runs": 3001, "structure": "small-world", "population": 12, "reproduction": "moran"}
    first = sipd.simulate_fixation("TFT", "Random", workers=1, **settings)
    for workers in (2, 7):
        again = sipd.simulate_fixation(
            "TFT", "Random", workers=workers, seed=first.settings.seed, **settings
        )
        assert again == first
    assert first.fixed + first.lost == 3001
    assert first.interval == pytest.approx(binomtest(first.fixed, 3001).proportion_ci())


def test_runs_that_cannot_end():
    apart = nx.disjoint_union(nx.complete_graph(2), nx.complete_graph(2))
    with pytest.warns(sipd.Notice, match="still had both strategies after 50 generations"):
        result = sipd.simulate_fixation(
            "TFT", "TFT", structure=apart, runs=2000, generations=50, seed=7
        )
    assert result.fixed == result.probability == result.interval[0] == 0
    assert abs(result.undecided - 1000) < 4.5 * math.sqrt(500)
    assert result.interval[1] > result.undecided / 2000
    assert math.isnan(result.mean_generations)


def test_sampled_play_draws_every_match_afresh():
    """Of two players under strong selection, the one that alone defects wins; a tie is a toss."""
    settings = {"population": 2, "rounds": 1, "intensity": 100, "seed": 8, "runs": 1000}
    assert sipd.simulate_fixation((0.6, 0.6), "ALLC", **settings).probability == 1
    sampled = sipd.simulate_fixation((0.6, 0.6), "ALLC", play="sampled", **settings)
    # After a tie, an event is a copy with chance 1/2. The copy ends the contest, as both are then
    # of one strategy; otherwise the generation's two events pass, and the match is played again.
    tossed = 0.6 * 3 / 4
    assert_agrees(sampled, (0.4 + tossed / 2) / (0.4 + tossed))


@pytest.mark.slow
def test_clonal_against_the_wright_fisher_chain():
    players, r = 8, 1.4
    mutants = np.arange(players + 1)
    steps = binom.pmf(mutants, players, (r * mutants / (r * mutants + players - mutants))[:, None])
    expected = np.linalg.solve(np.eye(players - 1) - steps[1:-1, 1:-1], steps[1:-1, -1])[0]
    settings = {"population": players, "reproduction": "clonal", "seed": 9, **advantage(r)}
    assert_agrees(sipd.simulate_fixation("ALLC", "ALLD", runs=100_000, **settings), expected)


@pytest.mark.slow
def test_imitating_the_best():
    settings = {"reproduction": "imitate-best", "runs": 50, "structure": "ring", "population": 9}
    result = sipd.simulate_fixation("ALLC", "ALLD", neighbours=2, **settings, **advantage(2))
    assert (result.fixed, result.mean_generations) == (50, 4)
    with pytest.warns(sipd.Notice, match="50 of 50 runs"):
        sipd.simulate_fixation("TFT", "ALLC", **settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"reproduction": "sexual"}, "hybrids.*clonal"),
        ({"reproduction": "replicator"}, "no single players"),
        ({"runs": 0}, "runs = 0"),
        ({"workers": 0}, "workers = 0"),
    ],
)
def test_bad_input(settings, message):
    with pytest.raises(sipd.InputError, match=message):
        sipd.simulate_fixation("TFT", "ALLD", **settings)


def test_mutation_is_off_whatever_is_asked():
    with pytest.warns(sipd.Notice, match="mutation_rate has no effect"):
        result = sipd.simulate_fixation("ALLD", "ALLC", runs=20, intensity=1e3, mutation_rate=0.5)
    assert result.fixed == 20
