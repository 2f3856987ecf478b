"""Timing several sides in turn, each in a process of its own."""

import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_SECONDS_A_SAMPLE = 0.25
_work = None  # in a side's process: what is timed


class Side(NamedTuple):
    """`prepare(*arguments)` is not timed. It returns a function of a seed: `units` of work.

    `warm_up` is off where a run takes seconds and has nothing left to load or compile.
    """

    prepare: Callable
    arguments: tuple = ()
    units: float = 1
    warm_up: bool = True
    clock: Callable = time.process_time


class Timing(NamedTuple):
    """Seconds for a unit of work in each round, and the process's peak memory in bytes."""

    seconds: list[float]
    peak: int

    @property
    def median(self):
        return statistics.median(self.seconds)

    def speed_ups_over(self, other):
        return [theirs / ours for ours, theirs in zip(self.seconds, other.seconds, strict=True)]


@dataclass(frozen=True)
class Bench:
    quick: bool

    def race(self, *sides, rounds=5):
        """A `Timing` for each side. Only one runs at a time, and all get the same seeds."""
        with ExitStack() as stack:
            pools = [ProcessPoolExecutor(1, get_context("spawn")) for _ in sides]
            entrants = list(zip(map(stack.enter_context, pools), sides, strict=True))
            for pool, side in entrants:
                pool.submit(_start, side).result()
            samples = [
                [pool.submit(_sample, side.clock, seed).result() for pool, side in entrants]
                for seed in range(1 if self.quick else rounds)
            ]
            return [
                Timing([seconds / side.units for seconds in own], pool.submit(_peak).result())
                for (pool, side), own in zip(entrants, zip(*samples, strict=True), strict=True)
            ]


def _start(side):
    global _work
    _work = side.prepare(*side.arguments)
    if side.warm_up:
        _work(0)


def _sample(clock, seed):
    """Seconds a call. Short work is repeated."""
    calls, started, until = 0, clock(), time.perf_counter() + _SECONDS_A_SAMPLE
    while not calls or time.perf_counter() < until:
        _work(seed)
        calls += 1
    return (clock() - started) / calls


def _peak():
    """Of this process, or of the largest command that it ran."""
    unit = 1 if sys.platform == "darwin" else 1024
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if (status := Path("/proc/self/status")).exists():  # there getrusage counts the parent's too
        own = int(status.read_text().split("VmHWM:")[1].split()[0])
    return unit * max(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
