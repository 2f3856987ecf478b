"""Whole populations of bit strings, to the values on each gene's grid and back."""

import numpy as np

from sipd.compiled.kernel import Array, kernel
from sipd.ga.kernels.coding import read_gene, write_gene


@kernel
def read_values(chromosomes: Array, bits: Array, gray: bool, grids: Array, values: Array) -> None:
    """A row of `grids` has a gene's low, high, steps between them, and step of its first level."""
    for row in range(len(chromosomes)):
        start = 0
        for gene in range(len(bits)):
            low, high, steps = grids[gene, 0], grids[gene, 1], grids[gene, 2]
            step = np.int64(read_gene(chromosomes, row, start, bits[gene], gray)) + grids[gene, 3]
            values[row, gene] = high if step == steps else low + step * ((high - low) / steps)
            start += bits[gene]


@kernel
def write_levels(chromosomes: Array, bits: Array, gray: bool, levels: Array) -> None:
    for row in range(len(chromosomes)):
        start = 0
        for gene in range(len(bits)):
            write_gene(chromosomes, row, start, bits[gene], gray, levels[row, gene])
            start += bits[gene]
