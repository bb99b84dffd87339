"""A contract's declared tables and fields, as its `tables.yaml` states them."""

from driftgate.fields.loader import tables_beside
from driftgate.fields.model import Field, Table

__all__ = ["Field", "Table", "tables_beside"]
