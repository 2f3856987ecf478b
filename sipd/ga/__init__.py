"""The genetic-algorithm core."""
