"""The lint rules of the memory contract."""
