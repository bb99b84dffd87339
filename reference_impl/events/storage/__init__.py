"""The tables, and the passive store that keeps records in them."""
