"""Migrates and restores JSON exports."""
