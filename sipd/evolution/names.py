"""The names of the rules of reproduction, by family."""

GENERATIONAL_RULES = ("sexual", "clonal")
EVENT_RULES = ("moran", "death-birth", "fermi")
EXACT_RULES = ("replicator", "rare-mutation")  # which play no individual matches
REPRODUCTIONS = (*GENERATIONAL_RULES, *EVENT_RULES, "imitate-best", *EXACT_RULES)
