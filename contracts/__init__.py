"""What must hold: one folder for each contract, loaded by path."""
