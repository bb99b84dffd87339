"""The places where code reads or changes a table, in SQL or through a query builder."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from driftgate.lint.analysis.flow import values
from driftgate.lint.analysis.prefilters import CALLED, TABLE
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.analysis.shapes import shape
from driftgate.lint.analysis.sql import statements
from driftgate.lint.analysis.stores import OPENERS, is_plumbing, verb_of
from driftgate.lint.names import camel, spellings, vocabulary, words
from driftgate.lint.source import Node, Source

_CHANGES = {"insert": "insert", "update": "update", "write": "update", "delete": "delete"}
_DATABASES = vocabulary(
    "db database prisma tx trx transaction dexie schema tables knex client conn connection"
)
_OPENERS = OPENERS | vocabulary("into query db trx getRepository")


class TableWrite(NamedTuple):
    # As the rule asked for it.
    table: str
    # "insert", "update" or "delete". An insert that may replace a row is an update.
    verb: str
    token: Node
    # What SQL qualifies the table's name with, if anything; "*" when that is interpolated.
    schema: str = ""


def table_writes(source: Source, tables: Iterable[str]) -> Iterator[TableWrite]:
    """Every change to these tables. A model class counts as the table that it is named after."""
    wanted = {camel(table): table for table in tables}
    for statement in statements(source):
        schema, _, name = statement.table.rpartition(".")
        if statement.verb in _CHANGES and camel(name) in wanted:
            verb = "update" if statement.effect == "write" else statement.verb
            yield TableWrite(
                wanted[camel(name)], verb, source.word_in(statement.literal, statement.keyword), schema
            )
    for name, table in wanted.items():
        for call in filter(None, map(_change_of, _mentions(source, name))):
            yield TableWrite(table, _CHANGES[_verb(call)], call.token)
    yield from _deleted_rows(source, wanted)


def table_reads(source: Source, tables: Iterable[str]) -> Iterator[Node]:
    """The table's name in each query that reads one of these tables."""
    wanted = set(map(camel, tables))
    for statement in statements(source):
        names = (
            table.rpartition(".")[2] for table in statement.tables_for(None) if statement.verb == "select"
        )
        yield from (source.word_in(statement.literal, name) for name in names if camel(name) in wanted)
    for node in (node for name in sorted(wanted) for node in _mentions(source, name)):
        is_opened = node.role == "argument" and node.parent.name in ("query", "select", "from", "knex")
        is_opened |= node.role == "argument" and node.name[0].isupper() and _verb(node.parent) == "read"
        method = node.parent.parent if node.parent.name == "objects" else node.parent
        is_asked = method.role == "callee" and (_verb(method) == "read" or method.name in ("all", "toArray"))
        if (is_opened or (is_asked and _is_handle(node))) and not _change_of(node):
            yield node.token


def _mentions(source: Source, table: str) -> Iterator[Node]:
    for spelling in _table_spellings(table):
        nodes = (
            each.parent if each.kind == "key" else each for each in source.mentions(spelling, context=TABLE)
        )
        yield from (node for node in nodes if node.name == spelling)


@cache
def _table_spellings(name: str) -> tuple[str, ...]:
    model = name[0].upper() + name[1:]
    return tuple(
        dict.fromkeys((*spellings(name), *spellings(f"{name}Table"), model, model.removesuffix("s")))
    )


def _change_of(table: Node) -> Node | None:
    """The call that changes the table that a name or a string stands for."""
    parent = table.parent
    if table.role == "argument" and parent.arguments[0] is table:
        if _verb(parent) in _CHANGES and _is_builder(parent):
            return parent
        return _change_along(parent) if parent.name in _OPENERS else None
    call = _change_along(table)
    # A list or a map may have a table's name, but is not defined by `Table(...)` nor has a bare `.delete()`.
    is_core = (
        call is not None and table.source.language == "python" and not call.arguments and call.name != "clear"
    )
    return call if is_core or _is_handle(table) else None


def _verb(call: Node) -> str:
    """A name that says more than what is done, such as `addListener`, is no method of a table."""
    verb = verb_of(call.name) if is_plumbing(call.name) and call.name not in _OPENERS else None
    is_new = call.receiver and call.receiver.kind == "call" and call.receiver.name[:1].isupper()
    return "insert" if is_new and verb == "write" else verb or ""


def _is_handle(table: Node) -> bool:
    """Whether a table's name is that of a model, or of something in a database."""
    holder = table.receiver
    return table.name[0].isupper() or (
        holder is not None and (holder.name == "query" or not _DATABASES.isdisjoint(words(holder.name)))
    )


def _is_builder(call: Node) -> bool:
    receiver = call.receiver
    if receiver is None:
        return call.source.language == "python" and len(call.arguments) == 1
    return not (_DATABASES | {"sa", "sqlalchemy"}).isdisjoint(words(receiver.name))


def _change_along(node: Node) -> Node | None:
    """The first change in a chain of calls. One that only opens the table may go on from a variable."""
    start = node
    while node.role in ("object", "callee"):
        node = node.parent
        if node.kind == "call" and _verb(node) in _CHANGES:
            return node
    is_kept = node is start and node.kind == "call" and node.role == "value"
    targets = (each for each in node.parent.each("target") if is_kept and each.kind == "name")
    uses = (use for each in targets for use in variable(each).uses() if use.role == "object")
    return next(filter(None, map(_change_along, uses)), None)


def _deleted_rows(source: Source, wanted: dict[str, str]) -> Iterator[TableWrite]:
    """An ORM's `session.delete(row)` or `row.delete()`."""
    for token in source.mentions("delete", context=CALLED) if source.language == "python" else ():
        call = token.parent.parent
        if token.kind != "key" or token.parent.role != "callee":
            continue
        in_session = len(call.arguments) == 1 and {"session", "db"} & set(words(" ".join(call.path)))
        row = call.arguments[0] if in_session else None if call.arguments else call.receiver
        if row and (in_session or (row.kind == "name" and not row.name[0].isupper())):
            loads = [node for node in values(row) if node.kind == "call"]
            made_from = [
                name for node in loads for name in (node.path[0], *(each.name for each in node.arguments[:1]))
            ]
            for name in (*shape(row).types, *made_from):
                if name[:1].isupper() and (table := wanted.get(camel(name)) or wanted.get(camel(name) + "s")):
                    yield TableWrite(table, "delete", token)
                    break
