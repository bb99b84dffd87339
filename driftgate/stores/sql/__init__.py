"""SQLite and PostgreSQL as stores. Reading uses the drivers alone, which is quicker to start and to run."""

from collections.abc import Iterator
from contextlib import contextmanager

from driftgate.stores.base import StoreRequest
from driftgate.stores.sql.address import parse_address
from driftgate.stores.sql.store import SqlStore


@contextmanager
def open_store(request: StoreRequest) -> Iterator[SqlStore]:
    """One snapshot of the database, on a connection that cannot write."""
    address = parse_address(request.location)
    if address.path:
        from driftgate.stores.sql.sqlite_files import read_only

        with read_only(address.path, address.name) as sqlite:
            yield SqlStore(sqlite, request)
    else:
        from driftgate.stores.sql.postgres import connect

        with connect(address) as postgres:
            postgres.begin("REPEATABLE READ READ ONLY")
            yield SqlStore(postgres, request)
