"""Genes as whole numbers: most significant bit first, in plain binary or Gray code."""

from typing import Any

import numpy as np

from sipd.compiled.kernel import Array, inline


@inline
def read_gene(chromosomes: Array, row: int, start: int, bits: int, gray: bool) -> Any:
    """The number, of up to 64 bits, that a stretch of one chromosome stands for."""
    level = np.uint64(0)
    for locus in range(np.uint64(start), np.uint64(start + bits)):
        level = level + level + chromosomes[row, locus]
    if gray:
        for places in (1, 2, 4, 8, 16, 32):
            level ^= level >> np.uint64(places)
    return level


@inline
def write_gene(chromosomes: Array, row: int, start: int, bits: int, gray: bool, level: Any) -> None:
    """The inverse of `read_gene`."""
    code = np.uint64(level)
    if gray:
        code ^= code >> np.uint64(1)
    for place in range(bits):
        chromosomes[row, start + place] = (code >> np.uint64(bits - 1 - place)) & np.uint64(1)
