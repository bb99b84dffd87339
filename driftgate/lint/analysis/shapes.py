"""What the code around an object tells about it: its keys, names and types, and where it goes."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from driftgate.lint.analysis.flow import COPIES, MAPPINGS, SELF, origins, values
from driftgate.lint.analysis.functions import argument_for, callers, label, parameters
from driftgate.lint.analysis.prefilters import APPENDS
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.names import camel, vocabulary
from driftgate.lint.source import Node

_SERIALIZERS = vocabulary("stringify dumps dump")
_MERGES = vocabulary("assign update replace _replace model_copy evolve")
_CONTAINERS = vocabulary(
    "Partial Required Readonly Pick Omit Array ReadonlyArray Promise Record Map Set NonNullable Optional "
    "Union List Dict Any Mapping MutableMapping Sequence Iterable Iterator Annotated TypedDict BaseModel "
    "Model Base"
)
_MOST_STEPS = 300


@dataclass
class Shape:
    """Evidence about one object. Keys are in camelCase; the rest is as written."""

    # From its literal, its declared type, and the fields that code reads from it or writes to it.
    keys: set[str] = field(default_factory=set)
    # Whether a literal or a declaration shows all the keys that it has.
    is_complete: bool = False
    # The variables, keys and collections that hold it, and the functions that return it.
    names: set[str] = field(default_factory=set)
    # Each type and the module that it is imported from: "" if declared here, None if built in.
    types: dict[str, str | None] = field(default_factory=dict)
    # The keys and names of the objects that it is nested in.
    within: set[str] = field(default_factory=set)
    # The calls that it comes from, that it is passed to, and that it reaches inside something else.
    made_by: list[Node] = field(default_factory=list)
    passed_to: list[Node] = field(default_factory=list)
    carried_to: list[Node] = field(default_factory=list)


def shape(node: Node) -> Shape:
    """Describes an expression, a pattern or a class."""
    is_variable = node.kind == "name" and node.name not in SELF
    # Most uses of a variable have the same definition, and so the same shape.
    key = ("shape", variable(node) if is_variable and len(variable(node).definitions) < 2 else node)
    memo = node.source.project.memo
    if key not in memo:
        memo[key] = _Survey(node).shape
    found: Shape = memo[key]
    return found


class _Survey:
    def __init__(self, node: Node) -> None:
        self.shape = Shape()
        self.seen: set[Node] = set()
        self._look_back(node)
        if node.kind == "name" and node.name not in SELF:
            self._look_ahead(variable(node).uses())
        elif node.kind == "record" and node.role != "target":
            self._look_ahead([node])
        elif node.kind == "member" and (holder := node.receiver):
            self.shape.within.update(holder.path)

    def _look_back(self, start: Node) -> None:
        has_literal = has_spread = False
        for origin in origins(start):
            node = origin.node
            if node.kind == "record":
                self._add_keys(node)
                has_literal |= node.role != "target"
                has_spread |= any(item.kind == "spread" for item in node.children)
            elif node.kind == "class":
                self._add_class(node)
            elif node.kind == "call" and not origin.calls:
                self._add_maker(node)
            elif node.kind in ("name", "member") and not origin.calls and node.name not in SELF:
                self.shape.names.add(node.name)
                if node.kind == "name" and node.role == "target":
                    self._add_accessed(variable(node).uses())
            self._add_types(node.parent if node.role == "target" else node)
        self.shape.is_complete |= has_literal and not has_spread

    def _add_maker(self, call: Node) -> None:
        self.shape.made_by.append(call)
        if callee := call.child("callee"):
            if call.name[:1].isupper():
                self._add_type(callee)
            for function in values(callee):
                if function.kind == "function":
                    self._add_types(function)

    def _add_keys(self, holder: Node) -> None:
        self.shape.keys.update(
            camel(item.name.partition("__")[0] or item.name)
            for item in holder.children
            if item.kind in ("entry", "declaration") and item.name
        )

    def _add_accessed(self, uses: list[Node]) -> None:
        for use in uses:
            if use.role == "object" and use.parent.kind == "member" and use.parent.role != "callee":
                self.shape.keys.add(camel(use.parent.name))

    def _add_class(self, node: Node) -> None:
        if node in self.seen:
            return
        self.seen.add(node)
        self._add_keys(node)
        self.shape.is_complete = True
        if node.name:
            self.shape.types.setdefault(node.name, "")
        else:
            # An object type that an alias joins with others, as in `type A = B & { ... }`.
            alias = next(outer for outer in node.ancestors() if outer.kind != "other")
            if alias.kind == "class":
                self._add_class(alias)
        for method in node.children:
            if method.name in ("__init__", "constructor"):
                self._add_accessed([use for word in SELF for use in node.source.mentions(word, method)])
        self._add_types(node)

    def _add_types(self, typed: Node) -> None:
        pending = typed.each("type")
        while pending:
            node = pending.pop()
            if node.kind == "class":
                self._add_class(node)
            elif node.kind in ("name", "member"):
                self._add_type(node)
            else:
                pending += node.children

    def _add_type(self, name: Node) -> None:
        if name.name in _CONTAINERS or name.name in self.shape.types or not name.name[:1].isupper():
            return
        declarations = variable(name, name.path[0]).declarations
        module = declarations[0].child("module") if declarations else None
        self.shape.types[name.name] = module.name if module else "" if declarations else None
        for node in values(name):
            if node.kind == "class":
                self._add_class(node)

    def _look_ahead(self, starts: list[Node]) -> None:
        pending = [(node, False) for node in starts]
        visited: set[tuple[Node, bool]] = set()
        while pending and len(visited) < _MOST_STEPS:
            node, is_nested = step = pending.pop()
            if step not in visited and node.role != "target":
                visited.add(step)
                pending += self._next(node, is_nested)

    def _next(self, node: Node, is_nested: bool) -> Iterator[tuple[Node, bool]]:
        """The expressions that hold the object after this one, and whether they hold it nested."""
        parent = node.parent
        names = self.shape.within if is_nested else self.shape.names
        if not is_nested and node.role == "value":
            self._add_types(parent)
        if node.role == "object" and not is_nested:
            self._add_accessed([node])
        elif node.role == "argument":
            yield from ((after, is_nested) for after in self._after_call(node, is_nested))
        elif parent.kind in ("entry", "attribute", "declaration") and node.role == "value":
            names.add(parent.name)
            self.shape.within.add(parent.name)
            if parent.kind == "entry":
                yield parent.parent, True
        elif parent.kind == "assign":
            for target in parent.each("target"):
                names.add(target.name)
                self.shape.within.update(target.path[:-1])
                uses = variable(target).uses() if target.kind == "name" else []
                yield from ((use, is_nested) for use in uses)
        elif parent.kind == "return" and (function := parent.enclosing("function")):
            yield from ((after, is_nested) for after in self._after_return(function, is_nested))
        elif parent.kind in ("cast", "choice", "spread", "list", "record") and node.role != "test":
            if parent.kind == "record" and not is_nested:
                self._add_merged(parent)
            yield parent, is_nested

    def _add_merged(self, other: Node) -> None:
        """Adds what is known of an object that this one is merged with."""
        if other not in self.seen:
            self.seen.add(other)
            was_complete = self.shape.is_complete
            self._look_back(other)
            self.shape.is_complete = (
                was_complete
                and other.kind == "record"
                and not any(item.kind == "spread" for item in other.children[:1])
            )

    def _after_call(self, argument: Node, is_nested: bool) -> Iterator[Node]:
        call, receiver = argument.parent, argument.parent.receiver
        if call.name in _MERGES and not is_nested and argument.kind == "record":
            # `Object.assign(a, {...})`, `replace(a, k=v)`, and Python's `a.update({...})`.
            first = call.arguments[0]
            if merged := receiver if first is argument else first if call.name != "update" else None:
                self._add_merged(merged)
        if call.name in COPIES and (receiver is None or call.name not in ("set", "list")):
            yield call
            return
        (self.shape.carried_to if is_nested else self.shape.passed_to).append(call)
        if call.name in _SERIALIZERS:
            yield call
        elif call.name in APPENDS and receiver:
            (self.shape.within if is_nested else self.shape.names).add(receiver.name)
            yield from variable(receiver).uses() if receiver.kind == "name" else ()
        elif (callee := call.child("callee")) and not is_nested:
            if call.name[:1].isupper() and call.arguments[0] is argument:
                self._add_type(callee)
                yield call
            for function in values(callee) if argument.kind == "record" else ():
                for parameter in parameters(function):
                    if argument_for(parameter, call) is argument:
                        self._add_types(parameter)

    def _after_return(self, function: Node, is_nested: bool) -> Iterator[Node]:
        (self.shape.within if is_nested else self.shape.names).add(label(function))
        if not is_nested:
            self._add_types(function)
        if function.role == "argument" and not label(function):
            yield function.parent if function.parent.name in MAPPINGS else function
        yield from callers(function)
