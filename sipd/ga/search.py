"""The generational loop."""

from array import array

import numpy as np

from sipd.compiled.kernel import Array
from sipd.compiled.stream import stream_from
from sipd.errors import InputError, notify
from sipd.ga.encoding import Encoding
from sipd.ga.kernels.scores import best_and_mean
from sipd.ga.mating import Mating
from sipd.ga.migration import migration_for
from sipd.ga.objective import Objective, values_of
from sipd.ga.options import Options
from sipd.ga.reinsertion import reinsertion_for
from sipd.ga.result import Generation, Optimum
from sipd.ga.stopping import MESSAGES, Stopping
from sipd.seeds import draw_seed

# Within these limits memory stays near a gigabyte, and no single step holds up Ctrl-C for long.
_MOST_MEMBERS, _MOST_LOCI = 10**6, 10**7


class Search:
    """A population on one or more islands, which are equal blocks of its rows."""

    def __init__(self, objective: Objective, encoding: Encoding, options: Options) -> None:
        self.objective, self._encoding, self._options = objective, encoding, options
        self._rng = np.random.default_rng(options.take("seed", draw_seed()))
        self._stream = stream_from(self._rng)
        self._islands, tries = options.take("islands"), options.take("initial_tries")
        budget = options.given.get("max_evaluations", 10**12) // (self._islands * tries)
        self._size = options.take("population", max(min(budget // 40, 100), min(budget, 10), 2))
        if self._size > budget:
            needed = self._size * self._islands * tries
            raise options.refusal("max_evaluations", f"the first generation alone takes {needed}")

        self._mate = Mating(encoding, options, self._size)
        self.births = self._mate.children * self._islands
        _refuse_excess(max(self._size, self._mate.children), self._islands, encoding)
        self._reinsert = reinsertion_for(options, self._size, self._mate.children)
        if self._islands > 1:
            self._migrate = migration_for(options, self._size)
            self._interval = options.take("migration_interval")
        self._stopping = Stopping(options, len(encoding.gene_lengths))
        seeded = self._seeded(options.take("initial"))
        options.report_unused()

        self.generation = self.last_gain = 0
        self._chromosomes, self._scores = self._first_generation(seeded, tries)

    def run(self) -> Optimum:
        """Evolve until a stopping criterion is met."""
        objective, log = self.objective, array("d")
        while True:
            objective.report_undefined()
            log.extend((objective.evaluations, objective.best_score, *best_and_mean(self._scores)))
            if reason := self._stopping.reason(self):
                return self._optimum(reason, np.array(log).reshape(-1, 4))
            self._step()

    def snapshot(self) -> Generation:
        """The present generation, as copies."""
        objective = self.objective
        return Generation(
            nit=self.generation,
            nfev=objective.evaluations,
            x=objective.best_point.copy(),
            fun=objective.best_value,
            population=self._encoding.decode(self._chromosomes),
            values=values_of(self._scores, objective.sign),
        )

    def spread(self) -> float:
        """The largest standard deviation of a variable, as a share of its range."""
        points = self._encoding.decode(self._chromosomes)
        return ((points - points[0]) / self._encoding.ranges).std(axis=0).max()

    def _step(self) -> None:
        best = self.objective.best_score
        children = self._mate(self._chromosomes, self._scores, self._stream)
        scores = self.objective(self._encoding.decode(children))
        survivors = self._survivors(scores)
        self._chromosomes = np.concatenate((self._chromosomes, children)).take(survivors, axis=0)
        self._scores = np.concatenate((self._scores, scores))[survivors]
        self.generation += 1
        if self.objective.best_score > best:
            self.last_gain = self.generation
        if self._islands > 1 and self.generation % self._interval == 0:
            holders = self._migrate(self._scores.reshape(self._islands, -1), self._rng).ravel()
            self._chromosomes, self._scores = self._chromosomes[holders], self._scores[holders]

    def _survivors(self, child_scores: Array) -> Array:
        """Indices into all parents followed by all children."""
        if self._islands == 1:
            return self._reinsert(self._scores, child_scores, self._rng)
        parents = self._scores.reshape(self._islands, -1)
        children = child_scores.reshape(self._islands, -1)
        local = [self._reinsert(*pair, self._rng) for pair in zip(parents, children, strict=True)]
        rows = np.arange(parents.size + children.size)
        rows = np.hstack(
            [part.reshape(self._islands, -1) for part in np.split(rows, [parents.size])]
        )
        return np.take_along_axis(rows, np.array(local), axis=1).ravel()

    def _seeded(self, points: object) -> Array:
        if points is None:
            return self._encoding.draw(0, self._rng)
        seeded = self._encoding.encode(points, "initial")
        if len(seeded) > (room := self._size * self._islands):
            raise InputError(f"initial: {len(seeded)} points are more than the population, {room}")
        return seeded

    def _first_generation(self, seeded: Array, tries: int) -> tuple[Array, Array]:
        encoding, given = self._encoding, len(seeded)
        drawn = self._size * self._islands - given
        chromosomes = np.concatenate((seeded, encoding.draw(drawn, self._rng)))
        scores = self.objective(encoding.decode(chromosomes))
        for _ in range(tries - 1 if drawn else 0):
            rivals = encoding.draw(drawn, self._rng)
            rival_scores = self.objective(encoding.decode(rivals))
            better = rival_scores > scores[given:]
            chromosomes[given:][better], scores[given:][better] = (
                rivals[better],
                rival_scores[better],
            )
        dealt = np.arange(len(scores)).reshape(-1, self._islands).T.ravel()  # seeds go round
        return chromosomes[dealt], scores[dealt]

    def _optimum(self, reason: str, log: Array) -> Optimum:
        sign, settings = self.objective.sign, self._options.used
        if np.isinf(self.objective.best_value):
            notify(f"the best value is {self.objective.best_value}, so it marks no true optimum")
        return Optimum(
            **vars(self.snapshot()),
            stopped_by=reason,
            message=MESSAGES[reason].format(**settings),
            seed=settings["seed"],
            settings=settings,
            _columns={
                "generation": np.arange(len(log)),
                "evaluations": log[:, 0].astype(np.int64),
                "best": values_of(log[:, 1], sign),
                "generation_best": values_of(log[:, 2], sign),
                "mean": sign * log[:, 3],
            },
        )


def _refuse_excess(rows: int, islands: int, encoding: Encoding) -> None:
    length = sum(encoding.gene_lengths)
    if rows * islands > (most := min(_MOST_MEMBERS, _MOST_LOCI // length)):
        raise InputError(
            f"population: {rows * islands:,} members or children are too many; with chromosomes "
            f"of length {length:,}, all islands together can hold {most:,}"
        )
