"""The places where code reads, writes or declares a field, and where it calls a function."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Literal, NamedTuple

from driftgate.lint.analysis import prefilters
from driftgate.lint.analysis.flow import appended, values
from driftgate.lint.analysis.functions import parameters
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.analysis.sql import bound_columns, statements
from driftgate.lint.names import spellings
from driftgate.lint.source import Node, Source
from driftgate.lint.syntax import Form

_GETTERS = ("attrgetter", "itemgetter", "hasOwnProperty")
# The keywords with which a model's field is stored under another name.
_ALIASES = ("alias", "serialization_alias", "db_column")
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
    yield from _in_code(source, wanted, prefilters.FIELD)
    for statement in statements(source):
        for spelling in sorted(statement.identifiers & wanted.keys()):
            token = source.word_in(statement.literal, spelling)
            yield Field(wanted[spelling], "read", token, statement.literal, None, statement.table)


def writes(source: Source, names: Iterable[str], models: Iterable[str] = ()) -> Iterator[tuple[Field, Node]]:
    """Each value that these fields are given: assigned, appended, as a default, or as a parameter of SQL.

    The name "*" asks for the values that go to a table whose columns cannot be told. Calls of the classes
    in `models` are read for arguments that fill a field by position.
    """
    asked = frozenset(names)
    for field in _in_code(source, _by_spelling(source, asked), prefilters.WRITTEN_FIELD):
        if field.value:
            yield field, field.value
    for table, column, value, call in bound_columns(source):
        if name := _spelled(asked).get(column):
            yield Field(name, "write", value, call, value, table), value
    for call in calls(source, models):
        for slot, value in zip(_slots(call), call.arguments, strict=False):
            if (name := _spelled(asked).get(slot)) and value.name != "keywords":
                yield Field(name, "write", value, call, value), value


def _slots(call: Node) -> list[str]:
    """The names that a class's positional arguments go to."""
    for model in (node for callee in call.each("callee") for node in values(callee) if node.kind == "class"):
        for method in model.children:
            if method.name in ("__init__", "constructor"):
                return [parameter.children[0].name for parameter in parameters(method)]
        return [field.name for field in model.children if field.kind == "declaration" and field.child("type")]
    return []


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
            elif token.kind == "key" and token.parent.parent.name == "keywords":
                yield _lookup(name, spelling, token)


def _lookup(name: str, spelling: str, keyword: Node) -> Field:
    """In Django's `owner__name__in=`, each part is a field of the one before it."""
    before = f"__{keyword.name}".partition(f"__{spelling}")[0].rpartition("__")[2]
    related = Node(Form("name", keyword.start, keyword.start, before), "part", keyword, keyword.source)
    return Field(name, "read", keyword, related if before else keyword.parent.parent)


def calls(source: Source, names: Iterable[str]) -> Iterator[Node]:
    """Every call of a function or a method with one of these names."""
    for spelling in dict.fromkeys(spelling for name in names for spelling in spellings(name)):
        for token in source.mentions(spelling, context=prefilters.CALLED):
            callee = token.parent if token.kind == "key" else token
            if callee.role == "callee" and callee.name == spelling:
                yield callee.parent


def _uses(name: str, token: Node) -> Iterator[Field]:
    node = token.parent
    is_shorthand = token.kind == "name" and node.kind == "entry" and node.start == token.start and node.name
    if token.kind == "text":
        yield from _uses_by_name(name, token)
    elif token.kind == "key" or is_shorthand:
        yield from _uses_as_key(name, token)


def _uses_by_name(name: str, text: Node) -> Iterator[Field]:
    """A field's name as a string: a constant that serves as a key, an alias, or a getter's argument."""
    node = text.parent
    if node.kind == "assign":
        for use in (
            use for target in node.each("target") if target.kind == "name" for use in variable(target).uses()
        ):
            if use.role == "key" or (use.parent.kind == "index" and use.role == "value"):
                yield from _uses_as_key(name, use)
    elif node.kind == "entry" and node.name in _ALIASES:
        if declaration := node.enclosing("declaration"):
            yield Field(name, "declare", text, declaration.parent, declaration.child("value"))
    elif text.role == "argument" and node.name in _GETTERS:
        yield Field(name, "read", text, node.receiver or node)
    elif text.role == "argument" and _SETTER.match(node.name):
        following = node.arguments[node.arguments.index(text) + 1 :]
        yield from (Field(name, "write", text, node.receiver or node, value) for value in following[:1])


def _uses_as_key(name: str, token: Node) -> Iterator[Field]:
    node = token.parent
    if node.kind == "declaration":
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
