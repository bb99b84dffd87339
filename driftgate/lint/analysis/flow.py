"""Follows a value back to the places that it may come from."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Literal, NamedTuple

from driftgate.lint.analysis.functions import argument_for, callers, references, returned, validates
from driftgate.lint.analysis.idioms import (
    DATE_METHODS,
    DEFAULTS,
    DEFERRALS,
    MAPPINGS,
    PICKS,
    RESHAPINGS,
    SELECTIONS,
    VIEWS_OF_HOLDER,
    VISITS,
    added_to,
    is_copy,
    is_lookup,
    put_into,
    state_set_by,
    states_set_through,
)
from driftgate.lint.analysis.memo import children_by_name, memoized
from driftgate.lint.analysis.modules import exported, imported, submodule
from driftgate.lint.analysis.prefilters import WRITTEN_MEMBER
from driftgate.lint.analysis.scopes import SELF, definition, first_alike, owner_of, reaching, variable
from driftgate.lint.source import Node

# Bounds that keep the time linear in the size of a project. A search that meets one says so.
_MOST_CALLS = 8
_MOST_NESTING = 24
_MOST_STEPS = 5000
# Once the searches of a file have used up its allowance, each may still meet this many origins.
_FEW = 50
# What a search follows besides the value itself: nothing, its parts, or all that it is computed from.
Reach = Literal["local", "whole", "parts", "inputs"]


class Origin(NamedTuple):
    """A node that a value passes through on its way to where it was asked about."""

    node: Node
    # The next step on that way.
    towards: "Origin | None" = None
    # The calls that were entered to get here.
    calls: tuple[Node, ...] = ()
    # False once the value is only a part of, or made from, what this node holds.
    is_whole: bool = True

    @property
    def trail(self) -> list[Node]:
        """The nodes from this one to the one that was asked about."""
        nodes: list[Node] = []
        origin: Origin | None = self
        while origin:
            nodes.append(origin.node)
            origin = origin.towards
        return nodes

    def back(self, node: Node, is_whole: bool = True) -> "Origin":
        return Origin(node, self, self.calls, self.is_whole and is_whole)


def origins(node: Node) -> list[Origin]:
    """Every node that the value, or a part of it, may come from, starting with the node itself."""
    return _search(node, "parts")


def inputs(node: Node) -> list[Origin]:
    """The origins of a value, and of whatever it is computed from by any function or operator."""
    return _search(node, "inputs")


def origins_until(node: Node, is_end: Callable[[Node], object]) -> list[Origin]:
    """The origins, without looking behind the nodes that tell the caller enough."""
    return _Search(node).walk(Origin(node), "parts", is_end)


def values(node: Node, is_local: bool = False) -> list[Node]:
    """The nodes that may be this very value: the literal behind a constant, the function behind a name.

    A local search passes only through variables and conditionals, and is much quicker.
    """
    return [origin.node for origin in _search(node, "local" if is_local else "whole")]


def _search(node: Node, reach: Reach) -> list[Origin]:
    memo = node.source.project.memo
    if (found := memo.get((node, reach))) is None:
        is_end = _leads_away if reach == "local" else None
        found = memo[node, reach] = _Search(node).walk(Origin(node), reach, is_end)
    return found


class _Search:
    def __init__(self, asked: Node) -> None:
        self.asked = asked
        self.steps = 0
        self.nesting = 0
        # What each node was found to be. One that is still being worked out is empty, which ends a cycle.
        self.known: dict[object, list[Origin]] = {}
        self.project = asked.source.project

    def walk(
        self, start: Origin, reach: Reach, is_end: Callable[[Node], object] | None = None
    ) -> list[Origin]:
        found, pending, wants_parts = [], [start], reach in ("parts", "inputs")
        seen: set[object] = set()
        while pending and self._has_room(self.steps, _MOST_STEPS):
            origin = pending.pop()
            node, call = origin.node, origin.calls[-1:]
            if (wants_parts or origin.is_whole) and (node, call) not in seen:
                seen.add((node, call))
                found.append(origin)
                self.steps += bool(call) or not self.asked.contains(node)
                if not (is_end and is_end(node)) and (node.kind != "member" or _is_first_read(origin, seen)):
                    most = _FEW if self.project.allowance < 0 else None
                    before = list(islice(self._before(origin, wants_parts), most))
                    if reach == "inputs":
                        before += self._operands(origin, before)
                    pending += before[::-1]
                    self._spend(len(before))
        return found

    def _spend(self, origins: int) -> None:
        self.project.allowance -= origins
        if self.project.allowance < 0:
            self.steps += origins * _MOST_STEPS // _FEW

    def _has_room(self, used: int, bound: int) -> bool:
        if used >= bound:
            self.project.abandoned.add(self.asked)
        return used < bound

    def _same(self, origin: Origin, node: Node | None) -> list[Origin]:
        """What another node is, seen from within the same calls."""
        if node is None or not self._has_room(self.nesting, _MOST_NESTING):
            return []
        key = (start := first_alike(definition(node)), origin.calls, _Search)
        # A search inside another may be cut short by a cycle, so only an outermost one is kept for others.
        known = self.known if self.nesting else self.project.memo
        if (found := self.project.memo.get(key, self.known.get(key))) is None:
            self.known[key] = []
            self.nesting += 1
            found = self.known[key] = known[key] = self.walk(Origin(start, None, origin.calls), "whole")
            self.nesting -= 1
        self._spend(len(found))
        step = origin.back(node)
        return [Origin(each.node, step, each.calls, origin.is_whole) for each in found]

    def _operands(self, origin: Origin, followed: list[Origin]) -> list[Origin]:
        """What a value is computed from. A field that could not be traced is computed from its object."""
        node = origin.node
        if node.kind == "member" or (node.role == "target" and node.parent.kind == "entry"):
            holder = node.receiver or node.parent.parent
            makers = () if followed else self._same(origin, holder)
            return [maker._replace(is_whole=False) for maker in makers if maker.node.kind == "call"]
        operands = node.each("argument", "item", "part") if node.role != "target" else []
        return [origin.back(each, False) for each in (*operands, *filter(None, [node.receiver]))]

    def _before(self, origin: Origin, parts: bool) -> Iterable[Origin]:
        node = origin.node
        if node.role == "target" and node.kind != "member":
            return self._bound(origin)
        match node.kind:
            case "name":
                return self._variable(origin, parts)
            case "member":
                return self._member(origin)
            case "call":
                return self._result(origin)
            case "import":
                return map(origin.back, imported(node))
            case "index":
                return self._part_of(origin, node.receiver)
            case "choice" | "cast" | "assign" | "spread" | "entry" | "declaration" | "attribute":
                return map(origin.back, node.each("then", "else", "option", "value"))
            case "template" | "list" if parts:
                return [origin.back(piece, False) for piece in node.each("part", "item")]
            case "record" if parts:
                return [origin.back(item, False) for item in node.children if item.kind == "spread"]
        return ()

    def _variable(self, origin: Origin, parts: bool) -> Iterator[Origin]:
        node = origin.node
        if node.name in SELF and (owner := owner_of(node)):
            yield origin.back(owner)
            return
        sites = list(reaching(node))
        yield from map(origin.back, sites)
        if not sites:
            yield from map(origin.back, exported(node.source.root, node.name))
        if parts and all(site.kind == "name" for site in sites):
            yield from (origin.back(item, False) for item in added_to(node))

    def _bound(self, origin: Origin) -> Iterator[Origin]:
        """Where a target, or a pattern of targets, gets its value."""
        holder = origin.node.parent
        value = holder.child("value")
        if holder.kind == "loop":
            yield from self._part_of(origin, value)
            return
        if value:
            yield origin.back(value, holder.name != "+=")
        if holder.kind == "parameter":
            yield from self._passed(origin, holder)
        elif holder.kind == "entry":
            yield from self._field(origin, holder.parent, holder.name)
        elif holder.kind == "spread" and holder.parent.role == "target":
            yield origin.back(holder.parent, False)
        elif holder.kind == "list":
            yield from self._unpacked(origin, holder)

    def _passed(self, origin: Origin, parameter: Node) -> Iterator[Origin]:
        function = parameter.parent
        if function.role == "argument" and function.parent.name in VISITS:
            yield from self._visited(origin, parameter, function.parent)
        elif function.role == "argument" and (state := state_set_by(function.parent)):
            yield origin.back(state)
        elif not validates(parameter):
            for use in () if origin.calls else references(function):
                if use.role == "argument" and use.parent.name in VISITS:
                    yield from self._visited(origin, parameter, use.parent)
                elif (
                    use.role == "part" and use.name[:1].isupper() and parameter is function.child("parameter")
                ):
                    yield origin.back(use.parent)  # A JSX element, whose attributes are the props.
            for call in origin.calls[-1:] or callers(function):
                entered = not origin.calls or any(function is found for found in self._callees(origin, call))
                if entered and (argument := argument_for(parameter, call)):
                    yield Origin(argument, origin, origin.calls[:-1], origin.is_whole)

    def _visited(self, origin: Origin, parameter: Node, visit: Node) -> Iterator[Origin]:
        if parameter.parent.children.index(parameter) == (visit.name == "reduce") or visit.name == "sort":
            yield from self._part_of(origin, visit.receiver)

    def _callees(self, origin: Origin, call: Node) -> list[Node]:
        return [
            found.node for found in self._same(origin._replace(calls=origin.calls[:-1]), call.child("callee"))
        ]

    def _unpacked(self, origin: Origin, pattern: Node) -> Iterator[Origin]:
        position = pattern.children.index(origin.node)
        site = pattern.parent
        pairs = site.child("value") if site.kind == "loop" else None
        if site.kind == "parameter" and site.parent.role == "argument":
            pairs = site.parent.parent.receiver
        if pairs and pairs.name in ("entries", "items", "enumerate"):
            yield from self._part_of(origin, [*pairs.arguments, pairs.receiver][0]) if position else ()
            return
        for whole in (wholes := self._same(origin, pattern)):
            node = whole.node
            if node.kind == "list" and node.role != "target":
                items = node.each("item")
                yield from map(whole.back, items if node.name else items[position : position + 1])
            elif node.kind == "call" and node.name == "useState" and position == 0:
                yield whole
                for state in (*node.arguments, *states_set_through(pattern)):
                    yield from map(whole.back, returned(state) if state.kind == "function" else [state])
            elif node.kind == "call" and (node.name in RESHAPINGS or (whole is wholes[-1] and not position)):
                yield whole._replace(is_whole=False)

    def _member(self, origin: Origin) -> Iterator[Origin]:
        node = origin.node
        if node.role == "target":
            yield from self._bound(origin)
            return
        holder = node.receiver
        yield from self._field(origin, holder, node.name)
        if holder and node.name in VIEWS_OF_HOLDER and holder.name not in SELF:
            yield origin.back(holder)
        for member in _member_writes(holder, node.name) if holder and holder.kind == "name" else ():
            if member.role == "target":
                yield origin.back(member)
            yield from (origin.back(item, False) for item in put_into(member))

    def _field(self, origin: Origin, holder: Node | None, name: str) -> Iterator[Origin]:
        """Where an object gets a field. Each object is read once, although it may be a copy of itself."""
        pending, seen = self._same(origin, holder), set[object]()
        for whole in pending:
            node, bases = whole.node, []
            if (node, whole.calls) in seen:
                continue
            seen.add((node, whole.calls))
            if node.kind == "module":
                yield from map(whole.back, exported(node, name) or submodule(node, name))
            elif node.kind == "call" and node.name[:1].isupper():
                bases = node.each("callee")
                yield from map(whole.back, filter(None, [node.entry(name)]))
            elif node.kind == "other":
                yield from (
                    whole.back(each)
                    for each in node.children
                    if (each.kind, each.name) == ("attribute", name)
                )
            elif node.kind in ("record", "class") and node.role != "target":
                own = [
                    item
                    for item in children_by_name(node).get(name, ())
                    if item.role in ("item", "statement")
                ]
                yield from map(whole.back, own)
                if not own:
                    bases = _bases(node)
            for base in map(definition, bases):
                if (base, whole.calls, "base") not in seen:
                    seen.add((base, whole.calls, "base"))
                    pending += self._same(whole, base)

    def _part_of(self, origin: Origin, collection: Node | None) -> Iterator[Origin]:
        """An item of a collection: one of those that are known, or something made from the collection."""
        for whole in self._same(origin, collection):
            node = whole.node
            if node.kind == "list" and node.role != "target":
                yield from (whole.back(item) for item in node.each("item") if item.kind != "spread")
            elif node.kind == "name":
                yield from map(whole.back, added_to(node))
        if collection:
            yield origin.back(collection, False)

    def _result(self, origin: Origin) -> Iterator[Origin]:
        call = origin.node
        name, receiver, arguments = call.name, call.receiver, call.arguments
        path = call.path
        takes_function = arguments and arguments[0].kind == "function"
        if takes_function and ((is_whole := bool(DEFERRALS.fullmatch(name))) or name in MAPPINGS):
            yield from (origin.back(result, is_whole) for result in returned(arguments[0]))
        elif path == ["JSON", "parse"] and arguments:
            yield from self._parsed(origin, arguments[0])
        elif path in (["Object", "values"], ["Promise", "all"]) or (receiver and name in DEFAULTS):
            yield from map(origin.back, arguments)
        elif receiver and name in SELECTIONS and not (name == "copy" and arguments):
            yield origin.back(receiver)
        elif receiver and name in PICKS:
            yield from self._part_of(origin, receiver)
        elif path in (["re", "sub"], ["max"], ["min"]):
            yield from (origin.back(given, False) for given in (arguments[2:3] if receiver else arguments))
        elif receiver and name in RESHAPINGS:
            added = arguments if name in ("concat", "join") else []
            yield from (origin.back(piece, False) for piece in (receiver, *added))
        elif is_copy(call):
            yield from map(origin.back, arguments if name == "assign" else arguments[:1])
        elif call.parent.kind == "declaration" and (
            defaults := list(filter(None, map(call.entry, DEFAULTS)))
        ):
            for default in defaults:
                yield origin.back(default)
                yield from self._returned_by(origin, default)
        elif name not in DATE_METHODS:
            yield from self._part_of(origin, receiver) if is_lookup(call) else ()
            yield from self._returned_by(origin, call.child("callee"))

    def _parsed(self, origin: Origin, json: Node) -> Iterator[Origin]:
        """Text that is parsed gives back what was serialized, or what the browser's storage holds."""
        for text in self._same(origin, json):
            if text.node.name == "stringify":
                yield from map(text.back, text.node.arguments[:1])
            elif text.node.name == "getItem":
                yield text

    def _returned_by(self, origin: Origin, callee: Node | None) -> Iterator[Origin]:
        if origin.node not in origin.calls and self._has_room(len(origin.calls), _MOST_CALLS):
            for found in self._same(origin, callee):
                for result in returned(found.node) if found.node.kind == "function" else ():
                    yield Origin(result, origin, (*origin.calls, origin.node), origin.is_whole)


@memoized
def _bases(whole: Node) -> list[Node]:
    """What a literal or a class takes further fields from."""
    return [item for item in whole.children if item.kind == "spread" or item.role == "type"]


def _is_first_read(origin: Origin, seen: set[object]) -> bool:
    """Of the reads of a field that have the same origins, only one is followed."""
    key = (first_alike(origin.node), origin.calls[-1:], _is_first_read)
    is_first = key not in seen
    seen.add(key)
    return is_first


def _member_writes(holder: Node, name: str) -> list[Node]:
    """The members of a variable, or of `this`, that may be assigned or appended to under one name."""
    scope = (holder.name in SELF and owner_of(holder)) or variable(holder).scope
    memo, key = holder.source.project.memo, (scope, holder.name, name)
    if (found := memo.get(key)) is None:
        members = (
            each.parent for each in holder.source.mentions(name, scope, WRITTEN_MEMBER) if each.kind == "key"
        )
        found = memo[key] = [
            member
            for member in members
            if (other := member.receiver)
            and other.name == holder.name
            and (holder.name in SELF or variable(other) is variable(holder))
        ]
    return found


def _leads_away(node: Node) -> bool:
    return node.kind in ("member", "index", "call", "import") or (
        node.role == "target" and node.parent.kind != "assign"
    )
