"""Operators that keep every chromosome an order of 0 to length − 1."""

from sipd.compiled.kernel import Array, kernel
from sipd.ga.kernels.mutation import reorder


@kernel
def cross_orders(
    keepers: Array, donors: Array, stretches: Array, children: Array, kept: Array
) -> None:
    """Davis's order crossover: keep a stretch, and go on from its end in the donor's order."""
    length = keepers.shape[1]
    for row in range(len(keepers)):
        start, stop = stretches[row, 0], stretches[row, 1]
        for locus in range(length):
            kept[keepers[row, locus]] = start <= locus < stop
            children[row, locus] = keepers[row, locus]
        place = stop
        for locus in range(stop, stop + length):
            allele = donors[row, locus % length]
            if not kept[allele]:
                children[row, place % length] = allele
                place += 1


@kernel
def reorder_rows(kind: int, chromosomes: Array, rows: Array, stream: Array) -> None:
    for row in rows:
        reorder(kind, chromosomes[row], stream)
