"""Every cell is checked before the first run, and what is worth a notice is said once."""

from array import array
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from sipd.engines.operators import OPERATORS
from sipd.errors import InputError, notify
from sipd.settings import Settings
from sipd.settings.derived import chromosome_length, least_baseline
from sipd.settings.fields import MissingFunction
from sipd.settings.limits import check_memory
from sipd.settings.uses import unused_settings
from sipd.sweeps.plan import Plan

# The table of all matches depends on these, and only a few such tables are kept at a time.
_TABLE_SETTINGS = (
    *("strategy", "bits", "coding", "first_move", "play"),
    *("rounds", "discount", "execution_error", "perception_error"),
)
_MOST_NOTICES = 5
_NO_EFFECT = " has no effect: "


@dataclass
class Schedule:
    """The cells to compute, in the best order, and how much that comes to."""

    groups: list["array[int]"] = field(default_factory=list)  # of cells with one table of matches
    runs: int = 0
    history_bytes: int = 0


def check_plan(
    plan: Plan, here: bool, report: Callable[[int], None] = lambda done: None
) -> Schedule:
    """Refuse the first impossible cell. `here` says that the runs need this machine's memory."""
    schedule, notices, repeats = Schedule(), _Notices(), _repeated_cases(plan)
    groups: dict[tuple[Any, ...], array[int]] = {}
    for position in range(len(plan)):
        report(position)
        if plan.case_of(position) in repeats:
            continue
        cell = plan.cell(position)
        try:
            settings = plan.working_settings(cell)
            _refuse_missing_functions(settings)
            if here:
                check_memory(settings, chromosome_length(settings))
        except InputError as error:
            raise InputError(f"{plan.describe(position)}: {error}") from None
        notices.add(settings)
        table = tuple(getattr(settings, name) for name in _TABLE_SETTINGS)
        groups.setdefault(table, array("l")).append(position)
        schedule.runs += (runs := plan.runs_of(cell))
        schedule.history_bytes += runs * 48 * (settings.generations // settings.record_every + 1)
    notices.tell()
    if not plan.histories and "record_every" in (*plan.fixed, *plan.varied):
        notify("record_every has no effect: a sweep keeps histories only on request")
    schedule.groups = list(groups.values())
    return schedule


def _repeated_cases(plan: Plan) -> set[int]:
    first: dict[tuple[Any, ...], int] = {}
    repeats = {}
    for row, values in enumerate(zip(*plan.cases.settings.values(), strict=True)):
        if (earlier := first.setdefault(tuple(value.identity for value in values), row)) != row:
            repeats[row] = earlier
    for row, earlier in list(repeats.items())[:_MOST_NOTICES]:
        places = plan.cases.places
        notify(f"{places[row]} has the settings of {places[earlier]}, and shows the same runs")
    return set(repeats)


def _refuse_missing_functions(settings: Settings) -> None:
    for name in OPERATORS:
        if isinstance(function := getattr(settings, name), MissingFunction):
            raise InputError(f"its {name} is the function {function.name}; pass it from Python")


class _Notices:
    """A setting has no effect only if no cell that is given it has a use for it."""

    def __init__(self) -> None:
        self._given: Counter[str] = Counter()
        self._idle: Counter[str] = Counter()
        self._reasons: dict[str, str] = {}
        self._others: dict[str, None] = {}
        self._baselines = (float("inf"), 0.0)

    def add(self, settings: Settings) -> None:
        self._given.update(settings._given.keys())
        for notice in settings._notices:
            name, idle, _ = notice.partition(_NO_EFFECT)
            if idle and name in settings._given:
                self._idle[name] += 1
                self._reasons.setdefault(name, notice)
            elif len(self._others) <= _MOST_NOTICES:
                self._others[notice] = None
        if "baseline" not in settings._given and (baseline := _baseline(settings)) is not None:
            self._baselines = min(self._baselines[0], baseline), max(self._baselines[1], baseline)

    def tell(self) -> None:
        for name, notice in self._reasons.items():
            if self._idle[name] == self._given[name]:
                notify(notice)
        for number, notice in enumerate(self._others):
            notify(notice if number < _MOST_NOTICES else "other cells have more such notices")
        lowest, highest = self._baselines
        if lowest < highest:
            notify(
                f"the automatic baseline differs between cells, from {lowest:g} to {highest:g}, "
                "and with it the strength of selection; to compare cells, set baseline to "
                f"{highest:.15g} or more"
            )


def _baseline(settings: Settings) -> float | None:
    """It is also unset where it waits for a random graph; one match then stands for them all."""
    if settings.baseline is None and "baseline" not in unused_settings(settings):
        return least_baseline(settings, 1)
    return settings.baseline
