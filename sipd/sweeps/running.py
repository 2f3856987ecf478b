"""Keep the workers busy with a bounded number of batches, and store what comes back."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from itertools import chain, islice

from sipd.errors import InputError
from sipd.sweeps.batches import Outcome, Task, failure
from sipd.sweeps.checking import Schedule
from sipd.sweeps.plan import Plan, key_of
from sipd.sweeps.store import Store
from sipd.sweeps.workers import Batch, Workers

_SECONDS_A_BATCH = 0.1
_SECONDS_BETWEEN_COMMITS = 0.25
_LARGEST_BATCH = 100


def missing_runs(plan: Plan, schedule: Schedule, store: Store | None) -> Iterator[tuple[int, int]]:
    """The cells that lack runs, each with their number."""
    for position in chain(*schedule.groups):
        cell = plan.cell(position)
        runs = plan.runs_of(cell)
        if lacking := runs - (store.count(key_of(cell), runs, plan.histories) if store else 0):
            yield position, lacking


def run_missing(
    plan: Plan, schedule: Schedule, store: Store, workers: Workers, report: Callable[[int], None]
) -> None:
    """`report` gets the number of runs that have ended in this call."""
    dispatcher = _Dispatcher(_tasks(plan, schedule, store), workers, plan.histories)
    ended, due = 0, 0.0
    try:
        while dispatcher.advance():
            if time.monotonic() >= due:
                store.add(dispatcher.outcomes)
                ended += len(dispatcher.outcomes)
                dispatcher.outcomes.clear()
                report(ended)
                due = time.monotonic() + _SECONDS_BETWEEN_COMMITS
    finally:
        dispatcher.stop()
        store.add(dispatcher.outcomes)


def _tasks(plan: Plan, schedule: Schedule, store: Store) -> Iterator[Task]:
    for position in chain(*schedule.groups):
        cell, settings = plan.cell(position), None
        key = key_of(cell)
        done = store.replicates(key, plan.histories)
        for replicate in range(plan.runs_of(cell)):
            if replicate not in done:
                settings = settings or plan.working_settings(cell)
                yield Task(key, replicate, plan.seed_of(key, replicate), settings)


class _Dispatcher:
    """Batches are sized by how long the last one took, as runs differ by orders of magnitude."""

    def __init__(self, tasks: Iterator[Task], workers: Workers, histories: bool) -> None:
        self.outcomes: list[Outcome] = []
        self._tasks, self._workers, self._histories = tasks, workers, histories
        self._returned: deque[list[Task]] = deque()
        self._flying: dict[Batch, list[Task]] = {}
        self._size = 1

    def advance(self) -> bool:
        """Send out batches and wait a little for one. False once all are done."""
        room = 2 * self._workers.count()
        while len(self._flying) < room and (tasks := self._next_batch()):
            try:
                self._flying[self._workers.submit(tasks, self._histories)] = tasks
            except Exception as error:
                raise _breakdown(error) from error
        if not self._flying:
            return False
        for batch in wait(self._flying, _SECONDS_BETWEEN_COMMITS, FIRST_COMPLETED).done:
            self._collect(batch, self._flying.pop(batch))
        for batch in self._flying:
            if batch.cancelled():  # `wait` misses those that an executor cancels as it shuts down
                raise _breakdown(RuntimeError("its work was cancelled"))
        return True

    def stop(self) -> None:
        for batch in self._flying:
            batch.cancel()
        self._workers.stop()
        for batch in self._flying:
            if batch.done() and not batch.cancelled() and batch.exception() is None:
                self.outcomes += batch.result()[0]

    def _next_batch(self) -> list[Task]:
        return self._returned.popleft() if self._returned else list(islice(self._tasks, self._size))

    def _collect(self, batch: Batch, tasks: list[Task]) -> None:
        try:
            outcomes, seconds = batch.result()
        except InputError:
            raise
        except Exception as error:
            if type(error).__name__ != "KilledWorker":  # Dask's word for work that kills workers
                raise _breakdown(error) from error
            if len(tasks) == 1:
                self.outcomes.append(failure(tasks[0], error))
            else:
                self._returned += ([task] for task in tasks)
            return
        self.outcomes += outcomes
        fitting = int(len(outcomes) * _SECONDS_A_BATCH / max(seconds, 1e-9))
        self._size = max(min(fitting, 2 * self._size, _LARGEST_BATCH), 1)
        starts = range(len(outcomes), len(tasks), self._size)
        self._returned += (tasks[start : start + self._size] for start in starts)


def _breakdown(error: Exception) -> ChildProcessError:
    cause = " ".join(f"{type(error).__name__}: {error}".split())
    return ChildProcessError(f"the workers broke down ({cause})")
