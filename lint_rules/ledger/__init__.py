"""The lint rules of the ledger contract."""
