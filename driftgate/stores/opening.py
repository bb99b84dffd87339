"""Opens a store of any kind for reading."""

from contextlib import AbstractContextManager
from importlib import import_module

from driftgate.stores.base import Store, StoreRequest


def open_store(request: StoreRequest) -> AbstractContextManager[Store]:
    """Each kind has an `open_store` of its own, and only the kind that is needed is imported."""
    module = "driftgate.stores.sql" if request.is_database else "driftgate.stores.files.store"
    opened: AbstractContextManager[Store] = import_module(module).open_store(request)
    return opened
