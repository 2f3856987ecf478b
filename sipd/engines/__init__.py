"""Engines: the arrays of a population and the kernel that advances them, built from settings."""
