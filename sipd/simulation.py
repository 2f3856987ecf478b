"""A run in progress: an engine and its logbook."""

import os
import time
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from sipd.compiled.kernel import Array
from sipd.engines.engine import Engine
from sipd.engines.finite import FiniteEngine
from sipd.engines.operators import OPERATORS
from sipd.engines.rare_mutation import RareMutationEngine
from sipd.engines.replicator import ReplicatorEngine
from sipd.errors import InputError
from sipd.evolution.logbook import GENERATION, ROWS, STATISTICS, SWITCHES, Logbook, has_fixed
from sipd.evolution.names import EXACT_RULES
from sipd.seeds import draw_seed
from sipd.settings import Settings
from sipd.settings.derived import burn_in_generation, chromosome_length, gene_names
from sipd.settings.fields import MissingFunction
from sipd.settings.limits import check_memory

_SECONDS_A_CALL = 0.1  # compiled code cannot be interrupted, so it is given short stretches


def all_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def seeded(settings: Settings) -> Settings:
    """The settings, with a seed drawn if they have none."""
    return settings._with_seed(draw_seed()) if settings.seed is None else settings


def check_runnable(settings: Settings) -> None:
    """Refuse valid settings that cannot run here: for lack of memory, or of a user's function."""
    check_memory(settings, chromosome_length(settings))
    for name in OPERATORS:
        if isinstance(missing := getattr(settings, name), MissingFunction):
            raise InputError(
                f"this run used the function {missing.name} as its {name}; pass it again from "
                f"Python, as {name}=..."
            )


def statistics_of(settings: Settings) -> list[str]:
    """The history's columns after `generation`."""
    genes = [f"mean_{gene}" for gene in gene_names(settings) if gene not in ("p", "q")]
    return [*STATISTICS[:5], *genes]


def make_logbook(settings: Settings) -> Logbook:
    """An empty logbook with room for the whole run."""
    columns = np.array([STATISTICS.index(name) for name in statistics_of(settings)], np.int64)
    return Logbook(
        settings.record_every,
        burn_in_generation(settings),
        settings.stop_at_fixation and settings.reproduction not in EXACT_RULES,
        np.array([-1, 0, 0, 0], np.int64),
        np.zeros(len(STATISTICS)),
        np.zeros(len(STATISTICS)),
        columns,
        np.empty((settings.generations // settings.record_every + 1, len(columns))),
    )


class Simulation:
    """Built before generation 0 has played: `begin` or `restore` comes next.

    `threads` is how many cores a large sampled round-robin may use.
    """

    def __init__(self, settings: Settings, threads: int = 1) -> None:
        check_runnable(settings)
        self.settings = settings = seeded(settings)
        logbook = make_logbook(settings)
        self.engine: Engine
        if settings.reproduction == "replicator":
            self.engine = ReplicatorEngine(settings, logbook)
        elif settings.reproduction == "rare-mutation":
            self.engine = RareMutationEngine(settings, logbook)
        else:
            self.engine = FiniteEngine(settings, logbook, threads)

    @property
    def generation(self) -> int:
        """The last generation recorded."""
        return int(self.engine.logbook.counters[GENERATION])

    @property
    def stopped(self) -> str | None:
        """Why the run is over, if it is."""
        if has_fixed(self.engine.logbook):
            return "fixation"
        return "generations" if self.generation >= self.settings.generations else None

    def begin(self) -> None:
        """Play and record generation 0."""
        self.engine.survey()
        self.engine.play(0)
        self.engine.record()

    def stretches(self, until: int | None = None) -> Iterator[int]:
        """Run to the end, or to generation `until`, and yield the generation now and then."""
        last = self.settings.generations if until is None else until
        stretch = 1
        while self.generation < last and not self.stopped:
            started = time.perf_counter()
            self.engine.advance(min(stretch, last - self.generation))
            pace = _SECONDS_A_CALL / max(time.perf_counter() - started, 1e-9)
            stretch = max(int(stretch * min(pace, 50)), 1)
            yield self.generation

    def finish(self) -> None:
        """Run to the end, from generation 0 if that is still to be played."""
        if self.generation < 0:
            self.begin()
        for _ in self.stretches():
            pass

    def make_room(self) -> None:
        """Let the logbook take one more generation, even beyond the planned ones."""
        logbook = self.engine.logbook
        if logbook.counters[ROWS] == len(logbook.rows):
            self.engine.logbook = logbook._replace(rows=np.concatenate([logbook.rows] * 2))

    def summary(self) -> dict[str, Any]:
        """Time means after the burn-in, or the last generation if the run ended before it."""
        logbook = self.engine.logbook
        counted = self.generation - logbook.burn_in + 1
        means = (logbook.sums / counted if counted > 0 else logbook.latest)[logbook.columns]
        summary = dict(zip(statistics_of(self.settings), means.tolist(), strict=True))
        summary["switches"] = int(logbook.counters[SWITCHES])
        if self.settings.stop_at_fixation:
            summary["last_generation"] = self.generation
        return summary

    def history(self) -> dict[str, Array]:
        """The columns of every recorded generation, and of the last one in any case."""
        logbook = self.engine.logbook
        rows = logbook.rows[: logbook.counters[ROWS]]
        generations = np.arange(len(rows)) * logbook.every
        if generations[-1] != self.generation:
            rows = np.vstack([rows, logbook.latest[logbook.columns]])
            generations = np.append(generations, self.generation)
        columns = zip(statistics_of(self.settings), rows.T, strict=True)
        return {"generation": generations, **dict(columns)}

    def state(self) -> dict[str, Array]:
        """All that is needed to carry on from here. Later generations do not change it."""
        logbook = self.engine.logbook
        copies = {name: array.copy() for name, array in self._changing().items()}
        return copies | {"rows": logbook.rows[: logbook.counters[ROWS]]}

    def take_state(self, state: Mapping[str, Array]) -> None:
        """Enough to report on a `state` of a run with these settings, though not to carry on."""
        rows = self.engine.logbook.rows[: len(state.get("rows", ()))]
        for name, array in (self._changing() | {"rows": rows}).items():
            if name not in state or (state[name].shape, state[name].dtype) != (
                array.shape,
                array.dtype,
            ):
                raise InputError(f"it is damaged: its array {name} does not fit its settings")
            array[:] = state[name]
        logbook = self.engine.logbook
        if not 0 < len(rows) == logbook.counters[ROWS] == self.generation // logbook.every + 1:
            raise InputError("it is damaged: its history does not end at its generation")
        if self.engine.heritage.max() > 1:
            raise InputError("it is damaged: its population is impossible")

    def restore(self, state: Mapping[str, Array]) -> None:
        """Carry on from a `state`."""
        self.take_state(state)
        self.engine.survey()
        self.engine.play(self.generation)
        if not np.allclose(self.engine.payoffs, state["payoffs"], rtol=1e-9):
            raise InputError(
                "its last generation no longer earns the stored payoffs; install the library "
                "versions that it lists"
            )

    def _changing(self) -> dict[str, Array]:
        engine, logbook = self.engine, self.engine.logbook
        return {
            "heritage": engine.heritage,
            "payoffs": engine.payoffs,
            "stream": engine.stream,
            "counters": logbook.counters,
            "latest": logbook.latest,
            "sums": logbook.sums,
        }
