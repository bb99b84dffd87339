"""Lint rules: one file for each, loaded by path."""
