"""The declared type of an expression, as far as annotations in the project's own files tell it.

Collections and wrappers are erased: `Order[]`, `Partial<Order>` and `list[Order]` all give `Order`, since
only the fields of their items are ever asked about. No type at all, as for `any` or `dict`, is an empty list.
"""

import re
from collections.abc import Callable, Iterator
from functools import wraps
from itertools import islice
from typing import NamedTuple

from driftgate.lint.analysis.flow import Origin, origins_until, values
from driftgate.lint.analysis.functions import argument_for, parameters
from driftgate.lint.analysis.idioms import PICKS, SELECTIONS, VISITS
from driftgate.lint.analysis.memo import memoized
from driftgate.lint.analysis.scopes import definition, first_alike, variable
from driftgate.lint.names import vocabulary
from driftgate.lint.source import Node
from driftgate.lint.syntax import Form

# Generics that stand for their first argument, and those that stand for their last.
_WRAPPERS = re.compile(
    r".*(Partial|Required|Readonly|Mutable|Writable|Array|Promise|Iterable|Iterator|Generator|Sequence)(Deep)?"
    r"|Pick|Omit|NonNullable|Nullable|Maybe|Awaited|Exclude|Extract|(Readonly)?Set|Draft|WithId|infer|Infer\w+"
    r"|(Insert|Update|Select)able|Optional|Annotated|Final|Mapped|Awaitable|Collection|QuerySet|List|Tuple"
    r"|list|set|frozenset|tuple|Observable|PropsWithChildren|(Entity)?Table"
)
_MAPS = vocabulary("Record Map ReadonlyMap WeakMap Dict dict defaultdict Mapping MutableMapping")
_UNTYPED = re.compile(r"Any|Object|Dict|List|Mapping|JSON|Json\w*|const|[A-Z]|T[A-Z][a-z]\w*|[a-z_].*")
# Constructors whose last type argument is the type of their items.
_COLLECTIONS = vocabulary("Map Set Array")
_STORE_HANDLE = re.compile(r"set|get|use\w*Store")
_COMPONENTS = vocabulary("FC FunctionComponent memo forwardRef")
# The members under which a generic that cannot be read keeps its argument.
CONTENTS = vocabulary("current value data rows items results payload detail")
_ITEM_METHODS = PICKS | SELECTIONS | {"get", "slice"}
_STORES = re.compile(r"(Repository|Repo|Service|Store|Manager|Client|Session|Query|Cursor|Result|Table)$")
_MOST_NESTING = 30
_MOST_BASES = 100
_MAPPING_WORDS = vocabulary("__tablename__ db_table Entity Table")
_MAPPED_TO = re.compile(
    rb"""(?:__tablename__|db_table)\s*=\s*["']([\w.]+)"""
    rb"""|@(?:Entity|Table)\(\s*(?:\{\s*\w*[nN]ame:\s*)?["']([\w.]+)"""
)


class Type(NamedTuple):
    # Empty for an object type that is written in place.
    name: str
    # Its class, interface, alias or function type, if the project has it.
    definition: Node | None
    # The module that it is imported from: "" if declared in the file, None if it is not declared at all.
    module: str | None = ""
    arguments: tuple["Type", ...] = ()
    # Whether a type parameter only extends it, so that the value may be of any narrower type.
    is_bound: bool = False

    def with_bases(self) -> list["Type"]:
        """Itself, and every type that it extends, joins or is an alias of."""
        found = [self]
        for each in islice(found, _MOST_BASES):
            for base in _written_bases(each.definition) if each.definition else ():
                found += [new for new in annotated(base) if new not in found]
        return found

    @property
    def mapped_table(self) -> str | None:
        """The table that an ORM's model names, in its body or in a decorator above it."""
        model = self.definition
        if model is None or model.kind != "class" or not model.source.has_any(_MAPPING_WORDS):
            return None
        data = model.source.data
        start = model.start if model.source.language == "python" else data.rfind(b"}\n", 0, model.start) + 1
        match = _MAPPED_TO.search(data, start, model.end)
        return (match[1] or match[2]).decode() if match else None

    def members(self) -> Iterator[Node]:
        """Its fields and methods, inherited ones included."""
        for each in self.with_bases():
            if each.definition and each.definition.kind == "class":
                yield from each.definition.each("statement")


def _remembered(find: Callable[[Node], list[Type]]) -> Callable[[Node], list[Type]]:
    """A node that is asked about while it is being worked out has no type, which ends a cycle."""

    @wraps(find)
    def remembering(node: Node) -> list[Type]:
        memo = node.source.project.memo
        if (found := memo.get((node, find))) is None:
            memo[node, find] = []
            # A long chain of reassignments, as in `q = q.where()`, would use up the stack.
            depth = memo[_remembered] = memo.get(_remembered, 0) + 1
            found = memo[node, find] = find(node) if depth < _MOST_NESTING else []
            memo[_remembered] -= 1
        return found

    return remembering


def lineage(node: Node) -> list[Origin]:
    """Where an object comes from, as far back as the first declared type on each way."""
    memo = node.source.project.memo
    if (site := definition(node)) is not node and node.kind == "name":
        return [Origin(node), *lineage(site)]
    if (found := memo.get((node, lineage))) is None:
        memo[node, lineage] = []
        if node.kind == "record" and node.role != "target" and not node.child("type"):
            copied = (
                value for item in node.children if item.kind == "spread" for value in item.each("value")
            )
            found = [Origin(node), *(each for value in copied for each in lineage(value))]
        else:
            found = origins_until(node, _is_settled)
        memo[node, lineage] = found
    return found


def _is_settled(node: Node) -> bool:
    return any(not each.is_bound for each in stated_types(node)) or _is_query(node)


def types_of(node: Node) -> list[Type]:
    """The types that an expression may have. A literal has those of what is spread into it."""
    return [each for origin in lineage(first_alike(node)) for each in stated_types(origin.node)]


@_remembered
def stated_types(node: Node) -> list[Type]:
    """What is declared of this very node, without following its value."""
    parent = node.parent
    if node.kind == "class":
        return [Type(node.name, node)]
    if node.role == "target" and node.kind != "member":
        if parent.kind == "entry":
            return member_types(types_of(parent.parent), parent.name)
        if parent.kind == "list" and parent.children[0] is node and (pair := parent.parent.child("value")):
            # A hook gives its state first, and `[first] = orders` takes an item.
            is_hook = pair.kind == "call" and pair.name.startswith("use")
            return stated_types(pair) if is_hook else [] if parent.children[1:] else types_of(pair)
        return annotations(parent) or annotations(node) or _implied(parent) or _of_callback(parent)
    if node.kind == "member" and (holder := node.receiver):
        own = annotations(parent) if node.role == "target" else []
        return own or member_types(types_of(holder), node.name)
    if node.kind == "call":
        return _result(node)
    if node.kind == "cast" and any(
        each.kind == "class" and each.each("statement") for each in node.each("type")
    ):
        # `order as {rush?: boolean}` only gets at a field that the object's own type lacks.
        return [each for value in node.each("value") for each in types_of(value)] or annotations(node)
    return annotations(node) if node.kind in ("cast", "declaration", "record") else []


def annotations(node: Node) -> list[Type]:
    return [each for written in node.each("type") for each in annotated(written)]


@_remembered
def annotated(written: Node) -> list[Type]:
    """The types that an annotation names."""
    if written.kind in ("class", "function"):
        is_open = written.kind == "class" and not any(
            each.name or each.role == "type" for each in written.children
        )
        return [] if is_open else [Type("", written)]
    if written.kind == "index" and (generic := written.receiver):
        given = [each for value in written.each("value") for each in value.each("item") or [value]]
        if generic.name in _MAPS or _WRAPPERS.fullmatch(generic.name):
            return annotated(given[-1 if generic.name in _MAPS else 0]) if given else []
        if generic.name == "ReturnType":
            functions = (
                each for query in given for name in query.children for each in _functions_behind(name)
            )
            return [each for function in functions for each in annotations(function)]
        arguments = tuple(each for argument in given for each in annotated(argument))
        if generic.name == "Union":
            return list(arguments)
        return [each._replace(arguments=arguments) for each in annotated(generic)]
    if written.kind == "member" and (holder := written.receiver) and written.code.endswith("]"):
        # Python's `list["Order"]`, or TypeScript's `Order["lines"]`.
        is_quoted = written.source.language == "python"
        return _named(written, [written.name]) if is_quoted else member_types(annotated(holder), written.name)
    if written.kind in ("name", "member"):
        return _named(written, written.path)
    return [each for part in written.children for each in annotated(part)]


def _named(written: Node, path: list[str]) -> list[Type]:
    if written.name.startswith("$infer"):  # Drizzle's `typeof orders.$inferSelect`.
        return [Type(table, None) for table in path[-2:-1]]
    if not path or _UNTYPED.fullmatch(written.name):
        return _bound_of(written) if written.name[:1].isupper() else []
    declarations = variable(written, path[0]).declarations
    imports = declarations[0].child("module") if declarations else None
    module = imports.name if imports else "" if declarations else None
    starts = [written] if written.kind == "name" or len(path) > 1 else declarations
    for node in (node for start in starts for node in values(start)):
        if node.kind == "class":
            is_alias = not node.each("statement") and node.code.startswith("type")
            # An alias of what has no type has none either.
            return [Type(node.name, node, module)] if not is_alias or annotations(node) else []
        if node.kind in ("index", "record") and written.source.language == "python":
            return annotated(node)
    return [Type(written.name, None, module)]


def _bound_of(generic: Node) -> list[Type]:
    """The `Order` of `<T extends Order>`. The syntax tree leaves type parameters out."""
    bound = re.compile(rb"[^({]*?[<,]\s*%b extends (?:Partial<)?(\w+)" % generic.name.encode())
    for owner in (each for each in generic.ancestors() if each.kind in ("function", "class")):
        match = bound.match(generic.source.data, owner.start, generic.start)
        if match and not _UNTYPED.fullmatch(name := match[1].decode()):
            written = owner.adopt(Form("name", *match.span(1), name), "type")
            return [each._replace(is_bound=True) for each in annotated(written)]
    return []


def member_types(holders: list[Type], name: str) -> list[Type]:
    found: list[Type] = []
    for holder in holders:
        members = list(_members_named(holder, name))
        declared = [each for member in members for each in _of_member(member)]
        # What a generic declares with its type parameter has no type of its own.
        contents = [*holder.arguments[:1]] if name in CONTENTS else []
        # The wrapper around the result of `useQuery<Order>()` has been erased.
        is_unwrapped = name == "data" and holder.definition and not members
        found += declared or contents or ([holder] if is_unwrapped else [])
    return found


def _members_named(holder: Type, name: str) -> Iterator[Node]:
    for base in holder.with_bases():
        if base.definition and base.definition.kind == "class":
            yield from _own_members(base.definition).get(name, ())


@memoized
def _own_members(model: Node) -> dict[str, list[Node]]:
    """By name, with the parameters of its constructor."""
    members: dict[str, list[Node]] = {}
    for member in model.each("statement"):
        given = parameters(member) if member.name in ("constructor", "__init__") else []
        for each in (member, *(parameter.children[0] for parameter in given)):
            members.setdefault(each.name, []).append(each)
    return members


@memoized
def _written_bases(definition: Node) -> list[Node]:
    """A mapped type, such as `{[K in keyof Order]?: Order[K]}`, has the fields of what it maps."""
    mapped = (each for each in definition.each("statement") if each.kind == "other" and "keyof" in each.code)
    return definition.each("type") + [clause for each in mapped for clause in each.children[:1]]


def _of_member(member: Node) -> list[Type]:
    if member.kind == "function":
        is_getter = any(each.name.endswith("property") for each in member.each("part"))
        return annotations(member) if is_getter or member.code.startswith("get ") else [Type("", member)]
    return stated_types(member)


def signatures(call: Node) -> list[Node]:
    """The functions that a call may run, or the declared type of the one that it is given."""
    return [each for callee in call.each("callee") for each in _functions_behind(first_alike(callee))]


@memoized
def _functions_behind(callee: Node) -> list[Node]:
    found = []
    for origin in lineage(callee):
        definitions = [origin.node, *(each.definition for each in stated_types(origin.node))]
        found += [each for each in definitions if each and each.kind == "function"]
    return found


def parameters_for(argument: Node) -> Iterator[Node]:
    call = argument.parent
    for function in signatures(call):
        yield from (each for each in parameters(function) if argument_for(each, call) is argument)


def _of_callback(parameter: Node) -> list[Type]:
    """What the function that is given a callback declares that it will call it with."""
    callback = parameter.parent
    if parameter.kind != "parameter" or callback.role != "argument" or callback.parent.name in VISITS:
        return []
    position = callback.children.index(parameter)
    declared = (
        base for each in parameters_for(callback) for kind in annotations(each) for base in kind.with_bases()
    )
    given = (
        each for kind in declared if kind.definition for each in parameters(kind.definition)[position:][:1]
    )
    return [kind for each in given for kind in annotations(each)]


def _result(call: Node) -> list[Type]:
    if call.name in _COLLECTIONS:
        return annotations(call)[-1:]
    if call.name[:1].isupper() and (callee := call.child("callee")):
        return [] if _WRAPPERS.fullmatch(call.name) else _named(callee, callee.path)
    declared = [each for function in signatures(call) for each in annotations(function)]
    # A generic function mostly gives what its first type argument says, as `fetchJson<Order>()` does.
    declared = declared or annotations(call)[:1] or ([] if call.arguments else store_state(call))
    if declared or call.name not in _ITEM_METHODS or (holder := call.receiver) is None:
        return declared
    # `Repository<Order>` gives orders, and so does a collection, whose own type has been erased.
    if _is_query(call):
        return [item for each in types_of(holder) for item in each.arguments[:1]]
    return [each for each in types_of(holder) if each.definition] if call.name in ("get", "slice") else []


def _is_query(call: Node) -> bool:
    """Whether a method that lists have too, such as `find`, is called on something that is no list."""
    holder = call.receiver if call.kind == "call" and call.name in _ITEM_METHODS else None
    return holder is not None and any(
        each.arguments or _STORES.search(each.name) or any(_members_named(each, call.name))
        for each in types_of(holder)
    )


def _implied(parameter: Node) -> list[Type]:
    """What a library gives a function first: a component its props, a selector or a reducer the state."""
    holder = parameter.parent.parent
    if parameter.kind != "parameter" or parameter is not parameter.parent.child("parameter"):
        return []
    if holder.kind == "call":
        return annotations(holder)[-1:] if holder.name in _COMPONENTS else store_state(holder)
    reducers = holder.enclosing("entry")
    if reducers and reducers.name == "reducers" and (state := reducers.parent.entry("initialState")):
        return types_of(state)
    return [props for each in annotations(holder) if each.name in _COMPONENTS for props in each.arguments]


def store_state(call: Node) -> list[Type]:
    """The `State` of zustand's `create<State>()`, for a call of the store's hook, `get` or `set`."""
    handle = call.receiver if call.name in ("getState", "setState") else call.child("callee")
    if handle is None or handle.kind != "name" or not _STORE_HANDLE.fullmatch(handle.name):
        return []
    around = (each for node in values(handle) for each in (node, *node.ancestors()) if each.kind == "call")
    makers = (maker for each in around for maker in (each, *each.each("callee")))
    return next((annotations(each) for each in makers if each.name in ("create", "createStore")), [])
