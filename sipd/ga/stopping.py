"""When a search ends."""

import math
from typing import TYPE_CHECKING

from sipd.ga.options import Options

if TYPE_CHECKING:
    from sipd.ga.search import Search

MESSAGES = {
    "callback": "the callback asked to stop",
    "target": "reached the target, {target:g}",
    "convergence": "the population converged to within {convergence:g} of each range",
    "stall": "no new best in {stall} generations",
    "generations": "finished {generations} generations",
    "max_evaluations": "another generation would exceed {max_evaluations} evaluations",
}


class Stopping:
    """The criteria, each known by the name of its setting."""

    def __init__(self, options: Options, variables: int) -> None:
        self._evaluations = options.take("max_evaluations") or math.inf
        usual = None if options.has("max_evaluations") else max(200, 20 * variables)
        self._generations = options.take("generations", usual)
        self._target, self._stall = options.take("target"), options.take("stall") or math.inf
        self._convergence, self._callback = options.take("convergence"), options.take("callback")

    def reason(self, search: "Search") -> str | None:
        """The criterion that the present generation meets, if any."""
        objective = search.objective
        if self._callback and self._callback(search.snapshot()):
            return "callback"
        if self._target is not None and objective.best_score >= objective.sign * self._target:
            return "target"
        if self._convergence is not None and search.spread() <= self._convergence:
            return "convergence"
        if search.generation - search.last_gain >= self._stall:
            return "stall"
        if search.generation == self._generations:
            return "generations"
        if objective.evaluations + search.births > self._evaluations:
            return "max_evaluations"
        return None
