"""Faults that a model wrote from the specifications alone, with no sight of the suites."""
