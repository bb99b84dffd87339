"""The places where code reads, writes or declares a field, and where it calls a function."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Literal, NamedTuple

from driftgate.lint.analysis import contexts
from driftgate.lint.analysis.flow import appended
from driftgate.lint.analysis.sql import bound_columns, statements
from driftgate.lint.names import spellings
from driftgate.lint.source import Source
from driftgate.lint.syntax import Node

_SETTER = re.compile(r"(set|update|change)_?(field|value|prop|attr(?!ibute))", re.IGNORECASE)


class Field(NamedTuple):
    """One use of a field: an attribute, a key, a keyword argument, a declaration or a column in SQL."""

    # As the rule asked for it, however the code spells it.
    name: str
    access: Literal["read", "write", "declare", "delete"]
    token: Node
    # The object, pattern or class that has the field. In SQL, it is the statement, and `table` is set.
    holder: Node
    # What is written or appended, or a declaration's default.
    value: Node | None = None
    table: str | None = None


def fields(source: Source, names: Iterable[str]) -> Iterator[Field]:
    """Every use of these fields, in camelCase or snake_case. A variable of the same name is no use of one."""
    wanted = _by_spelling(source, frozenset(names))
    yield from _in_code(source, wanted, contexts.FIELD)
    for statement in statements(source):
        for spelling in sorted(statement.identifiers & wanted.keys()):
            token = source.word_in(statement.literal, spelling)
            yield Field(wanted[spelling], "read", token, statement.literal, None, statement.table)


def writes(source: Source, names: Iterable[str]) -> Iterator[tuple[Field, Node]]:
    """Each value that these fields are given: assigned, appended, as a default, or as a parameter of SQL.

    The name "*" asks for the values that go to a table whose columns cannot be told.
    """
    asked = frozenset(names)
    for field in _in_code(source, _by_spelling(source, asked), contexts.WRITTEN_FIELD):
        if field.value:
            yield field, field.value
    for table, column, value, call in bound_columns(source):
        if name := _spelled(asked).get(column):
            yield Field(name, "write", value, call, value, table), value


@cache
def _spelled(names: frozenset[str]) -> dict[str, str]:
    return {spelling: name for name in sorted(names) for spelling in spellings(name)}


def _by_spelling(source: Source, names: frozenset[str]) -> dict[str, str]:
    return {spelling: name for spelling, name in _spelled(names).items() if spelling.encode() in source.words}


def _in_code(source: Source, wanted: dict[str, str], context: re.Pattern[bytes]) -> Iterator[Field]:
    for spelling, name in wanted.items():
        for token in source.mentions(spelling, context=context):
            if token.name == spelling:
                yield from _uses(name, token)


def calls(source: Source, names: Iterable[str]) -> Iterator[Node]:
    """Every call of a function or a method with one of these names."""
    for spelling in dict.fromkeys(spelling for name in names for spelling in spellings(name)):
        for token in source.mentions(spelling, context=contexts.CALLED):
            callee = token.parent if token.kind == "key" else token
            if callee.role == "callee" and callee.name == spelling:
                yield callee.parent


def _uses(name: str, token: Node) -> Iterator[Field]:
    node = token.parent
    is_shorthand = token.kind == "name" and node.kind == "entry" and node.start == token.start and node.name
    if token.kind == "text" and token.role == "argument" and _SETTER.match(node.name):
        following = node.arguments[node.arguments.index(token) + 1 :]
        yield from (Field(name, "write", token, node.receiver or node, value) for value in following[:1])
    elif token.kind != "key" and not is_shorthand:
        return
    elif node.kind == "declaration":
        yield Field(name, "declare", token, node.parent, node.child("value"))
    elif node.kind == "entry" and node.role == "target":
        yield Field(name, "read", token, node.parent)
    elif node.kind == "entry":
        yield Field(name, "write", token, node.parent, node.child("value"))
    elif (holder := node.receiver) and node.role != "callee":
        yield from _member_uses(name, token, holder)


def _member_uses(name: str, token: Node, holder: Node) -> Iterator[Field]:
    member = token.parent
    written = member.parent.each("value") if member.role == "target" else []
    if member.role == "target" and member.parent.kind == "list":
        written = [member]
    # `(a.b ??= []).push(x)` appends to the field too.
    written += appended(member.parent if member.role == "target" else member)
    if written:
        yield from (Field(name, "write", token, holder, value) for value in written)
    else:
        yield Field(name, "delete" if member.parent.kind == "delete" else "read", token, holder)
