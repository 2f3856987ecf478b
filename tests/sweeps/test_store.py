import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

import sipd
from sipd import InputError, Notice
from sipd.files import lock_folder, read_csv
from sipd.sweeps import batches, running
from sipd.sweeps.store import open_store

pytestmark = pytest.mark.usefixtures("no_pictures")
SAMPLE = Path(__file__).parents[1] / "samples" / "sweep-1"


def sweep(folder, axes=None, **changes):
    options = {"generations": 20, "bits": 3, "seed": 1, "replicates": 3} | changes
    return sipd.sweep(axes or {"T": [4, 5]}, out=folder, **options)


def test_an_extension_computes_only_what_is_new(tmp_path, computed):
    first = sweep(tmp_path, seed=None)
    wider = sweep(tmp_path, {"T": [3.5, 4, 5]}, replicates=4, seed=None, population=40)
    assert len(computed) == 12 and len(first.runs.merge(wider.runs)) == 6
    with pytest.warns(Notice, match="9 stored runs lie outside"):
        assert len(sweep(tmp_path, {"T": 4}, seed=None).runs) == 3
    sweep(tmp_path, {"T": [3.5, 4, 5]}, replicates=4, seed=None)
    assert len(computed) == 12
    fresh = sweep(None, {"T": [3.5, 4, 5]}, replicates=4, seed=first.seed)
    assert_frame_equal(wider.runs, fresh.runs, check_exact=True)


def test_an_interrupted_sweep_opens_and_carries_on(tmp_path, monkeypatch):
    advance = running._Dispatcher.advance

    def interrupted(dispatcher):
        advance(dispatcher)
        if dispatcher._size > 1:
            raise KeyboardInterrupt
        return True

    sweep(tmp_path, replicates=1)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(running._Dispatcher, "advance", interrupted)
        sweep(tmp_path, replicates=40, workers=1)
    partial = sipd.load(tmp_path)
    assert 2 < len(partial.runs) == 80 - partial.missing < 80 and "still to come" in repr(partial)
    assert not (tmp_path / "runs.csv").exists()
    assert_frame_equal(sweep(tmp_path, replicates=40).runs, sweep(None, replicates=40).runs)


def test_a_failed_run_is_recorded_and_tried_again(tmp_path, monkeypatch):
    run = batches._run

    def failing(task, *arguments):
        if task.settings.T == 4 and task.replicate == 1:
            raise MemoryError("no room")
        return run(task, *arguments)

    with monkeypatch.context() as patch, pytest.warns(Notice, match="1 of 6 runs failed.*T = 4"):
        patch.setattr(batches, "_run", failing)
        sweep(tmp_path)
    broken = sipd.load(tmp_path)
    assert broken.failed == 1 and broken.runs["error"][1] == "MemoryError: no room"
    assert broken.summary[["replicates", "failed"]].to_numpy().tolist() == [[2, 1], [3, 0]]
    assert broken.summary["mean_p"][0] == pytest.approx(broken.runs["mean_p"][[0, 2]].mean())
    assert_frame_equal(sweep(tmp_path).runs, sweep(None).runs)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"population": 50}, "population = 40, not 50"),
        ({"seed": 2}, "seed = 1, not 2"),
        ({"axes": {"T": [4, 5], "P": [1]}}, "over T, not over T, P"),
    ],
)
def test_another_sweep_is_refused_unless_forced(changes, message, tmp_path):
    sweep(tmp_path)
    before = (tmp_path / "runs.csv").read_bytes()
    with pytest.raises(InputError, match=message):
        sweep(tmp_path, **changes)
    assert (tmp_path / "runs.csv").read_bytes() == before
    assert_frame_equal(sweep(tmp_path, force=True, **changes).runs, sweep(None, **changes).runs)


def test_an_edited_file_is_another_setting(tmp_path):
    start = tmp_path / "start.csv"
    start.write_text("strategy,count\nTFT,5\nALLD,5\n")
    sweep(tmp_path / "out", initial=start)
    start.write_text("strategy,count\nTFT,6\nALLD,4\n")
    with pytest.raises(InputError, match=r"initial = .*not its present content"):
        sweep(tmp_path / "out", initial=start)


def test_a_second_writer_is_refused(tmp_path):
    sweep(tmp_path)
    for force in (False, True):
        with lock_folder(tmp_path), pytest.raises(InputError, match="in use"):
            sweep(tmp_path, force=force)
    assert (tmp_path / "runs.csv").exists()


def test_runs_and_sweeps_keep_to_their_own_folders(tmp_path):
    swept, ran = sweep(tmp_path / "sweep"), sipd.run(generations=2, bits=3, out=tmp_path / "run")
    for attempt, message in (
        (lambda: sweep(tmp_path / "run", force=True), "holds a run"),
        (lambda: swept.save(tmp_path / "run", force=True), "holds a run"),
        (lambda: sipd.run(out=tmp_path / "sweep", force=True), "holds a sweep"),
        (lambda: ran.save(tmp_path / "sweep", force=True), "holds a sweep"),
    ):
        with pytest.raises(InputError, match=message):
            attempt()


def test_a_strangers_table_is_not_overwritten(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(InputError, match=r"already holds summary\.csv"):
        sweep(tmp_path)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: b"not a database" * 100,
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b'"mean_p": 0.', b'"mean_p": 1.'),
        lambda data: data.replace(b'"generations": 20', b'"generations": 21'),
    ],
)
def test_damage_is_found(damage, tmp_path):
    sweep(tmp_path)
    store = tmp_path / "sweep.sqlite"
    store.write_bytes(damage(store.read_bytes()))
    for attempt in (sipd.load, sweep):
        with pytest.raises(InputError, match=r"sweep\.sqlite is damaged"):
            attempt(tmp_path)
    assert len(sweep(tmp_path, force=True).runs) == 6


def test_other_versions(tmp_path):
    sweep(tmp_path)
    with open_store(tmp_path / "sweep.sqlite") as store:
        record = store.record()
        store.set_record(record | {"versions": {"sipd": "0.0.1"}})
        assert len(sipd.load(tmp_path).runs) == 6
        with pytest.raises(InputError, match=r"by sipd 0\.0\.1"):
            sweep(tmp_path)
        store.set_record(record | {"format_version": 2})
    with closing(sqlite3.connect(tmp_path / "sweep.sqlite")) as connection:
        connection.execute("ALTER TABLE runs RENAME TO something_newer")
    for attempt in (sipd.load, sweep):
        with pytest.raises(InputError, match=r"format version 2.*upgrade"):
            attempt(tmp_path)


def test_the_record_repeats_the_sweep(tmp_path):
    made = sweep(tmp_path, {"benefit": [2, 3], "rounds": "5,inf"}, seed=None, initial="TFT,ALLD")
    assert "R" not in json.loads((tmp_path / "sweep.json").read_text())["settings"]
    assert_frame_equal(sipd.sweep(tmp_path / "sweep.json").runs, made.runs)
    (tmp_path / "sweep.sqlite").unlink()
    with pytest.raises(InputError, match="is missing"):
        sipd.load(tmp_path)


def test_the_sample_of_format_1_opens(tmp_path):
    loaded = sipd.load(shutil.copytree(SAMPLE, tmp_path / "copy"))
    assert (loaded.seed, loaded.missing, len(loaded.runs)) == (1, 0, 6)
    assert_frame_equal(loaded.runs, read_csv(SAMPLE / "runs.csv"), check_dtype=False)
    assert_frame_equal(loaded.summary, read_csv(SAMPLE / "summary.csv"), check_dtype=False)
    assert loaded.settings_of(5).seed == loaded.runs["seed"][5]
    assert loaded.history_of(0)["generation"].tolist() == [0, 10, 20]
