"""The kinds of result. Each is a row of one table, whose last column is a verdict."""

import math
import statistics
from typing import NamedTuple

from harness.timing import Timing

LINEAR = 1.15  # the largest power of the size that counts as linear growth


class Agreement(NamedTuple):
    """`difference` is the largest one found, measured in `unit`."""

    what: str
    beside: str
    difference: float
    allowed: float
    unit: str

    table = "agreement"
    header = ("answer", "beside", "largest difference", "allowed", "verdict")

    @property
    def passed(self):
        return bool(self.difference <= self.allowed)  # false for NaN

    def cells(self):
        found, verdict = (
            f"{self.difference:.2g} {self.unit}",
            "agrees" if self.passed else "DIFFERS",
        )
        return self.what, self.beside, found, f"{self.allowed:g}", verdict


class Ratio(NamedTuple):
    """How many times as fast sipd does one `unit` of the work."""

    work: str
    unit: str
    beside: str
    ours: Timing
    theirs: Timing
    target: float | None = None

    table = "ratios"
    header = (
        *("work", "beside", "time for", "sipd", "other", "times as fast"),
        *("peak MB, sipd / other", "target", "verdict"),
    )

    def cells(self):
        ratios = self.ours.speed_ups_over(self.theirs)
        median, aimed = statistics.median(ratios), self.target is not None
        return (
            *(self.work, self.beside, self.unit),
            *(duration(self.ours.median), duration(self.theirs.median)),
            f"**{figure(median)}**{spread(ratios, figure)}",
            f"{megabytes(self.ours.peak)} / {megabytes(self.theirs.peak)}",
            f"{self.target:,g}" if aimed else "",
            verdict_of(median >= self.target) if aimed else "",
        )


class Cost(NamedTuple):
    """A whole job, against a limit on its seconds or its bytes."""

    table: str
    work: str
    timing: Timing
    most_seconds: float = math.inf
    most_bytes: float = math.inf

    header = ("work", "time", "peak MB", "target", "verdict")

    def cells(self):
        timing, limits = self.timing, []
        if self.most_seconds < math.inf:
            limits.append(duration(self.most_seconds))
        if self.most_bytes < math.inf:
            limits.append(f"{megabytes(self.most_bytes)} MB")
        met = timing.median <= self.most_seconds and timing.peak <= self.most_bytes
        return (
            self.work,
            f"**{duration(timing.median)}**{spread(timing.seconds, duration)}",
            *(megabytes(timing.peak), ", ".join(limits), verdict_of(met) if limits else ""),
        )


class Growth(NamedTuple):
    """One size of a curve. `powers` are those of time and of added memory since the last size."""

    curve: str
    size: int
    timing: Timing
    powers: tuple[float | None, float | None] = (None, None)
    judged: bool = False

    table = "scaling"
    header = ("curve", "size", "time", "peak MB", "power: time", "power: memory", "linear")

    def cells(self):
        timing, known = self.timing, [power for power in self.powers if power is not None]
        return (
            *(self.curve, f"{self.size:,}"),
            duration(timing.median) + spread(timing.seconds, duration),
            megabytes(timing.peak),
            *("" if power is None else f"{power:.2f}" for power in self.powers),
            verdict_of(max(known) <= LINEAR) if self.judged else "",
        )


def verdict_of(met):
    return "met" if met else "**not met**"


def figure(value):
    """Three digits, without an exponent."""
    return f"{float(f'{value:.3g}'):,.10g}"


def duration(seconds):
    seconds = float(f"{seconds:.3g}")
    units = ((1, "s"), (1e-3, "ms"), (1e-6, "µs"))
    scale, unit = next((pair for pair in units if seconds >= pair[0]), (1e-9, "ns"))
    return f"{figure(seconds / scale)} {unit}"


def spread(values, show):
    return f" ({show(min(values))} to {show(max(values))})" if len(values) > 1 else ""


def megabytes(size):
    return f"{size / 1e6:,.0f}"
