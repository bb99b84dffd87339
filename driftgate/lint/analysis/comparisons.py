"""The places where code tests a field for a value: with an operator, a switch, a query builder or SQL."""

from collections.abc import Iterable, Iterator

from driftgate.lint.analysis.bindings import compared_columns
from driftgate.lint.analysis.fields import Field, fields, in_columns
from driftgate.lint.analysis.flow import values
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.names import vocabulary
from driftgate.lint.source import Node, Source

_OPERATORS = vocabulary("== != === !== in")
# Functions of a field and a value, methods of a field, and keys under a field.
_TESTS = vocabulary(
    "eq ne neq inArray notInArray where whereIn whereNot andWhere orWhere equals notEqual anyOf noneOf in_ "
    "not_in notin_ in notIn not $eq $ne $in $nin exact"
)


def comparisons(source: Source, names: Iterable[str]) -> Iterator[tuple[Field, Node]]:
    """Each value that these fields are compared with. A list stands for its items."""
    asked = frozenset(names)
    for field in fields(source, asked):
        for other in _others(field) if field.table is None else ():
            yield from ((field, each) for each in _items(other))
    yield from in_columns(compared_columns(source), asked, "read")


def _others(field: Field) -> Iterator[Node]:
    token, node = field.token, field.token.parent
    if field.value:
        yield from filter(None, map(field.value.entry, _TESTS) if field.value.kind == "record" else ())
    elif token.kind == "text":
        yield from _tested_against(token)
        yield from _tested_against(node)
    elif node.parent.name == "keywords":
        yield from node.each("value") if node.name.rpartition("__")[2] in _TESTS else ()
    else:
        # The variable that a field is unpacked or copied into stands for it.
        holder = node if node.kind == "entry" else node.parent
        aliases = [each for each in holder.each("target") if each.kind == "name"]
        for read in (node, *(use for alias in aliases for use in _sole_uses(alias))):
            yield from _tested_against(read)


def _sole_uses(alias: Node) -> list[Node]:
    return variable(alias).uses() if len(variable(alias).definitions) == 1 else []


def _tested_against(read: Node) -> list[Node]:
    parent = read.parent
    if parent.kind == "cast":
        return _tested_against(parent)
    if parent.kind == "other" and parent.name in _OPERATORS:
        is_collection = parent.name == "in" and read is not parent.children[0]
        others = [each for each in parent.children if each is not read and not is_collection]
        # `a in "text"` looks for a part of the text.
        return [each for each in others if parent.name != "in" or each.kind != "text"]
    if parent.name == "switch" and read is parent.children[0]:
        return list(_cases(parent))
    if read.role == "argument" and parent.name in ("includes", "has") and parent.receiver:
        return [each for each in values(parent.receiver) if each.kind == "list"]
    if read.role == "argument" and parent.name in _TESTS and read is parent.arguments[0]:
        is_equality = len(parent.arguments) == 2 or any(each.name in ("=", "in") for each in parent.arguments)
        return parent.arguments[1:][-1:] if is_equality else []
    if read.role == "object" and parent.role == "callee" and parent.name in _TESTS - {"where"}:
        return parent.parent.arguments if read.kind == "member" or len(read.arguments) == 1 else []
    return []


def _cases(switch: Node) -> Iterator[Node]:
    if switch.source.language == "python":
        pending = [each for each in switch.children[1:] if each.kind == "other" and not each.name]
        for pattern in pending:
            pending += [each for each in pattern.children if each.kind == "other"]
            yield from (each for each in pattern.children if each.kind in ("text", "constant"))
    else:
        for case in switch.children[-1].children:
            yield from case.children[:1] if case.code.startswith("case") else ()


def _items(other: Node) -> list[Node]:
    lists = [each for each in values(other) if each.kind == "list"]
    return [item for each in lists for item in each.each("item")] or [other]
