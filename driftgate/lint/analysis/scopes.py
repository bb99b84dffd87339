"""Which variable a name means, and which assignments can reach it."""

import re
from bisect import bisect
from collections.abc import Iterator
from functools import cached_property

from driftgate.lint.analysis.memo import memoized
from driftgate.lint.analysis.prefilters import ASSIGNED, DECLARED
from driftgate.lint.source import Node

SELF = ("this", "self", "cls")
_SCOPES = {"python": ("module", "function"), "typescript": ("module", "function", "block", "loop")}
# What a scope's declarations may be nested in.
_TRANSPARENT = {"python": ("group", "block", "branch", "loop"), "typescript": ("group",)}
# Of a variable that is assigned without end, only so many assignments on each side of a read are weighed.
_MOST_SITES = 150


class Variable:
    def __init__(self, name: str, scope: Node) -> None:
        self.name = name
        self.scope = scope
        # Functions, classes, imports, and names in the role of a target. A global has none.
        self.declarations: list[Node] = []
        self._uses: dict[re.Pattern[bytes] | None, list[Node]] = {}

    def uses(self, context: re.Pattern[bytes] | None = None) -> list[Node]:
        if context not in self._uses:
            self._uses[context] = list(self._find_uses(context))
        return self._uses[context]

    @cached_property
    def _offsets(self) -> list[int]:
        return self.scope.source.offsets(self.name, self.scope)

    def _find_uses(self, context: re.Pattern[bytes] | None) -> Iterator[Node]:
        source, hidden_until = self.scope.source, 0
        for offset in self._offsets:
            if offset >= hidden_until and (not context or context.match(source.data, offset)):
                node = self.scope.innermost(offset)
                if node.kind == "name" and node.name == self.name:
                    if (meant := variable(node)) is self:
                        yield node
                    else:
                        # The rest of a scope that has its own variable of this name needs no visit.
                        hidden_until = meant.scope.end if meant.scope.depth > self.scope.depth else 0

    @cached_property
    def members(self) -> set[str]:
        return member_names(self.uses())

    @cached_property
    def definitions(self) -> list[Node]:
        """The declarations and the later assignments, in the order of the file."""
        if self.declarations and all(map(_is_final, self.declarations)):
            return self.declarations
        assigned = [node for node in self.uses(ASSIGNED) if node.role == "target"]
        return sorted(dict.fromkeys(self.declarations + assigned), key=lambda node: node.start)


def _is_final(declaration: Node) -> bool:
    return declaration.kind != "name" or binder(declaration).parent.name == "const"


def member_names(holders: list[Node]) -> set[str]:
    """The fields that are read from, or written to, these uses of an object."""
    members = (each.parent for each in holders if each.role == "object")
    return {member.name for member in members if member.kind == "member" and member.role != "callee"}


def variable(node: Node, name: str | None = None) -> Variable:
    """What a name means at a node; by default the node's own name."""
    name, kinds = name or node.name, _SCOPES[node.source.language]
    scope, known = node, node.source.scopes
    while scope.parent is not scope:
        scope = scope.parent
        if scope.kind in kinds or scope.name == "comprehension":
            variables = known[scope] if scope in known else declared(scope)
            if name in variables:
                return variables[name]
    return declared(scope).setdefault(name, Variable(name, scope))


def declared(scope: Node) -> dict[str, Variable]:
    if (variables := scope.source.scopes.get(scope)) is None:
        variables = scope.source.scopes[scope] = {}
        for node in _declarations(scope):
            if node.name not in variables:
                variables[node.name] = Variable(node.name, scope)
            variables[node.name].declarations.append(node)
    return variables


def _declarations(scope: Node) -> Iterator[Node]:
    language = scope.source.language
    pending = scope.children[::-1]
    if scope.kind in ("function", "module"):
        pending += _hoisted(scope)
    while pending:
        node = pending.pop()
        if node.kind in ("function", "class", "import"):
            if node.name and node.role == "statement":
                yield node
        elif node.kind == "name":
            if node.role == "target":
                yield node
        elif node.kind in _TRANSPARENT[language] and node.name != "var":
            pending += reversed(node.children)
        elif (
            node.role == "target"
            or node.kind == "parameter"
            or (node.kind == "assign" and (node.name == "declare" or language == "python"))
        ):
            pending += node.each("target")


def _hoisted(scope: Node) -> list[Node]:
    """JavaScript's `var` declares in the function, whatever block it stands in."""
    if scope.source.language == "python" or b"var" not in scope.source.words:
        return []
    hoisted = []
    for offset in scope.source.offsets("var", scope):
        if (
            DECLARED.match(scope.source.data, offset)
            and (node := scope.innermost(offset, "function")).name == "var"
        ):
            hoisted += node.children
    return hoisted


def binder(target: Node) -> Node:
    """The assignment, parameter or loop that gives a target its value."""
    while target.role == "target":
        target = target.parent
    return target


def reaching(use: Node) -> Iterator[Node]:
    """The definitions whose value a name may hold where it is read."""
    function, sites = use.enclosing("function"), variable(use).definitions
    if len(sites) > 2 * _MOST_SITES:
        use.source.project.abandoned.add(use)
        nearest = bisect(sites, use.start, key=lambda site: site.start)
        sites = sites[max(nearest - _MOST_SITES, 0) : nearest + _MOST_SITES]
    for site in reversed(sites):
        statement = binder(site)
        if statement.kind != "assign" or statement.enclosing("function") is not function:
            yield site
        elif statement.end > use.start:
            if (loop := statement.enclosing("loop")) and loop.contains(use):
                yield site
        elif not _cannot_precede(statement, use):
            yield site
            if statement.name in ("=", "declare") and _always_precedes(statement, use):
                return


def _always_precedes(statement: Node, use: Node) -> bool:
    while statement.parent.kind == "group":
        statement = statement.parent
    return statement.role == "statement" and statement.parent.contains(use)


def _cannot_precede(statement: Node, use: Node) -> bool:
    """Whether the assignment is on a path that returns first, or in the other arm of a branch."""
    node = statement
    while not node.parent.contains(use):
        node = node.parent
        if node.kind == "block" and node.children[-1].kind == "return" and node.children[-1].name != "yield":
            return True
    other_arm = node.parent.child("else") if node.role == "then" else None
    return other_arm is not None and other_arm.contains(use) and not node.enclosing("loop")


def definition(node: Node) -> Node:
    """The one place that gives a variable its value, so that all its uses and spreads share one search."""
    name = node.child("value") if node.kind == "spread" else node
    sites = variable(name).definitions if name and name.kind == "name" and name.name not in SELF else []
    return sites[0] if len(sites) == 1 else node


@memoized
def first_alike(node: Node) -> Node:
    """The first read that was met of those with the same origins, so that all of them share one search."""
    root, members = node, []
    while root.kind == "member" and root.role != "target" and (holder := root.receiver):
        members.append(root.name)
        root = holder
    meant: tuple[object, ...] = (root,)
    if root.kind == "name" and root.role != "target":
        owner = root.name in SELF and owner_of(root)
        meant = (owner, root.name) if owner else (variable(root), *reaching(root))
    first: Node = node.source.project.memo.setdefault((meant, *members, first_alike), node)
    return first


def owner_of(this: Node) -> Node | None:
    """The class or the object literal whose method a `this` or a `self` stands in."""
    for node in this.ancestors():
        if node.kind == "class":
            return node
        if node.kind == "function" and node.parent.kind == "record":
            return node.parent
    return None
