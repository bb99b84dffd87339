"""Finds what is derived from a table, by name, since SQLite records no dependencies."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from driftgate.migrate.sql import sqlite_text as text
from driftgate.migrate.sql.dependants import Expression, View
from driftgate.migrate.sql.tokens import Token, names_in, split, tokens
from driftgate.stores.sql.database import StoredTable, quoted
from driftgate.stores.sql.sqlite import Sqlite


def expressions(database: Sqlite, table: StoredTable, sql: str) -> Iterator[Expression]:
    for part in text.parts(sql):
        for at, token in enumerate(part[:-1]):
            if token.depth == 1 and token.word in ("AS", "CHECK") and part[at + 1].text == "(":
                end = next(later for later in part[at + 2 :] if later.depth == 1)
                inside = sql[part[at + 1].start : end.end]
                if token.word == "AS":
                    yield Expression(f"the generated column {part[0].name}", "value", inside)
                else:
                    yield Expression(f"the check {' '.join(inside.split())}", "constraint", inside)
    for name, is_unique, definition in database.run(
        'SELECT i.name, "unique", sql FROM pragma_index_list(?) AS i LEFT JOIN sqlite_master USING (name)',
        [table.name],
    ):
        if derived := ", ".join(_index_expressions(definition)) if definition else "":
            yield Expression(f"the index {name}", "index", derived)
        if is_unique:
            columns = database.run("SELECT name FROM pragma_index_info(?) WHERE name NOTNULL", [name])
            yield Expression(f"the index {name}", "constraint", ", ".join(quoted(*row) for row in columns))


def _index_expressions(sql: str) -> Iterator[str]:
    """Its keys that are more than a column, and its condition."""
    found = tokens(sql)
    first, last = (
        next(at for at, it in enumerate(found) if (it.text, it.depth) == (sign, 0)) for sign in "()"
    )
    for key in split(found[first + 1 : last], ",", 1):
        key = key[:-1] if key[-1].word in ("ASC", "DESC") else key
        key = key[:-2] if len(key) > 2 and key[-2].word == "COLLATE" else key
        if len(key) > 1:
            yield _span(sql, key)
    if condition := found[last + 2 :]:
        yield f"({_span(sql, condition)}) IS TRUE"


def _span(sql: str, found: list[Token]) -> str:
    return sql[found[0].start : found[-1].end]


def _readers(database: Sqlite, table: StoredTable) -> dict[str, str]:
    """The definition of each view that reads the table, also by way of other views."""
    every: dict[str, str] = dict(
        database.run("SELECT name, sql FROM sqlite_master WHERE type = 'view' ORDER BY name")
    )
    found: dict[str, str] = {}
    while True:
        sources = {name.lower() for name in (table.name, *found)}
        if (readers := {name: sql for name, sql in every.items() if names_in(sql) & sources}) == found:
            return found
        found = readers


def views(database: Sqlite, table: StoredTable) -> Iterator[View]:
    for name, sql in _readers(database, table).items():
        start = next(token.end for token in tokens(sql) if (token.word, token.depth) == ("AS", 0))
        outputs = database.attempt("SELECT name FROM pragma_table_info(?)", [name]) or ()
        yield View(
            f"the view {name}", sql[start:], quoted(name), [it for (it,) in outputs], "(" not in sql[:start]
        )


def triggers_calculating(database: Sqlite, table: StoredTable, column: str) -> Iterator[str]:
    """Those that do arithmetic with the column, in which SQLite would take a time's text for its year."""
    for name, sql in database.run("SELECT name, sql FROM sqlite_master WHERE type = 'trigger' ORDER BY 1"):
        operands = (it.name for it, sign in pairwise(tokens(sql)) if sign.text in ("+", "-", "*", "/", "%"))
        if table.name.lower() in names_in(sql) and column.lower() in operands:
            yield f"the trigger {name}"


def users_of(
    database: Sqlite, table: StoredTable, sql: str, column: str, dropped_indexes: Collection[str]
) -> list[str]:
    """A name that only looks the same counts too."""
    column = column.lower()
    own = text.parts_of(sql, column)
    is_keyed = any(token.word in ("PRIMARY", "UNIQUE") for token in own[0])
    users = ["a constraint"] if is_keyed else []
    for part in text.parts(sql):
        if part not in own and any(token.name == column for token in part[1:]):
            is_generated = any((token.word, token.depth) == ("AS", 1) for token in part)
            users.append(f"the generated column {part[0].name}" if is_generated else "a constraint")
    sources = {name.lower() for name in (table.name, *_readers(database, table))}
    for kind, name, definition in database.run(
        "SELECT type, name, sql FROM sqlite_master WHERE type <> 'table' AND sql NOTNULL ORDER BY name"
    ):
        if (
            definition not in dropped_indexes
            and column in (names := names_in(definition))
            and names & sources
        ):
            users.append(f"the {kind} {name}")
    for name, definition in database.virtual_tables().items():
        if (index := text.search_index(definition)).content in sources and column in index.columns:
            users.append(f"the search index {name}")
    return list(dict.fromkeys(users))
