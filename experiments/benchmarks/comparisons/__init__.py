"""One module a comparison. Its `check()` yields agreements, and its `measure(bench)` timings.

Peers are imported inside functions, so that no side's memory includes another side's library.
"""
