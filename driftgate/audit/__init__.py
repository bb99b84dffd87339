"""What a contract's audit checks are written with. docs/data-checks.md is the guide."""

from driftgate.audit.checks import Problem, record_check, store_check
from driftgate.audit.relations import Acyclic, Refers, Unique
from driftgate.stores.base import Store
from driftgate.stores.scratch import Index
from driftgate.stores.tables import Table
from driftgate.stores.values import Record, id_text

__all__ = [
    "Acyclic",
    "Index",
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
