"""The extrema problems of four texts on genetic algorithms."""
