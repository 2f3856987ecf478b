"""Studies of the evolution of cooperation."""
