"""What a worker does: some runs, one after another."""

import io
import json
import math
import time
import zlib
from collections.abc import Sequence
from threading import Event
from typing import NamedTuple

import numpy as np

from sipd.errors import InputError
from sipd.settings import Settings
from sipd.simulation import Simulation
from sipd.version import __version__

_LONGEST_BATCH = 1.0  # seconds, after which a worker hands back what it has not begun


class Task(NamedTuple):
    key: str
    replicate: int
    seed: int
    settings: Settings


class Outcome(NamedTuple):
    """A run as it is stored: its summary as JSON, or else its error."""

    key: str
    replicate: int
    seed: int
    summary: str | None
    error: str | None = None
    history: bytes | None = None


def compute(
    tasks: Sequence[Task], histories: bool, version: str, stop: Event | None = None
) -> tuple[list[Outcome], float]:
    """The outcomes of the first tasks, usually of all, and the seconds that they took."""
    if version != __version__:
        raise InputError(other_version(__version__, version))
    started = time.perf_counter()
    outcomes = []
    for task in tasks:
        try:
            outcome = _run(task, histories, stop)
        except Exception as error:  # a user's operator may raise anything
            outcome = failure(task, error)
        if outcome is None:
            break
        outcomes.append(outcome)
        if time.perf_counter() - started > _LONGEST_BATCH:
            break
    return outcomes, time.perf_counter() - started


def failure(task: Task, error: BaseException) -> Outcome:
    text = " ".join(f"{type(error).__name__}: {error}".split())[:1000]
    return Outcome(*task[:3], None, text.encode(errors="backslashreplace").decode())


def other_version(theirs: str | None, ours: str) -> str:
    found = f"sipd {theirs}" if theirs else "no sipd"
    return f"a worker has {found}, and this sweep runs on sipd {ours}; install that on all workers"


def unpack_history(packed: bytes) -> np.ndarray:
    """A structured array, with a field for each column."""
    return np.load(io.BytesIO(zlib.decompress(packed)), allow_pickle=False)


def _run(task: Task, histories: bool, stop: Event | None) -> Outcome | None:
    simulation = Simulation(task.settings._with_seed(task.seed))
    simulation.begin()
    for _ in simulation.stretches():
        if stop and stop.is_set():
            return None
    summary = {name: None if math.isnan(x) else x for name, x in simulation.summary().items()}
    history = _packed(simulation) if histories else None
    return Outcome(*task[:3], json.dumps(summary), None, history)


def _packed(simulation: Simulation) -> bytes:
    columns, file = simulation.history(), io.BytesIO()
    np.save(file, np.rec.fromarrays(list(columns.values()), names=list(columns)))  # type: ignore[call-overload]
    return zlib.compress(file.getvalue(), 1)
