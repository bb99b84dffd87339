"""What the common functions of the languages and their libraries do with the values that they are given."""

import re
from collections.abc import Iterator

from driftgate.lint.analysis.prefilters import APPENDED_TO, APPENDS
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.names import vocabulary
from driftgate.lint.source import Node

# Functions whose result is their argument, as far as a rule cares.
_COPIES = vocabulary(
    "String str structuredClone cloneDeep deepcopy copy freeze assign list tuple sorted reversed Set set "
    "from useCallback asdict useRef useContext ref reactive toRaw Map"
)
# Methods whose result is their receiver, or some of its items.
SELECTIONS = vocabulary(
    "filter sort toSorted reverse toReversed copy model_copy toString values flat all toArray toCollection"
)
PICKS = vocabulary("find findLast at pop shift first last one")
RESHAPINGS = vocabulary(
    "slice substring substr split rsplit partition rpartition replace replaceAll trim trimEnd trimStart "
    "strip rstrip lstrip removesuffix removeprefix padEnd padStart toUpperCase toLowerCase upper lower "
    "concat join"
)
# Built in, so there is no definition to look for.
DATE_METHODS = vocabulary(
    "toISOString isoformat strftime getTime getFullYear getMonth getDate getHours getMinutes getSeconds"
)
MAPPINGS = vocabulary("map flatMap then useMemo")
# Calls whose result is that of the function that they are given.
DEFERRALS = re.compile(r"then|useMemo|use\w*(Store|Selector)")
VISITS = vocabulary(
    "map flatMap forEach filter find findLast findIndex some every sort toSorted then reduce each modify"
)
# Members that stand for their object: a React ref's, and those of SQLAlchemy's tables and Django's models.
VIEWS_OF_HOLDER = ("current", "c", "objects")
# How a model's field is given a value, or a function that makes one.
DEFAULTS = ("default", "defaultTo", "default_factory", "factory", "onupdate")


def appended(collection: Node) -> list[Node]:
    """What `collection.push(...)` and its like add, when the node stands in such a call."""
    method = collection.parent
    if collection.role == "object" and method.name in APPENDS and method.role == "callee":
        return method.parent.arguments
    return []


def is_copy(call: Node) -> bool:
    """As methods, `set`, `list` and `from` mostly belong to stores."""
    is_method = call.name in ("set", "list", "from") and call.receiver and call.receiver.name != "Array"
    return call.name in _COPIES and not is_method


def state_set_by(call: Node) -> Node | None:
    """The `a` of React's `[a, setA] = useState()`, for a call of `setA`."""
    callee = call.child("callee")
    for setter in variable(callee).declarations if callee and callee.kind == "name" else ():
        pair = setter.parent
        if pair.kind == "list" and pair.children[1:] == [setter]:
            return pair.children[0]
    return None


def states_set_through(pair: Node) -> Iterator[Node]:
    """What the `setA` of `[a, setA]` is called with, also by a promise."""
    for use in (use for setter in pair.children[1:2] for use in variable(setter).uses()):
        if use.role == "callee":
            yield from use.parent.arguments
        elif use.role == "argument" and use.parent.name == "then":
            yield from filter(None, [use.parent.receiver])


def added_to(name: Node) -> list[Node]:
    """What is put into a list or a map that a variable holds, anywhere."""
    return [item for use in variable(name).uses(APPENDED_TO) for item in put_into(use)]


def put_into(collection: Node) -> list[Node]:
    """What is appended, or the `b` of `a[key] = b` and of `a.set(key, b)`."""
    step = collection.parent
    if collection.role == "object" and step.kind == "index" and step.role == "target":
        return step.parent.each("value")
    if collection.role == "object" and step.name == "set" and step.role == "callee":
        return step.parent.arguments[1:2]
    return appended(collection)


def is_lookup(call: Node) -> bool:
    """Whether it may take an item from a map. With a text, `get` asks for a setting or an address."""
    return call.name == "get" and [each.kind in ("text", "template") for each in call.arguments] == [False]
