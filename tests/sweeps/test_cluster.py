"""Against a real scheduler and real workers, all on 127.0.0.1."""

import json
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from pandas.testing import assert_frame_equal

import sipd
from sipd import InputError
from sipd.sweeps import batches, cluster

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("no_pictures")
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
AXES, FIXED = {"T": [4, 5]}, {"seed": 1, "bits": 3, "generations": 5000}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Dask:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOCAL]
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def worker(self, *options):
        return self.start("worker", self.address, "--nthreads", 1, "--no-nanny", *options)

    def wait_for_workers(self, count):
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=60)


@pytest.fixture
def dask(tmp_path):
    started, file = Dask(tmp_path), tmp_path / "scheduler.json"
    try:
        started.start("scheduler", "--port", 0, "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().strip().endswith("}"))
        started.address = json.loads(file.read_text())["address"]
        yield started
    finally:
        for process in started.processes:
            process.kill()
            process.wait()


def has_runs(folder):
    return (folder / "sweep.sqlite").exists() and len(sipd.load(folder).runs) > 10


@pytest.mark.slow
def test_a_killed_worker_loses_nothing_and_a_killed_scheduler_is_reported(dask, tmp_path):
    expected = sipd.sweep(AXES, replicates=200, **FIXED).runs
    doomed, _ = dask.worker(), dask.worker()
    dask.wait_for_workers(2)
    options = {"scheduler": dask.address, **FIXED}
    with ThreadPoolExecutor(1) as aside:
        swept = aside.submit(sipd.sweep, AXES, replicates=200, out=tmp_path / "a", **options)
        wait_for(lambda: swept.done() or has_runs(tmp_path / "a"))
        doomed.kill()
        assert sipd.load(tmp_path / "a").missing
        assert_frame_equal(swept.result(120).runs, expected, check_exact=True)

        swept = aside.submit(sipd.sweep, AXES, replicates=10**4, out=tmp_path / "b", **options)
        wait_for(lambda: swept.done() or has_runs(tmp_path / "b"))
        dask.processes[0].kill()
        with pytest.raises(OSError, match=r"scheduler is lost|broke down"):
            swept.result(120)
    assert has_runs(tmp_path / "b")


@pytest.mark.slow
def test_a_client_serves_until_a_worker_has_another_version(dask, tmp_path):
    dask.worker()
    dask.wait_for_workers(1)
    with distributed.Client(dask.address, set_as_default=False) as client:
        there = sipd.sweep(AXES, executor=client.get_executor(), **FIXED)
        assert_frame_equal(there.runs, sipd.sweep(AXES, **FIXED).runs, check_exact=True)
        assert client.status == "running"
    (tmp_path / "older.py").write_text("import sipd\nsipd.__version__ = '0.0.1'\n")
    dask.worker("--preload", "older.py")
    dask.wait_for_workers(2)
    with pytest.raises(InputError, match=r"127\.0\.0\.1.*a worker has sipd 0\.0\.1"):
        sipd.sweep(AXES, scheduler=dask.address, **FIXED)


def test_any_worker_refuses_the_work_of_another_version():
    with pytest.raises(InputError, match=r"runs on sipd 0\.0\.1"):
        batches.compute([], False, "0.0.1")


def test_an_unreachable_scheduler(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf, pytest.raises(InputError, match="no Dask scheduler answers"):
        deaf.bind(("127.0.0.1", 0))
        sipd.sweep(AXES, scheduler=f"127.0.0.1:{deaf.getsockname()[1]}", out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
