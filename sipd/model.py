"""The Mesa model."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import mesa
import networkx as nx
import numpy as np
from mesa.discrete_space import Network, OrthogonalMooreGrid, OrthogonalVonNeumannGrid

from sipd.agents import Player
from sipd.errors import InputError, notify
from sipd.evolution.logbook import STATISTICS
from sipd.evolution.structures import lattice_shape
from sipd.inputs.values import blaming, parse_number, shown
from sipd.results.result import Result, result_of
from sipd.seeds import SEED_LIMIT
from sipd.settings.derived import chromosome_length
from sipd.settings.limits import check_memory
from sipd.settings.sources import Source, announce, settings_from
from sipd.simulation import Simulation, all_cores, statistics_of


class SIPDModel(mesa.Model):
    """The simulation as a Mesa model. It takes the settings of `sipd.run`, and gives its history.

    A step is `reproduce`, `play`, and recording; generation 0 plays during construction. A
    subclass may override either method, and `player_class`. It draws from `rng` or `random`,
    which the built-in rules leave alone. Whatever its `play` or a reporter reads must be set
    before it calls `super().__init__`.

    Args:
        source: a `Settings`, a mapping or a TOML file, as for `sipd.run`.
        rng: the seed, or a NumPy generator to draw one from.
        model_reporters: for the `datacollector`, beside the history's columns.
        agent_reporters: for the `datacollector`.
        **kwargs: any settings by name.

    Attributes:
        settings: all settings, the seed too.
        grid: the `mesa.discrete_space` that the agents sit in, or None if they are well mixed.
    """

    player_class: type[Player] = Player

    def __init__(
        self,
        source: Source = None,
        /,
        *,
        rng: Any = None,
        model_reporters: Mapping[str, Any] | None = None,
        agent_reporters: Mapping[str, Any] | None = None,
        **kwargs: Any,
    ) -> None:
        if (scenario := kwargs.pop("scenario", None)) is not None and rng is None:
            rng = scenario.rng  # Mesa's live view passes one on reset
        if rng is not None:
            if kwargs.get("seed") is not None:
                raise InputError("rng and seed are the same thing; give only one")
            kwargs["seed"] = _seed_from(rng)
        settings = settings_from(source, kwargs)
        check_memory(settings, chromosome_length(settings), agents=True)
        self._simulation = Simulation(settings, all_cores())
        self.settings, self._engine = self._simulation.settings, self._simulation.engine
        announce(self.settings)
        self._agents_made = 0
        super().__init__(rng=self.settings.seed)
        self.rng = np.random.default_rng([self.settings.seed or 0, 1])  # not the engine's draws

        self._stale = False  # chromosomes or shares have changed since they played
        self._payoffs_by = "engine"  # or by a subclass's "play", or by "hand"
        self._altered = False  # so that the settings alone would not repeat the run
        self._breeding = self._scoring = False
        self._playing = 0
        rows = len(self._engine.payoffs)
        agents = self.settings.population if self.settings.reproduction == "rare-mutation" else rows
        self._players = [self.player_class(self, number % rows) for number in range(agents)]
        self.grid = self._seat_players()
        reporters = {
            name: partial(_statistic, STATISTICS.index(name))
            for name in statistics_of(self.settings)
        }
        self.datacollector = mesa.DataCollector(
            {"generation": "generation", **reporters, **(model_reporters or {})},
            dict(agent_reporters or {}),
        )
        self._score()
        self._record()

    @property
    def generation(self) -> int:
        """The number of the generation that played last."""
        return self._playing

    @property
    def cooperation(self) -> float:
        """The share of C among this generation's moves. NaN if a subclass's `play` sets none."""
        self._rescore()
        return float(self._engine.population.cooperation[0])

    @cooperation.setter
    def cooperation(self, value: float) -> None:
        with blaming(f"cooperation = {shown(value)}"):
            self._engine.population.cooperation[0] = parse_number(value)

    def step(self) -> None:
        """Advance one generation."""
        self._rescore()
        self._altered |= self._simulation.stopped is not None  # its settings end the run sooner
        self._breeding = True  # so that parents keep their payoffs while children replace them
        try:
            self.reproduce()
        finally:
            self._breeding = False
        self._playing += 1
        self._payoffs_by = "engine"
        self._score()
        self._record()

    def reproduce(self) -> None:
        """Give the agents the next generation's chromosomes, by their payoffs."""
        if self._stale:  # a subclass changed some chromosomes first
            self._score()
        if self._payoffs_by != "engine":
            self._engine.accept_payoffs()
        self._engine.reproduce()
        self._stale, self._payoffs_by = True, "engine"
        self._altered |= not self._breeding

    def play(self) -> None:
        """Set every agent's payoff, and the model's `cooperation`."""
        self._survey()
        self._engine.play(self._playing)

    def result(self) -> Result:
        """The run so far, as `sipd.run` would return it."""
        self._rescore()
        own_rules = any(
            getattr(type(self), name) is not getattr(SIPDModel, name)
            for name in ("step", "reproduce", "play")
        )
        custom = own_rules or self._altered
        return result_of(self._simulation, f"a modified {type(self).__name__}" if custom else None)

    def register_agent(self, agent: Any) -> None:
        """Called by Mesa for each new agent."""
        super().register_agent(agent)
        # Mesa 3.3 counts agents in a global table, which would keep every model alive for ever.
        if getattr(mesa.Agent, "_ids", {}).pop(self, None) is not None:
            agent.unique_id = self._agents_made = self._agents_made + 1

    def __repr__(self) -> str:
        if not hasattr(self, "_playing"):  # a debugger may ask during construction
            return super().__repr__()
        return f"<{type(self).__name__} at generation {self.generation:,}: {self.settings!r}>"

    def _note_edit(self) -> None:
        self._stale = self._altered = True

    def _set_payoff(self, row: int, payoff: float) -> None:
        if self._stale and not self._scoring:
            self._score()
        self._engine.payoffs[row] = payoff
        self._payoffs_by, self._altered = "play" if self._scoring else "hand", True

    def _rescore(self) -> None:
        if self._stale and not (self._breeding or self._scoring):
            self._score()

    def _survey(self) -> None:
        if self._stale:
            self._engine.survey()
            self._stale = False

    def _score(self) -> None:
        if self._payoffs_by == "hand":
            notify("a changed chromosome or share resets the payoffs that you set; set those last")
        self._engine.population.cooperation[0] = np.nan
        self._stale, self._payoffs_by, self._scoring = True, "engine", True
        try:
            self.play()
        finally:
            self._scoring = False
        self._survey()

    def _record(self) -> None:
        self._simulation.make_room()
        self._engine.record()
        if self._simulation.stopped:
            self.running = False
        if self.generation % self.settings.record_every == 0 or not self.running:
            self.datacollector.collect(self)

    def _seat_players(self) -> Any:
        if self._engine.edges is None:
            return None
        players = range(len(self._players))
        if self.settings.structure == "lattice":
            shape = lattice_shape(len(players))
            kind = (
                OrthogonalMooreGrid if self.settings.neighbours == 8 else OrthogonalVonNeumannGrid
            )
            grid = kind(shape, torus=True, capacity=1, random=self.random)
            places: list[Any] = [divmod(player, shape[1]) for player in players]
        else:
            graph = nx.empty_graph(players)
            graph.add_edges_from(self._engine.edges.tolist())
            grid, places = Network(graph, capacity=1, random=self.random), list(players)
        for player, place in zip(self._players, places, strict=True):
            player.cell = grid[place]
        return grid


def _seed_from(rng: Any) -> Any:
    if isinstance(
        rng, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence | list
    ):
        return int(np.random.default_rng(rng).integers(SEED_LIMIT))
    return rng


def _statistic(index: int, model: SIPDModel) -> float:
    return float(model._engine.logbook.latest[index])
