"""The game: payoffs, strategies, and exact and sampled matches."""
