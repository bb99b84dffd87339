"""What the code around an object tells about it: its keys, names and types, and where it goes."""

from collections.abc import Iterator
from functools import cached_property

from driftgate.lint.analysis.flow import Origin
from driftgate.lint.analysis.idioms import is_copy
from driftgate.lint.analysis.scopes import SELF, member_names, variable
from driftgate.lint.analysis.types import CONTENTS, Type, lineage, stated_types
from driftgate.lint.analysis.uses import Use, uses
from driftgate.lint.names import camel
from driftgate.lint.source import Node


class Shape:
    """Evidence about one object, each kind gathered when it is first asked for."""

    def __init__(self, node: Node) -> None:
        self.node = node

    @cached_property
    def uses(self) -> list[Use]:
        return uses(self.node) if self.node.role != "target" else []

    @cached_property
    def origins(self) -> list[Origin]:
        """What it is, is a copy of, or is merged into."""
        found = lineage(self.node)
        for use in self.uses if self.node.kind == "record" else ():
            is_spread = use.node.kind == "record" and use.node is not self.node and not use.path
            if other := use.node if is_spread else use.merged_with:
                found = found + lineage(other)
        return found

    @cached_property
    def declared_types(self) -> list[Type]:
        """The types of what it comes from."""
        found = [each for origin in self.origins for each in stated_types(origin.node)]
        return [each for each in found if not each.is_bound] or found

    @cached_property
    def expected_types(self) -> list[Type]:
        """The types of the places where it goes."""
        return self.own_types + [each for use in self.uses for each in use.expected_types()]

    @property
    def own_types(self) -> list[Type]:
        """What a variable is declared as."""
        sites = variable(self.node).declarations if self.node.kind == "name" else []
        return [each for site in sites if site.parent.kind == "assign" for each in stated_types(site)]

    @cached_property
    def types(self) -> dict[str, str | None]:
        """Each type and the module that it is imported from: "" if declared here, None if built in."""
        found = (base for each in self.declared_types + self.expected_types for base in each.with_bases())
        return {each.name: each.module for each in found if each.name}

    @cached_property
    def keys(self) -> set[str]:
        """In camelCase: from its literal, its declared type, and the fields that code reads or writes."""
        names = [name for each in self.declared_types for name in declared_keys(each)]
        for node in (origin.node for origin in self.origins):
            if node.kind == "record":
                names += [key_name(item) for item in node.children if item.kind == "entry"]
            elif node.kind == "name" and (node.role == "target" or node is self.node):
                names += variable(node).members if node.name not in SELF else ()
        return {camel(name) for name in names if name}

    @cached_property
    def inner_keys(self) -> set[str]:
        """The `b` of each `x.a.b`, where this is the variable `x`."""
        reads = variable(self.node).uses() if self.node.kind == "name" and self.node.name not in SELF else []
        return set(map(camel, member_names([each.parent for each in reads if each.role == "object"])))

    @cached_property
    def is_complete(self) -> bool:
        """Whether a literal or a declaration shows all the keys that it has."""
        records = [each.node for each in self.origins if is_literal(each.node)]
        has_spread = any(item.kind == "spread" for record in records for item in record.children)
        return any(each.definition for each in self.declared_types) or (bool(records) and not has_spread)

    @cached_property
    def names(self) -> set[str]:
        """The variables, keys and collections that hold it, and the functions that return it."""
        found = {
            each.node.name for each in self.origins if each.node.kind in ("name", "member") and not each.calls
        }
        found |= {each.node.parent.name for each in self.origins if each.node.parent.kind == "entry"}
        if self.node.kind == "record":
            found |= {name for use in self.uses if not use.path and not use.calls for name in use.names}
        return found - {"", *SELF}

    @cached_property
    def within(self) -> set[str]:
        """The keys and names of the objects that it is nested in."""
        found = {name for use in self.uses if use.path for name in (*use.path, *use.names)}
        for use in self.uses:
            found.update(name for target in use.node.parent.each("target") for name in target.path[:-1])
        return found | set(self.node.path[:-1])

    @cached_property
    def made_by(self) -> list[Node]:
        """The calls that it comes from."""
        return [each.node for each in self.origins if each.node.kind == "call" and not each.calls]

    @cached_property
    def unwrapped_from(self) -> list[Node]:
        """The calls whose result holds it under a key such as `data` or `rows`."""
        nodes = (each.node for each in self.origins if not each.calls)
        parts = (
            each.parent if each.role == "target" and each.parent.kind == "entry" else each for each in nodes
        )
        wrappers = (
            each.receiver or each.parent
            for each in parts
            if each.kind in ("member", "entry") and each.name in CONTENTS
        )
        return [each.node for wrapper in wrappers for each in lineage(wrapper) if each.node.kind == "call"]

    @cached_property
    def passed_to(self) -> list[Node]:
        return [use.call for use in self.uses if use.call and not use.path and not is_copy(use.call)]

    @cached_property
    def carried_to(self) -> list[Node]:
        """The calls that it reaches inside something else."""
        return [use.call for use in self.uses if use.call and use.path and not is_copy(use.call)]


def shape(node: Node) -> Shape:
    """Describes an expression, a pattern or a class."""
    is_variable = node.kind == "name" and node.name not in SELF
    # Most uses of a variable have the same definition, and so the same shape.
    key = (variable(node) if is_variable and len(variable(node).definitions) < 2 else node, Shape)
    memo = node.source.project.memo
    if (found := memo.get(key)) is None:
        found = memo[key] = Shape(node)
    return found


def key_name(entry: Node) -> str:
    """In camelCase, and without the lookup that Django appends, as in `total__gt`."""
    return camel(entry.name.partition("__")[0] or entry.name)


def is_literal(node: Node) -> bool:
    """Whether it makes an object, which a pattern does not."""
    return node.kind == "record" and node.role != "target" and node.child("target") is None


def declared_keys(declared: Type) -> Iterator[str]:
    for member in declared.members():
        if member.kind == "declaration":
            yield member.name
        elif member.name in ("__init__", "constructor"):
            yield from member_names([use for word in SELF for use in member.source.mentions(word, member)])
