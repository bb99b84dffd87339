"""What a contract's audit checks are written with. docs/data-checks.md is the guide."""

from driftgate.audit.checks import Problem, record_check, store_check
from driftgate.audit.relations import Acyclic, Mirrors, Refers, Unique
from driftgate.fields.model import Table
from driftgate.stores.base import Store
from driftgate.stores.scratch import Index
from driftgate.values import Record, id_text

__all__ = [
    "Acyclic",
    "Index",
    "Mirrors",
    "Problem",
    "Record",
    "Refers",
    "Store",
    "Table",
    "Unique",
    "id_text",
    "record_check",
    "store_check",
]
