"""The compiled operators, which the optimiser and the prisoner's dilemma share."""
