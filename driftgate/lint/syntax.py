"""The language-neutral syntax tree.

A front end lowers one native node at a time, and only when it is visited, so the cost of a file follows the
number of places that rules ask about rather than its length.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import msgspec

if TYPE_CHECKING:
    from driftgate.lint.source import Source

# docs/lint-rules.md gives the name and the children of each kind.
Kind = Literal[
    "module", "block", "group", "branch", "loop", "function", "parameter", "class", "declaration", "import",
    "assign", "return", "delete", "name", "key", "member", "index", "call", "record", "entry", "spread",
    "list", "text", "template", "constant", "choice", "cast", "attribute", "other",
]  # fmt: skip
Role = Literal[
    "statement", "test", "then", "else", "option", "body", "parameter", "target", "type", "value", "module",
    "object", "key", "callee", "argument", "item", "part",
]  # fmt: skip
# A role, and a native node or a Form.
Part = tuple[Role, Any]
# Beyond this, looking up from each node would take quadratic time. Such a file is reported.
_DEEPEST = 1000
_START = attrgetter("start")


class Form(msgspec.Struct, gc=False):
    """What a front end makes of one native node. Offsets count UTF-8 bytes."""

    kind: Kind
    start: int
    end: int
    name: str = ""
    # Gone through once at most, so a generator can put off the work until the children are asked for.
    parts: Iterable[Part] = ()


class Flaw(NamedTuple):
    """A place that a parser could not make sense of."""

    offset: int
    cause: str
    is_fatal: bool


class Parsed(NamedTuple):
    root: Form
    lower: Callable[[Any], Form]
    flaw: Flaw | None = None


class Node:
    """One construct: its `kind`, its `name` or text, and its `role` in its `parent`."""

    __slots__ = ("_children", "_parts", "depth", "end", "kind", "name", "parent", "role", "source", "start")

    def __init__(self, form: Form, role: Role, parent: "Node | None", source: "Source") -> None:
        self.kind = form.kind
        self.start = form.start
        self.end = form.end
        self.name = form.name
        self._parts = form.parts
        self.role = role
        # The module is its own parent, which spares every reader a test for None.
        self.parent: Node = parent or self
        self.depth: int = parent.depth + 1 if parent else 0
        self.source = source
        self._children: list[Node] | None = None

    @property
    def children(self) -> list["Node"]:
        if self._children is None:
            if self.depth > _DEEPEST:
                raise RecursionError
            source, lower = self.source, self.source.lower
            self._children = [
                Node(part if type(part) is Form else lower(part), role, self, source)
                for role, part in self._parts
                if part is not None
            ]
        return self._children

    def child(self, role: Role) -> "Node | None":
        for child in self._children or self.children:
            if child.role == role:
                return child
        return None

    def each(self, *roles: Role) -> list["Node"]:
        return [child for child in self.children if child.role in roles]

    def ancestors(self) -> Iterator["Node"]:
        node = self
        while node.parent is not node:
            node = node.parent
            yield node

    def enclosing(self, kind: Kind) -> "Node | None":
        node = self
        while node.parent is not node:
            node = node.parent
            if node.kind == kind:
                return node
        return None

    def contains(self, other: "Node") -> bool:
        return self.source is other.source and self.start <= other.start and other.end <= self.end

    def innermost(self, offset: int) -> "Node":
        node = self
        while True:
            children = node._children or node.children
            if len(children) > 12:
                after = bisect_right(children, offset, key=_START)
                children = children[max(after - 2, 0) : after]
            for child in children:
                if child.start <= offset < child.end:
                    node = child
                    break
            else:
                return node

    def dismantle(self) -> None:
        """Breaks the tree's cycles, so that it is freed at once and the collector need not search it."""
        nodes = [self]
        for node in nodes:
            nodes += node._children or ()
            del node.parent, node._parts

    @property
    def code(self) -> str:
        return self.source.data[self.start : self.end].decode()

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def token(self) -> "Node":
        """The word that names this node: the `b` of `a.b()`."""
        node = self.child("callee") or self
        return node.child("key") or node

    @property
    def receiver(self) -> "Node | None":
        """The `a` of `a.b` and of `a.b()`."""
        return (self.child("callee") or self).child("object")

    @property
    def arguments(self) -> list["Node"]:
        """A call's arguments. Keyword arguments come last, as one record."""
        return self.each("argument")

    @property
    def path(self) -> list[str]:
        """The names along a chain: `a.b().c` gives a, b, c."""
        names: list[str] = []
        node: Node | None = self
        while node:
            if node.kind in ("name", "member", "call"):
                names.append(node.name)
            node = node.child("value") if node.kind == "cast" else node.receiver
        return names[::-1]

    def entry(self, name: str) -> "Node | None":
        """The value under a key of a record, or of a call's keyword arguments."""
        for record in self.arguments if self.kind == "call" else [self]:
            for entry in record.children:
                if entry.kind == "entry" and entry.name == name:
                    return entry.child("value")
        return None

    def pieces(self) -> list["Node"]:
        """The texts and expressions that a template or a concatenation joins, in order."""
        pieces, pending = [], [self]
        while pending:
            node = pending.pop()
            if node.kind == "template":
                pending += reversed(node.children)
            else:
                pieces.append(node)
        return pieces

    def __repr__(self) -> str:
        return f"<{self.role} {self.kind} {self.name!r}>"
