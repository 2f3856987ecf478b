"""How a chromosome stands for a strategy."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sipd.compiled.kernel import Array, inline, kernel
from sipd.ga.kernels.coding import read_gene, write_gene
from sipd.game.strategies import Row

AS_AFTER_CC, FROM_GENE = -1.0, -2.0  # openings that are no fixed chance


class Genome(NamedTuple):
    """Two or four genes of `bits` each for the replies, and perhaps one more for the opening."""

    replies: int
    bits: int
    gray: bool
    opening: float


def make_genome(replies: int, bits: int, coding: str, first_move: float | str) -> Genome:
    """The genome for these settings."""
    special: dict[float | str, float] = {"p": AS_AFTER_CC, "gene": FROM_GENE}
    return Genome(replies, bits, coding == "gray", float(special.get(first_move, first_move)))


@inline
def gene_count(genome: Genome) -> int:
    return genome.replies + (genome.opening == FROM_GENE)


def gene_lengths(genome: Genome) -> Sequence[int]:
    """The bits of each gene."""
    return [genome.bits] * gene_count(genome)


def gene_columns(genome: Genome) -> list[int]:
    """Where each gene stands in a strategy's row."""
    return [*range(genome.replies), 4][: gene_count(genome)]


def every_chromosome(length: int) -> Array:
    """All bit strings of a length, in numerical order."""
    return ((np.arange(2**length)[:, None] >> np.arange(length)[::-1]) & 1).astype(np.uint8)


def decode(genome: Genome, chromosomes: Array) -> Array:
    """The strategies, a row each, that chromosomes stand for."""
    strategies = np.empty((len(chromosomes), 5))
    _decode_all(genome, chromosomes, strategies)
    return strategies


def encode(genome: Genome, strategies: Array) -> Array:
    """The chromosomes nearest to strategies. A half rounds up."""
    scaled = strategies[:, gene_columns(genome)] * (2**genome.bits - 1)
    chromosomes = np.empty((len(strategies), sum(gene_lengths(genome))), np.uint8)
    _encode_all(genome, np.floor(scaled + 0.5).astype(np.int64, order="C"), chromosomes)
    return chromosomes


@inline
def strategy_from(genome: Genome, levels: Sequence[int] | Array) -> Row:
    """The strategy whose genes have these whole-number values."""
    top = (1 << genome.bits) - 1
    cc, cd = levels[0] / top, levels[1] / top
    dc, dd = (levels[2] / top, levels[3] / top) if genome.replies == 4 else (cc, cd)
    if genome.opening == FROM_GENE:
        return cc, cd, dc, dd, levels[genome.replies] / top
    return cc, cd, dc, dd, cc if genome.opening == AS_AFTER_CC else genome.opening


@inline
def _level(genome: Genome, chromosomes: Array, row: int, gene: int) -> int:
    if gene >= gene_count(genome):
        return 0
    return int(np.int64(read_gene(chromosomes, row, gene * genome.bits, genome.bits, genome.gray)))


@kernel
def decode_into(genome: Genome, chromosomes: Array, row: int, strategy: Array) -> None:
    """Write the strategy of one chromosome."""
    levels = (
        _level(genome, chromosomes, row, 0),
        _level(genome, chromosomes, row, 1),
        _level(genome, chromosomes, row, 2),
        _level(genome, chromosomes, row, 3),
        _level(genome, chromosomes, row, 4),
    )
    strategy[0], strategy[1], strategy[2], strategy[3], strategy[4] = strategy_from(genome, levels)


@inline
def encode_into(genome: Genome, levels: Array, chromosomes: Array, row: int) -> None:
    """Write the chromosome whose genes have these whole-number values."""
    for gene in range(gene_count(genome)):
        write_gene(chromosomes, row, gene * genome.bits, genome.bits, genome.gray, levels[gene])


@kernel
def _decode_all(genome: Genome, chromosomes: Array, strategies: Array) -> None:
    for row in range(len(chromosomes)):
        decode_into(genome, chromosomes, row, strategies[row])


@kernel
def _encode_all(genome: Genome, levels: Array, chromosomes: Array) -> None:
    for row in range(len(chromosomes)):
        encode_into(genome, levels[row], chromosomes, row)
