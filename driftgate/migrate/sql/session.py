"""Opens a database for a migration or an undo."""

import os
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from driftgate.errors import GateError
from driftgate.migrate.sql.backup import copy
from driftgate.migrate.sql.editor import Editor
from driftgate.migrate.sql.sqlite_editor import SqliteEditor
from driftgate.paths import shown
from driftgate.stores.base import StoreRequest
from driftgate.stores.sql import sqlite_files
from driftgate.stores.sql.address import Address
from driftgate.stores.sql.database import StoredTable
from driftgate.stores.sql.store import SqlStore


@contextmanager
def editing(address: Address, is_rehearsal: bool = False) -> Iterator[Editor]:
    """A rehearsal on SQLite gets a temporary copy. One on PostgreSQL is a transaction that never commits."""
    with ExitStack() as stack:
        if not (path := address.path):
            from driftgate.migrate.sql.postgres_editor import PostgresEditor
            from driftgate.stores.sql.postgres import connect

            yield PostgresEditor(stack.enter_context(connect(address)))
            return
        if is_rehearsal:
            path = Path(stack.enter_context(TemporaryDirectory())) / "rehearsal.db"
            with sqlite_files.read_only(address.path, address.name) as source:
                copy(source, path)
        for place in (path, path.parent):
            # SQLite would first leave a read-only log beside the file, which then stops the app's writes.
            if not os.access(place, os.W_OK):
                raise GateError(f"{shown(place)} is read-only", "nothing was changed; check its permissions")
        yield SqliteEditor(stack.enter_context(sqlite_files.connect(path, address.name)))


def locked_store(editor: Editor, request: StoreRequest) -> SqlStore:
    store = SqlStore(editor.database, request)
    tables = [layout.stored for layout in store.layouts.values()]
    were_readable = all(map(editor.database.may_read, tables))
    editor.lock(tables)
    # How a table is laid out shows in its rows.
    return store if were_readable else SqlStore(editor.database, request)


@contextmanager
def breaking_nothing(editor: Editor, tables: Collection[StoredTable], doer: str) -> Iterator[None]:
    before = editor.breakages(tables)
    yield
    for fault, measure in editor.breakages(tables).items():
        if measure > before.get(fault, 0):
            raise GateError(
                f"{doer} would {fault}", "nothing was changed; mend or remove that, and run again"
            )
