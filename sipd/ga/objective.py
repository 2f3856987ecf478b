"""A user's function: called, checked and counted, with its best point so far."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sipd.compiled.kernel import Array
from sipd.errors import InputError, notify
from sipd.ga.kernels.scores import HOPELESS, UNDEFINED, write_scores
from sipd.inputs.values import blaming, parse_flag, shown

Evaluator = Callable[[Array], Array]


def evaluator(function: Any, vectorized: object) -> Evaluator:
    """A function from rows of points, which it leaves alone, to one float each."""
    if not callable(function):
        raise InputError(
            f"function={shown(function)}: it must be a function, such as lambda x: x[0]"
        )
    with blaming(f"vectorized={shown(vectorized)}"):
        at_once = parse_flag(vectorized)

    def all_at_once(points: Array) -> Array:
        values = _real(function(points.copy()))
        if values.shape not in ((len(points),), (len(points), 1)):
            raise InputError(
                f"vectorized=True: the function got {len(points)} points as rows and must return "
                f"{len(points)} numbers, but returned shape {values.shape}; variable i is x[:, i]"
            )
        return values.ravel()

    def one(point: Array) -> float:
        value = function(point)
        if isinstance(value, float):
            return value
        if (values := _real(value)).size != 1:
            raise InputError(f"the function must return one number, but returned {shown(value)}")
        return values.item()

    return all_at_once if at_once else lambda points: np.array([one(x) for x in points.copy()])


def _real(returned: object) -> Array:
    try:
        values = np.asarray(returned)
        if values.dtype == object:  # fractions, decimals and very large whole numbers
            return np.array([float(value) for value in values.flat]).reshape(values.shape)
        if values.dtype.kind in "biuf":
            return values.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"the function must return real numbers, but returned {shown(returned)}")


def values_of(scores: Any, sign: float) -> Array:
    """The objective's values, back from their scores."""
    return sign * np.select([scores == UNDEFINED, scores == HOPELESS], [np.nan, -np.inf], scores)


class Objective:
    """Scores points. `sign` is 1 to maximise and −1 to minimise."""

    def __init__(self, evaluate: Evaluator, sign: float) -> None:
        self.sign, self.evaluations = sign, 0
        self.best_score, self.best_value = UNDEFINED, np.nan
        self.best_point: Array = np.empty(0)
        self._evaluate = evaluate
        self._undefined_at: str | None = None
        self._warned = False

    def __call__(self, points: Array) -> Array:
        values = self._evaluate(points)
        self.evaluations += len(points)
        scores = np.empty(len(points))
        best, undefined = write_scores(values, self.sign, scores)
        if scores[best] > self.best_score:
            self.best_score, self.best_value = scores[best], float(values[best])
            self.best_point = points[best].copy()
        if undefined >= 0 and not self._undefined_at:
            self._undefined_at = shown(points[undefined].tolist())
        return scores

    def report_undefined(self) -> None:
        """Give notice, once, that there was a NaN; refuse to go on if there was nothing else."""
        if self._undefined_at and not self._warned:
            if self.best_score == UNDEFINED:
                raise InputError(
                    f"the function is NaN at all {self.evaluations} starting points, such as "
                    f"x={self._undefined_at}; narrow the bounds to where it is defined"
                )
            self._warned = True
            notify(f"the function is NaN at x={self._undefined_at}; such points are ranked last")
