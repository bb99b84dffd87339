"""Reads and edits the SQL in `sqlite_master`, so that all that is not edited stays as its author wrote it."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from driftgate.migrate.sql.editor import Alteration
from driftgate.migrate.sql.tokens import Token, split, tokens

_TABLE_CONSTRAINTS = ("CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN")


def parts(sql: str) -> list[list[Token]]:
    """The columns and constraints of a table, or the arguments of a virtual table."""
    return list(split([token for token in tokens(sql) if token.depth], ",", 1))


def columns(sql: str) -> dict[str, list[Token]]:
    return {part[0].name: part for part in parts(sql) if part[0].word not in _TABLE_CONSTRAINTS}


def parts_of(sql: str, column: str) -> list[list[Token]]:
    """A column's definition, and each of the table's checks that names no other column."""
    defined = columns(sql)
    checks = [
        part
        for part in parts(sql)
        if [token.word for token in part[2 if part[0].word == "CONSTRAINT" else 0 :] if token.depth == 1]
        == ["CHECK", "(", ")"]
    ]
    named = ({token.name for token in part if token.depth > 1} & defined.keys() for part in checks)
    return [defined[column], *(part for part, names in zip(checks, named, strict=True) if names == {column})]


def is_strict(sql: str) -> bool:
    return any(
        token.word == "STRICT" for token in tokens(sql) if not token.depth and token.start > sql.find("(")
    )


def altered(sql: str, change: Alteration) -> str:
    """A CREATE TABLE with the change made. Only a strict table has a type to widen."""
    defined, every = columns(sql), parts(sql)
    edits = [(defined[name.lower()][1].start, defined[name.lower()][1].end, "ANY") for name in change.widen]
    for name in change.relax:
        edits += [(first.start, last.end, "") for first, last in not_nulls(defined[name.lower()])]
    dropped = [every.index(part) for name in change.drop for part in parts_of(sql, name.lower())]
    first_kept = min(set(range(len(every))) - set(dropped))
    for at in dropped:
        is_leading = at < first_kept
        span = (
            (every[at][0].start, every[at + 1][0].start)
            if is_leading
            else (every[at - 1][-1].end, every[at][-1].end)
        )
        edits.append((*span, ""))
    for start, end, text in sorted(edits, reverse=True):
        sql = sql[:start] + text + sql[end:]
    return sql


def with_columns(sql: str, other: str, names: Collection[str]) -> str:
    """A CREATE TABLE in which these columns are defined as in the other. One that it lacks comes last."""
    for name, column in columns(other).items():
        if name in map(str.lower, names):
            defined, wanted = columns(sql), other[column[0].start : column[-1].end]
            own = defined.get(name) or list(defined.values())[-1]
            start, separator = (own[0].start, "") if name in defined else (own[-1].end, ", ")
            sql = sql[:start] + separator + wanted + sql[own[-1].end :]
    return sql


def not_nulls(column: list[Token]) -> Iterator[tuple[Token, Token]]:
    """The first and last token of each NOT NULL, with its name and its conflict clause."""
    words = [token.word for token in column]
    for at, token in enumerate(column):
        if words[at : at + 2] == ["NOT", "NULL"] and token.depth == 1:
            first = at - 2 if at > 2 and words[at - 2] == "CONSTRAINT" else at
            yield column[first], column[at + 4 if words[at + 2 : at + 4] == ["ON", "CONFLICT"] else at + 1]


class Statement(NamedTuple):
    sql: str
    # The table that it writes, in lower case.
    target: str | None


def trigger_body(sql: str) -> tuple[str, list[Statement]]:
    """A CREATE TRIGGER up to its BEGIN, and its statements."""
    found = tokens(sql)
    starts = ("INSERT", "REPLACE", "UPDATE", "DELETE", "SELECT", "WITH", "VALUES")
    begin = next(
        at for at, token in enumerate(found) if token.word == "BEGIN" and found[at + 1].word in starts
    )
    statements = split(found[begin + 1 : -1], ";", 0)
    body = [Statement(sql[part[0].start : part[-1].end], _target(part)) for part in statements]
    return sql[: found[begin].end], body


def _target(statement: list[Token]) -> str | None:
    if statement[0].word not in ("INSERT", "REPLACE", "UPDATE", "DELETE"):
        return None
    rest = statement[3:] if statement[1].word == "OR" else statement[1:]
    return rest[1 if rest[0].word in ("INTO", "FROM") else 0].name


class Search(NamedTuple):
    """A virtual table."""

    module: str
    # The table that an external-content index reads, in lower case, and the names that it reads there.
    content: str | None
    columns: set[str]


def search_index(sql: str) -> Search:
    found = tokens(sql)
    module = next(found[at + 1].name for at, token in enumerate(found) if token.word == "USING")
    arguments = [part for part in parts(sql) if part]
    options = {part[0].name: part[2].name for part in arguments if len(part) > 2 and part[1].text == "="}
    read = {part[0].name for part in arguments if len(part) < 2 or part[1].text != "="}
    return Search(module, options.get("content") or None, read | {options.get("content_rowid", "rowid")})
