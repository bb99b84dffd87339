"""The artifact store: its back ends and its tools."""
