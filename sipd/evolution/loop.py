"""The one loop over generations, compiled around each rule of reproduction."""

from collections.abc import Callable
from typing import Any

from sipd.compiled.kernel import Array, kernel
from sipd.evolution.logbook import Logbook, has_fixed, record

REPRODUCE, SURVEY, PLAY, RECORD = 1, 2, 4, 8
EVERY_STAGE = REPRODUCE | SURVEY | PLAY | RECORD
Stage = Callable[..., None]


def compile_loop(reproduce: Stage, survey: Stage, play: Stage, observe: Stage) -> Stage:
    """A kernel that runs some stages of some generations.

    A Mesa model runs one stage a call and `sipd.run` thousands of generations, in the same code.
    """

    def loop(
        rule: Any, population: Any, logbook: Logbook, stream: Array, stages: int, generations: int
    ) -> None:
        for _ in range(generations):
            if stages & REPRODUCE:
                reproduce(rule, population, stream)
            if stages & SURVEY:
                survey(population)
            if stages & PLAY:
                play(population)
            if stages & RECORD:
                observe(population, logbook.latest)
                record(logbook)
                if has_fixed(logbook):
                    return

    return kernel(loop, reproduce, survey, play, observe)
