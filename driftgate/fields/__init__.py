"""A contract's declared tables and fields, as its `tables.yaml` states them."""

from driftgate.fields.loader import tables_beside
from driftgate.fields.model import Field, Table
from driftgate.fields.times import is_time

__all__ = ["Field", "Table", "is_time", "tables_beside"]
