import numpy as np
import pytest

from sipd.studies.catalogue import PACKAGES
from sipd.studies.extrema import figure_9, multivariable_program, replicates
from sipd.studies.running import run_study


@pytest.mark.slow
@pytest.mark.parametrize("name", PACKAGES["extrema"])
def test_every_claim_holds(name, tmp_path):
    checks = run_study(name, tmp_path, 0, ["png"])["checks"]
    assert checks
    assert [check for check in checks if not check["passed"]] == []
    assert {f"{name}.png", "runs.csv", "checks.json"} <= {path.name for path in tmp_path.iterdir()}


def test_table_1():
    table = figure_9.table_1(0)
    assert table["x"].tolist() == [8, 30, 10, 1, 26, 5, 17, 21]
    assert table["fitness"].tolist() == [224, 180, 260, 35, 260, 155, 323, 315]


def test_the_articles_program_keeps_its_best_and_breeds_twenty():
    run = multivariable_program.maximize(
        multivariable_program.wave, (0, 10), generations=40, mutation_rate=1, seed=1
    )
    assert run.nfev == 10 + 40 * 20
    assert run.history["generation_best"].equals(run.history["best"])


def test_checks_can_fail():
    assert not replicates.in_most_runs("", [True, False]).passed
    assert not replicates.in_some_runs("", np.zeros(5, bool)).passed
    assert not replicates.close_to("", 1, 1.1, 0.05).passed
    assert replicates.rate([True] * 5 + [False] * 5) == "5 of 10 runs (95% interval 24% to 76%)"
