"""The engine of an infinite population, with a row for each strategy."""

import numpy as np

from sipd.compiled.kernel import Array
from sipd.engines.engine import Engine, as_text
from sipd.engines.operators import fitness_for, refuse_negative_fitness
from sipd.errors import InputError
from sipd.evolution.genome import decode, encode
from sipd.evolution.logbook import Logbook
from sipd.evolution.loop import Stage, compile_loop
from sipd.evolution.referee import TABLE_BITS, catalogue_of, table_of
from sipd.evolution.rules import replicator
from sipd.game.exact import rows_of, shares_table
from sipd.settings import Settings
from sipd.settings.initial import Initial

_ROWS_AT_ONCE = 128
_LOOP = compile_loop(replicator.reproduce, replicator.survey, replicator.play, replicator.observe)


class ReplicatorEngine(Engine):
    def __init__(self, settings: Settings, logbook: Logbook) -> None:
        super().__init__(settings, logbook)
        if isinstance(settings.initial, Initial):
            given = settings.initial.strategies
            strategies = rows_of(one._opening_by_default(settings.first_move) for one in given)
            weights = np.array(settings.initial.weights())
        else:
            strategies = catalogue_of(self.genome).copy()
            weights = np.ones(len(strategies))
        self.population = replicator.make_mixture(strategies, weights / weights.sum())
        self.rule = replicator.Replicator(
            fitness_for(settings, 1), np.ones(1, np.bool_), np.empty(len(strategies))
        )
        self._weights: Array | None = None  # log shares as a user set them, until the next record
        self._matches_known = settings.initial == "random" and self.length <= TABLE_BITS
        if self._matches_known:
            table = table_of(self.genome, self.rules)
            replicator.enter_matches(self.population, 0, table, settings.game)

    @property
    def loop(self) -> Stage:
        return _LOOP

    def survey(self) -> None:
        if self._weights is not None:
            if self._weights.max() == -np.inf:
                raise InputError("every share is 0; at least one strategy must be left")
            self.heritage[:] = self._weights
            replicator.normalise(self.heritage)
        super().survey()

    def reproduce(self) -> None:
        self._weights = None
        super().reproduce()

    def record(self) -> None:
        self._weights = None
        super().record()

    def play(self, generation: int) -> None:
        if not self._matches_known:
            strategies = self.population.strategies
            for first in range(0, len(strategies), _ROWS_AT_ONCE):
                rows = strategies[first : first + _ROWS_AT_ONCE]
                table = shares_table(rows, strategies, self.rules)
                replicator.enter_matches(self.population, first, table, self.settings.game)
            self._matches_known = True
        self.rule.tabled[0] = True
        super().play(generation)

    @property
    def heritage(self) -> Array:
        return self.population.log_shares

    def strategies(self, rows: slice = slice(None)) -> Array:
        return self.population.strategies[rows]

    def chromosomes(self, rows: slice = slice(None)) -> list[str | None]:
        strategies = self.strategies(rows)
        nearest = encode(self.genome, strategies)
        on_grid = np.abs(decode(self.genome, nearest) - strategies).max(axis=1) < 1e-12
        return [bits if on else None for bits, on in zip(as_text(nearest), on_grid, strict=True)]

    def set_chromosome(self, row: int, bits: Array) -> None:
        self.population.strategies[row] = decode(self.genome, bits[None])[0]
        self._matches_known = False

    def share(self, row: int) -> float:
        return float(np.exp((self.heritage if self._weights is None else self._weights)[row]))

    def set_share(self, row: int, share: float) -> None:
        """Kept apart from the true shares, so that a survey between two edits rescales neither."""
        if self._weights is None:
            self._weights = self.heritage.copy()
        self._weights[row] = np.log(share) if share else -np.inf

    def accept_payoffs(self) -> None:
        refuse_negative_fitness(self.rule.fitness, self.payoffs)
        self.rule.tabled[0] = False
