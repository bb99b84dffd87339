"""Follows an object forward, through the expressions that come to hold it."""

from collections.abc import Iterator

import msgspec
from msgspec.structs import replace

from driftgate.lint.analysis.functions import callers, label
from driftgate.lint.analysis.idioms import (
    MAPPINGS,
    PICKS,
    SELECTIONS,
    VISITS,
    is_copy,
    is_lookup,
    put_into,
    state_set_by,
)
from driftgate.lint.analysis.prefilters import APPENDS
from driftgate.lint.analysis.scopes import SELF, variable
from driftgate.lint.analysis.types import (
    Type,
    annotations,
    member_types,
    parameters_for,
    stated_types,
    store_state,
    types_of,
)
from driftgate.lint.names import vocabulary
from driftgate.lint.source import Node

SERIALIZERS = vocabulary("stringify dumps dump")
_MERGES = vocabulary("assign update replace _replace model_copy evolve")
_MOST_STEPS = 3000
_MOST_CALLS = 2


class Use(msgspec.Struct, frozen=True):
    """An expression that holds the object."""

    node: Node
    # The keys under which it sits in there, from the outside in.
    path: tuple[str, ...] = ()
    # How many functions it has been passed into on the way.
    calls: int = 0
    # Whether the expression is a list or a map, with the object among its items.
    is_item: bool = False

    @property
    def call(self) -> Node | None:
        """The call that it is an argument of."""
        return self.node.parent if self.node.role == "argument" else None

    @property
    def names(self) -> list[str]:
        """What this expression is called where it goes: a variable, a key, a list or a function's result."""
        parent, call = self.node.parent, self.call
        if call:
            kept_in = call.receiver if call.name in APPENDS else state_set_by(call)
            return [kept_in.name] if kept_in else []
        if self.node.role != "value":
            return []
        if parent.kind == "return":
            return [label(each) for each in filter(None, [parent.enclosing("function")])]
        return [each.name for each in parent.each("target") or [parent] if each.name]

    @property
    def merged_with(self) -> Node | None:
        """The `a` of `Object.assign(a, {...})`, `replace(a, k=v)` and Python's `a.update({...})`."""
        call = self.call
        if call is None or call.name not in _MERGES or self.node.kind != "record" or self.path[1:]:
            return None
        first = call.arguments[0]
        if first is not self.node:
            return first if call.name != "update" else None
        return call.receiver if call.source.language == "python" else None

    def expected_types(self) -> list[Type]:
        """What is declared of the object by the place where it stands."""
        found = _expected_of(self.node)
        for key in self.path:
            found = member_types(found, key)
        return found


def uses(node: Node) -> list[Use]:
    """Where a literal or a variable goes. It is not followed into a component's state."""
    is_variable = node.kind == "name" and node.name not in SELF
    memo, key = node.source.project.memo, (variable(node) if is_variable else node, uses)
    if (found := memo.get(key)) is None:
        found = memo[key] = [Use(each) for each in _reads(node)] if is_variable else [Use(node)]
        seen = {use.node for use in found}
        for use in found:
            if len(found) > _MOST_STEPS:
                node.source.project.abandoned.add(node)
                break
            for after in _next(use):
                if after.node not in seen:
                    seen.add(after.node)
                    found.append(after)
    return found


def _reads(name: Node | None) -> list[Node]:
    return (
        [use for use in variable(name).uses() if use.role != "target"] if name and name.kind == "name" else []
    )


def _next(use: Use) -> Iterator[Use]:
    node, parent = use.node, use.node.parent
    holders: list[Node] = []
    is_item = use.is_item
    if collection := _collection_given(node):
        holders, is_item = _reads(collection), True
    elif use.call:
        yield from _through_call(use, use.call)
    elif is_item and (node.role == "object" or parent.kind == "loop"):
        yield from _out_of_collection(use)
    elif parent.kind == "entry" and node.role == "value":
        yield replace(use, node=parent.parent, path=(parent.name, *use.path), is_item=False)
    elif parent.kind == "assign" and node.role == "value":
        holders = [each for target in parent.each("target") for each in _reads(target)]
    elif parent.kind == "return" and (function := parent.enclosing("function")) and not use.calls:
        holders = callers(function)
        if function.role == "argument" and not label(function):
            holders.append(function.parent if function.parent.name in MAPPINGS else function)
            is_item |= function.parent.name in ("map", "flatMap")
    elif parent.kind in ("cast", "choice", "spread", "list", "record") and node.role not in (
        "test",
        "target",
    ):
        holders, is_item = [parent], is_item or parent.kind == "list"
    yield from (replace(use, node=each, is_item=is_item) for each in holders)


def _collection_given(item: Node) -> Node | None:
    """The `a` of `a.push(item)`, `a.set(key, item)` and `a[key] = item`."""
    step = (
        item.parent
        if item.role == "argument"
        else item.parent.child("target")
        if item.role == "value"
        else None
    )
    collection = step.receiver if step else None
    return collection if collection and collection.kind == "name" and item in put_into(collection) else None


def _out_of_collection(use: Use) -> Iterator[Use]:
    step = use.node.parent
    call = step.parent if step.role == "callee" else None
    items = _reads(step.child("target")) if step.kind == "loop" else []
    if (step.kind == "index" and step.role != "target") or (call and (call.name in PICKS or is_lookup(call))):
        items.append(call or step)
    if call and call.name in SELECTIONS:
        yield replace(use, node=call)
    if call and call.name in VISITS and call.name != "reduce":
        visitors = (each for argument in call.arguments[:1] for each in argument.each("parameter")[:1])
        items += [each for parameter in visitors for each in _reads(parameter.child("target"))]
    yield from (replace(use, node=each, is_item=False) for each in items)


def _through_call(use: Use, call: Node) -> Iterator[Use]:
    if (
        call.name in SERIALIZERS
        or is_copy(call)
        or (call.name[:1].isupper() and use.node is call.arguments[0])
    ):
        yield replace(use, node=call)
    elif use.calls < _MOST_CALLS and call.name not in APPENDS:
        for parameter in parameters_for(use.node):
            # A declared type says all that the function's body could.
            for each in () if annotations(parameter) else _reads(parameter.child("target")):
                yield replace(use, node=each, calls=use.calls + 1)
    yield from (replace(use, node=each) for each in _reads(use.merged_with))


def _expected_of(node: Node) -> list[Type]:
    parent = node.parent
    if node.role == "argument":
        if parent.name[:1].isupper() or parent.name == "useState":
            return stated_types(parent) if node is parent.arguments[0] or node.name == "keywords" else []
        if kept_in := state_set_by(parent):
            return types_of(kept_in)
        declared = [each for parameter in parameters_for(node) for each in annotations(parameter)]
        declared = declared or store_state(parent)
        is_appended = parent.name in ("push", "unshift", "append")
        return declared or (types_of(parent.receiver) if is_appended and parent.receiver else [])
    if node.role != "value":
        return []
    if parent.kind == "return":
        return annotations(parent.enclosing("function") or parent)
    if parent.kind == "assign" and parent.name != "declare" and not parent.child("type"):
        return [each for target in parent.each("target") for each in _of_target(target)]
    return annotations(parent) if parent.kind != "entry" else []


def _of_target(target: Node) -> list[Type]:
    if target.kind == "name":
        return [each for site in variable(target).declarations for each in stated_types(site)]
    return types_of(target.receiver) if target.kind == "index" and target.receiver else stated_types(target)
