"""One-time clean-ups: one folder for each contract, loaded by path."""
