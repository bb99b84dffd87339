"""Keeps users' triggers out of a migration of SQLite, and their search indexes right."""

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
    query = "SELECT name, tbl_name, sql FROM sqlite_master WHERE type = 'trigger' ORDER BY rowid"
    triggers = [(name, table, sql) for name, table, sql in database.run(query) if table.lower() in written]
    for name, _, _ in triggers:
        database.run(f"DROP TRIGGER {quoted(name)}")
    for name, table, sql in triggers:
        head, statements = trigger_body(sql)
        skipped = {statement.target for statement in statements} & (virtual.keys() - usable)
        if kept := [statement for statement in statements if statement.target in fed]:
            database.run(f"{head} {''.join(f'{statement.sql}; ' for statement in kept)} END")
            if failing_writes(database, table):
                database.run(f"DROP TRIGGER {quoted(name)}")
                skipped |= {statement.target for statement in kept}
        notes += [
            f"The trigger {name} needs an extension that is not loaded, so {index} was not updated."
            for index in sorted(map(str, skipped))
        ]
    yield
    for name, _, sql in triggers:
        database.run(f"DROP TRIGGER IF EXISTS {quoted(name)}")
        database.run(sql)
    for name in mirrors:
        database.run(f"INSERT INTO {quoted(name)} ({quoted(name)}) VALUES ('rebuild')")


def compiles(database: Sqlite, statement: str) -> bool:
    # The driver would reuse an EXPLAIN of the same text, which SQLite does not compile anew.
    ((version,),) = database.run("PRAGMA schema_version")
    return database.attempt(f"EXPLAIN {statement} -- {version}") is not None


def failing_writes(database: Sqlite, name: str) -> int:
    """How many of an insert, an update and a delete of the table have a trigger that cannot run."""
    table = quoted(name)
    sets = ", ".join(f"{quoted(column)} = NULL" for column in database.reflect(None, name).names)
    writes = (f"INSERT INTO {table} DEFAULT VALUES", f"UPDATE {table} SET {sets}", f"DELETE FROM {table}")
    return sum(not compiles(database, write) for write in writes)


def _equals_its_table(database: Sqlite, name: str, index: Search) -> bool:
    # FTS5 compares with the table only when it is given rank 1.
    columns, values = (", rank", ", 1") if index.module == "fts5" else ("", "")
    check = f"INSERT INTO {quoted(name)} ({quoted(name)}{columns}) VALUES ('integrity-check'{values})"
    return database.attempt(check) is not None
