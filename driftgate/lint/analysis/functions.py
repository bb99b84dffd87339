"""What a function returns, who calls it, and which argument meets which parameter."""

from driftgate.lint.analysis.memo import children_by_name, memoized
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.source import Node

_TYPE_TESTS = ("isinstance", "isArray", "Boolean", "bool")


@memoized
def returned(function: Node) -> list[Node]:
    body = function.child("body")
    if body is None or body.kind == "return":
        return body.each("value") if body else []
    statements = (node for word in ("return", "yield") for node in body.source.mentions(word, body))
    own = (node for node in statements if node.kind == "return" and node.enclosing("function") is function)
    return [value for node in own for value in node.each("value")]


def label(function: Node) -> str:
    """A function's own name, or that of the variable or key that holds it."""
    holder = function.parent
    if function.name or (holder.kind == "call" and holder.name != "useCallback"):
        return function.name
    holder = holder.parent if holder.kind == "call" else holder
    named = holder.child("target") if holder.kind == "assign" else holder
    return named.name if named and named.kind in ("name", "member", "entry", "declaration") else ""


def callers(function: Node) -> list[Node]:
    """The calls of a function in its own file."""
    return [each.parent for each in references(function) if each.role == "callee"]


@memoized
def references(function: Node) -> list[Node]:
    """The names and members in its own file that stand for a function."""
    name, owner = label(function), function.parent
    if name in ("__init__", "constructor"):
        name = owner.name
    elif owner.kind in ("class", "record", "declaration", "entry") and name:
        owners = ("this", "self", "cls", owner.name, owner.parent.name)
        methods = (key.parent for key in function.source.mentions(name) if key.kind == "key")
        own = (each for each in methods if each.kind == "member" and each.path[0] in owners)
        return [each for each in own if not _is_own_method(each, function)]
    return variable(function, name).uses() if name else []


def _is_own_method(member: Node, function: Node) -> bool:
    """Whether it is `this.name` in another class, which has a method of that name itself."""
    owner = member.enclosing("class")
    is_foreign = owner and not owner.contains(function) and member.path[:-1] in (["this"], ["self"], ["cls"])
    return bool(owner and is_foreign and member.name in children_by_name(owner))


def parameters(function: Node) -> list[Node]:
    """Those that a caller fills, which a Python method's first is not."""
    listed = function.each("parameter")
    return listed[1:] if listed and _name_of(listed[0]) in ("self", "cls", "this") else listed


def argument_for(parameter: Node, call: Node) -> Node | None:
    listed = parameters(parameter.parent)
    positional = [
        argument for argument in call.arguments if (argument.kind, argument.name) != ("record", "keywords")
    ]
    for keywords in call.arguments[len(positional) :]:
        if named := keywords.entry(_name_of(parameter)):
            return named
    position = listed.index(parameter) if parameter in listed else len(positional)
    return positional[position] if position < len(positional) else None


@memoized
def validates(parameter: Node) -> bool:
    """Whether a function branches on what an argument holds. What it lets through is then its own choice."""
    target = parameter.child("target")
    return target is not None and target.kind == "name" and any(map(_is_examined, variable(target).uses()))


def _is_examined(use: Node) -> bool:
    node = use.parent.parent if use.role == "object" and use.parent.role == "callee" else use.parent
    is_search = node.kind == "member" and node.code.startswith(("'", '"'))
    if not is_search and (node.kind != "call" or node.name in _TYPE_TESTS):
        return False
    while node.role != "test" and node.parent.kind in ("other", "choice"):
        node = node.parent
    return node.role == "test"


def _name_of(parameter: Node) -> str:
    return parameter.children[0].name if parameter.children else ""
