"""The evolution of cooperation in the stochastic iterated prisoner's dilemma."""
