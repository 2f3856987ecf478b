"""Calling a kernel again and again with the same large arguments."""

import operator
from typing import Any

import numba

_CALLS_TO_REPAY = 50  # finding the machine code once costs about as much as this many calls


class Shortcut:
    """Skips numba's check of the arguments' types, which takes longer than a small generation.

    That is safe while the `fixed` arguments are the very same objects, and the others ints.
    """

    def __init__(self) -> None:
        self._fixed: tuple[Any, ...] = ()
        self._calls = 0
        self._target: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Shortcut, ()  # machine code cannot be pickled

    def call(self, kernel: Any, fixed: tuple[Any, ...], *numbers: int) -> None:
        """Like `kernel(*fixed, *numbers)`. The kernel must always be the same."""
        if not self._fixed or not all(map(operator.is_, fixed, self._fixed)):
            self._fixed, self._calls, self._target = fixed, 0, kernel
        self._calls += 1
        if self._calls == _CALLS_TO_REPAY and not numba.config.DISABLE_JIT:
            self._target = kernel.dispatcher.compile(tuple(map(numba.typeof, fixed + numbers)))
        self._target(*fixed, *numbers)
