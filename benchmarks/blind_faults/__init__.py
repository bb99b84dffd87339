"""Faults that a model wrote from the specifications alone, to measure the suites on bugs that they have not seen."""
