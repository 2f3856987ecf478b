"""The compiled operators as entry points for Python."""

from sipd.compiled.kernel import Array, kernel
from sipd.ga.kernels.crossover import Crossover, cross
from sipd.ga.kernels.mutation import Mutation, mutate
from sipd.ga.kernels.selection import Selection, select


@kernel
def run_selection(selection: Selection, fitness: Array, chosen: Array, stream: Array) -> None:
    select(selection, fitness, chosen, stream)


@kernel
def run_crossover(
    crossover: Crossover, population: Array, parents: Array, children: Array, stream: Array
) -> None:
    cross(crossover, population, parents, children, stream)


@kernel
def run_mutation(mutation: Mutation, chromosomes: Array, stream: Array) -> None:
    mutate(mutation, chromosomes, stream)
