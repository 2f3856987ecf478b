"""The names of the compiled operators. Kernels know an operator by its place in these lists."""

CODINGS = ("binary", "gray")

SELECTIONS = (
    "roulette",
    "stochastic-universal",
    "partial-replacement",
    "remainder",
    "remainder-without-replacement",
    "tournament",
    "rank",
    "elimination",
    "elimination-without-duplicates",
)

BINARY_CROSSOVERS = (
    "double-point",
    "single-point",
    "two-point",
    "multi-point",
    "per-gene",
    "uniform",
    "probability-mask",
    "shuffle",
    "reduced-surrogate",
    "and",
)

BINARY_MUTATIONS = (
    "bitflip",
    "count",
    "redraw",
    "per-individual",
    "probability-mask",
    "invert",
    "scramble",
    "swap",
)
