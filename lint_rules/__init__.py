"""Lint rules: a folder for each contract, and a file for each rule."""
