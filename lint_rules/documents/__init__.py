"""The lint rules of the documents contract."""
