"""The lint rules of the events contract."""
