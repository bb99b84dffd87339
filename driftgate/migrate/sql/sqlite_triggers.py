"""Keeps users' triggers out of a migration of SQLite, and their search indexes right."""

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from driftgate.migrate.sql.sqlite_text import Search, search_index, trigger_body
from driftgate.stores.sql.database import StoredTable, quoted
from driftgate.stores.sql.sqlite import Sqlite


@contextmanager
def suspended(database: Sqlite, tables: Collection[StoredTable], notes: list[str]) -> Iterator[None]:
    """Each trigger gives way to one with only its statements that feed a search index."""
    written = {table.name.lower() for table in tables}
    virtual = {name.lower(): search_index(sql) for name, sql in database.virtual_tables().items()}
    usable = {name for name in virtual if compiles(database, f"SELECT * FROM {quoted(name)}")}
    # An index that equals its table is rebuilt, whatever triggers it has. Any other needs its triggers.
    mirrors = {name for name in usable if virtual[name].content in written}
    mirrors = {name for name in mirrors if _equals_its_table(database, name, virtual[name])}
    fed = (usable - mirrors) | ({virtual[name].content or "" for name in usable} - written)
    everything = database.run(
        "SELECT name, tbl_name, sql FROM sqlite_master WHERE type = 'trigger' ORDER BY rowid"
    )
    triggers = {name: sql for name, table, sql in everything if table.lower() in written}
    for name, sql in triggers.items():
        head, statements = trigger_body(sql)
        database.run(f"DROP TRIGGER {quoted(name)}")
        if kept := "".join(f"{statement.sql}; " for statement in statements if statement.target in fed):
            database.run(f"{head} {kept} END")
        for absent in sorted(virtual.keys() - usable & {statement.target for statement in statements}):
            notes.append(
                f"{absent} needs an extension that is not loaded, so its trigger {name} was not run."
            )
    yield
    for name, sql in triggers.items():
        database.run(f"DROP TRIGGER IF EXISTS {quoted(name)}")
        database.run(sql)
    for name in mirrors:
        database.run(f"INSERT INTO {quoted(name)} ({quoted(name)}) VALUES ('rebuild')")


def compiles(database: Sqlite, statement: str) -> bool:
    try:
        database.run(f"EXPLAIN {statement}")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_ERROR:
            raise
        return False
    return True


def _equals_its_table(database: Sqlite, name: str, index: Search) -> bool:
    # FTS5 compares with the table only when it is given rank 1.
    rank = (", rank", ", 1") if index.module == "fts5" else ("", "")
    try:
        database.run(
            f"INSERT INTO {quoted(name)} ({quoted(name)}{rank[0]}) VALUES ('integrity-check'{rank[1]})"
        )
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode not in (sqlite3.SQLITE_CORRUPT_VTAB, sqlite3.SQLITE_ERROR):
            raise
        return False
    return True
