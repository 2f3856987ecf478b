"""The chromosomes of generation 0."""

import numpy as np

from sipd.compiled.kernel import Array
from sipd.evolution.genome import Genome, encode, gene_lengths
from sipd.game.exact import rows_of
from sipd.settings import Settings
from sipd.settings.initial import Initial
from sipd.settings.starts import head_counts


def first_chromosomes(
    settings: Settings, genome: Genome, players: int, rng: np.random.Generator
) -> Array:
    """On a structure, counts and shares are scattered, while a list of players keeps its order."""
    initial = settings.initial
    if not isinstance(initial, Initial):
        return rng.integers(0, 2, (players, sum(gene_lengths(genome))), np.uint8)
    chromosomes = encode(genome, rows_of(initial.strategies))
    if initial.kind in ("players", "list") and len(initial.amounts) == players:
        return chromosomes[np.array(initial.amounts, np.int64)]
    chromosomes = np.repeat(chromosomes, head_counts(initial, players), axis=0)
    return chromosomes if settings.structure == "well-mixed" else rng.permutation(chromosomes)
