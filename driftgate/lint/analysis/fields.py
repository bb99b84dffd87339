"""The places where code reads, writes or declares a field, and where it calls a function."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Literal, NamedTuple

from driftgate.lint.analysis import prefilters
from driftgate.lint.analysis.bindings import Binding, bound_columns
from driftgate.lint.analysis.flow import values
from driftgate.lint.analysis.functions import parameters
from driftgate.lint.analysis.idioms import appended
from driftgate.lint.analysis.memo import memoized
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.analysis.sql import statements
from driftgate.lint.names import field_spellings, spellings, vocabulary
from driftgate.lint.source import Node, Source
from driftgate.lint.syntax import Form

Access = Literal["read", "write", "declare", "delete"]
# Functions that are given a field by its name, those of query builders included.
_GETTERS = vocabulary(
    "attrgetter itemgetter hasOwnProperty where whereIn whereNot whereNull whereNotNull andWhere orWhere eq "
    "neq select pluck orderBy sortBy groupBy order_by values values_list only defer"
)
# The keywords with which a model's field is stored under another name.
_ALIASES = ("alias", "serialization_alias", "db_column")
_SETTER = re.compile(r"(set|update|change)_?(field|value|prop|attr(?!ibute))", re.IGNORECASE)


class Field(NamedTuple):
    """One use of a field: an attribute, a key, a keyword argument, a declaration or a column in SQL."""

    # As the rule asked for it, however the code spells it.
    name: str
    access: Access
    token: Node
    # The object, pattern or class that has the field. In SQL, it is the statement, and `table` is set.
    holder: Node
    # What is written or appended, or a declaration's default.
    value: Node | None = None
    table: str | None = None
    # What the statement does to the table.
    effect: str | None = None


def fields(source: Source, names: Iterable[str]) -> Iterator[Field]:
    """Every use of these fields, in camelCase or snake_case. A variable of the same name is no use of one."""
    asked = frozenset(names)
    yield from _in_code(source, _by_spelling(source, asked), prefilters.FIELD)
    for folded, column, table, literal in _columns(source):
        if name := _folded(asked).get(folded):
            yield Field(name, "read", source.word_in(literal, column), literal, None, table)
    for table, keys in _indexes(source):
        for key in re.findall(r"(?<![\w.])\w+", keys.name):
            if name := _spelled(asked).get(key):
                yield Field(name, "read", source.word_in(keys, key), keys, None, table)


@memoized
def _columns(source: Source) -> list[tuple[str, str, str, Node]]:
    """Each word of the file's SQL that may be a column: folded, as written, its table and its string."""
    named = (each for statement in statements(source) for each in statement.columns())
    return [
        (_fold(column), column, table, literal)
        for column, table, literal in named
        if literal.source is source
    ]


def _indexes(source: Source) -> Iterator[tuple[str, Node]]:
    """Each table of an IndexedDB schema, Dexie's included, with a text that lists its indexed fields."""
    for call in calls(source, ("stores", "createIndex")):
        if call.name == "stores":
            entries = (each for schema in call.arguments for node in values(schema) for each in node.children)
            found = [(each.name, each.child("value")) for each in entries if each.source is source]
        else:
            opened = (each for each in values(call.receiver or call) if each.name.endswith("bjectStore"))
            found = [
                (table.name, keys)
                for each in opened
                for table in each.arguments[:1]
                for keys in call.arguments[1:2]
            ]
        for table, keys in found:
            yield from (
                (table, each) for each in (keys.each("item") or [keys] if keys else ()) if each.kind == "text"
            )


def writes(source: Source, names: Iterable[str], models: Iterable[str] = ()) -> Iterator[tuple[Field, Node]]:
    """Each value that these fields are given: assigned, appended, as a default, or as a parameter of SQL.

    The name "*" asks for the values that go to a table whose columns cannot be told. Calls of the classes
    in `models` are read for arguments that fill a field by position.
    """
    asked = frozenset(names)
    yield from writes_where(source, asked, prefilters.WRITTEN_FIELD)
    for call in calls(source, models):
        for slot, value in zip(_slots(call), call.arguments, strict=False):
            if (name := _spelled(asked).get(slot)) and value.name != "keywords":
                yield Field(name, "write", value, call, value), value


def writes_where(
    source: Source, names: frozenset[str], context: re.Pattern[bytes]
) -> Iterator[tuple[Field, Node]]:
    for field in _in_code(source, _by_spelling(source, names), context):
        if field.value:
            yield field, field.value
    yield from in_columns(bound_columns(source), names, "write")


def in_columns(
    bindings: list[Binding], names: frozenset[str], access: Access
) -> Iterator[tuple[Field, Node]]:
    for table, column, value, call, effect in bindings:
        if name := _folded(names).get(_fold(column)):
            yield Field(name, access, value, call, value, table, effect), value


def _fold(column: str) -> str:
    """SQL ignores case."""
    return column.lower().replace("_", "")


@cache
def _folded(names: frozenset[str]) -> dict[str, str]:
    return {_fold(name): name for name in sorted(names)}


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
    return {spelling: name for name in sorted(names) for spelling in field_spellings(name)}


@cache
def _all_spellings(names: frozenset[str]) -> frozenset[str]:
    return frozenset(_spelled(names))


def _by_spelling(source: Source, names: frozenset[str]) -> dict[str, str]:
    spelled = _spelled(names)
    return {spelling: spelled[spelling] for spelling in source.among(_all_spellings(names))}


def _in_code(source: Source, wanted: dict[str, str], context: re.Pattern[bytes]) -> Iterator[Field]:
    memo = source.project.memo
    for spelling, name in wanted.items():
        # Several rules ask about the same field.
        if (found := memo.get(key := (source, name, spelling, context))) is None:
            found = []
            for token in source.mentions(spelling, context=context):
                if token.name == spelling:
                    found += _uses(name, token)
                elif token.kind == "key" and token.parent.parent.name == "keywords":
                    found.append(_lookup(name, spelling, token))
            memo[key] = found
        yield from found


def _lookup(name: str, spelling: str, keyword: Node) -> Field:
    """In Django's `owner__name__in=`, each part is a field of the one before it."""
    before = f"__{keyword.name}".partition(f"__{spelling}")[0].rpartition("__")[2]
    related = keyword.adopt(Form("member", keyword.start, keyword.start, before))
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
    elif text.role == "item" and (model := _model_listed_by(node)):
        yield Field(name, "read", text, model)
    elif text.role == "argument" and node.name in _GETTERS:
        yield Field(name, "read", text, node.receiver or node)
    elif text.role == "argument" and _SETTER.match(node.name):
        following = node.arguments[node.arguments.index(text) + 1 :]
        yield from (Field(name, "write", text, node.receiver or node, value) for value in following[:1])


def _model_listed_by(names: Node) -> Node | None:
    """What a list names the fields of: the `model` of a Django `Meta`, or the `T` of a `keyof T`."""
    holder = names.parent
    if holder.kind == "declaration" and holder.parent.name == "Meta":
        models = (each.child("value") for each in holder.parent.children if each.name == "model")
        return next(models, holder.parent.parent)
    is_typed = any("keyof" in each.code for each in holder.each("type"))
    return holder.child("target") or holder if is_typed else None


def _uses_as_key(name: str, token: Node) -> Iterator[Field]:
    node = token.parent
    if node.kind == "declaration":
        yield Field(name, "declare", token, node.parent, node.child("value"))
    elif node.kind == "entry" and node.role == "target":
        yield Field(name, "delete" if _is_dropped(node) else "read", token, node.parent)
    elif node.kind == "entry":
        yield Field(name, "write", token, node.parent, node.child("value"))
    elif (holder := node.receiver) and node.role != "callee":
        yield from _member_uses(name, token, holder)


def _is_dropped(entry: Node) -> bool:
    """Whether a pattern names a field only to keep it out of the rest, as in `{ a: _, ...rest }`."""
    target = entry.child("target")
    has_rest = entry.parent.children[-1].kind == "spread"
    return has_rest and target is not None and target.kind == "name" and len(variable(target).uses()) < 2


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
