"""The front ends, which lower each language to the one syntax that rules read."""
