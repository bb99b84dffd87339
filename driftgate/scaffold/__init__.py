"""Writes starting files: `init` and `new`. Neither overwrites one."""
