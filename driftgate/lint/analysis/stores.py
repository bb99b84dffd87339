"""What a call does with the object that it is given: stores it, searches with it, logs it or shows it."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from driftgate.lint.analysis.flow import values
from driftgate.lint.analysis.idioms import is_copy, state_set_by
from driftgate.lint.analysis.memo import memoized
from driftgate.lint.analysis.prefilters import APPENDS
from driftgate.lint.analysis.scopes import SELF, variable
from driftgate.lint.analysis.sql import Statement, statements_in
from driftgate.lint.analysis.types import types_of
from driftgate.lint.analysis.uses import SERIALIZERS, Use
from driftgate.lint.names import subject, vocabulary, words
from driftgate.lint.source import Node

Verb = Literal["insert", "update", "write", "delete", "read"]
_VERBS: dict[Verb, frozenset[str]] = {
    "insert": vocabulary("create insert add"),
    "update": vocabulary("update patch modify"),
    "write": vocabulary("put save store upsert persist write"),
    "delete": vocabulary("delete del remove destroy clear truncate"),
    "read": vocabulary(
        "find get list fetch fetchone fetchall load query select search filter exclude where count"
    ),
}
_VERB_OF = {word: verb for verb, listed in _VERBS.items() for word in listed}
# Words in the name of a store, or of its method, that do not say what it holds.
PLUMBING = _VERB_OF.keys() | vocabulary(
    "db database sql sqlite indexed idb dexie prisma drizzle knex supabase orm tx trx transaction session "
    "conn connection pool cursor table collection object store storage repo repository dao service manager "
    "hub api client backend adapter app ctx context prop local bulk batch many one all first unique or and "
    "throw async on handle value set into from field data row record item current change prepare execute "
    "run returning ipc electron"
)
# Calls that are given an address first: the methods of HTTP, and those of the browser's storage.
_ADDRESSED: dict[str, Verb] = {
    "get": "read",
    "post": "insert",
    "patch": "update",
    "put": "write",
    "setItem": "write",
    "getItem": "read",
}
OPENERS = vocabulary("table knex from collection objectStore")
# What the calls of Prisma and of Django start from.
_CONVERTERS = vocabulary("prisma PrismaClient objects")
_RUNNERS = vocabulary("execute exec scalar scalars")
# The keys under which a store takes a row, and those under which it takes the terms of a search.
_ROW_KEYS = vocabulary("data create update values set $set defaults changes body json")
_SEARCH_KEYS = vocabulary("where filter filters select orderBy params")
_LOG_VERBS = vocabulary("log debug dbg trace print pprint warn")
_LOG_NOUNS = _LOG_VERBS | vocabulary("logger warning info error exception verbose")
_LOGGERS = vocabulary("console logger logging log structlog analytic telemetry")
_ASSERTIONS = vocabulary("equal equals assert called contain match")
# A sentence or a [tag], as a log call starts with, rather than an id, a key or SQL.
_PROSE = re.compile(r"(?is)(?!.*\b(?:insert\b.*\binto|update\b.*\bset)\b).*(?:\s|[^\x00-\x7f]|^\[|:$)")


class Access(NamedTuple):
    """A call that reads or writes some store."""

    call: Node
    verb: Verb
    # What may say which store: the method's name, and then what stands before it, from right to left.
    names: list[str]
    # What stands before the last of them: the `order` of `order.lines.filter()`, which reads no orders.
    owner: str = ""
    # The result of an HTTP request is a response, and no record.
    is_request: bool = False

    @property
    def is_anonymous(self) -> bool:
        """Whether nothing says what the store holds, as in `repo.put()`."""
        return all(map(is_plumbing, self.names))

    @property
    def converts_text(self) -> bool:
        return any(link.name in _CONVERTERS for link in _chain(self.call))


class Destination(NamedTuple):
    kind: Literal["store", "search", "log", "view", "unknown"]
    access: Access | None = None


def is_plumbing(name: str) -> bool:
    return name in SELF or PLUMBING.issuperset(subject(name))


@memoized
def access(call: Node) -> Access | None:
    """Reads `prisma.order.create()`, `db.insert(orders).values()`, `Order.objects.all()`, `saveOrder()`."""
    if found := _addressed(call) or _signalled(call):
        return found
    chain = list(_chain(call))
    for link in chain:
        for statement in _sql_of(link):
            return Access(
                call, _VERB_OF.get(statement.verb, "write"), ["", statement.table.rpartition(".")[2]]
            )
    verb = _verb(call)
    if verb is None and call.receiver and not call.name.startswith("toJ"):
        # A builder's later steps, such as `.values()` and `.limit()`, do what an earlier one says.
        earlier = [each for link in chain if link.kind == "call" and (each := _verb(link))]
        verb = min(earlier, key="read".__eq__, default=None)
    if verb is None:
        return None
    names, owner = _owners(chain)
    return Access(call, verb, [call.name, *names], owner)


def _addressed(call: Node) -> Access | None:
    """Reads `http.post("/api/orders")`, `fetch("/orders", {method})` and `localStorage.getItem("orders")`."""
    method = call.name
    if method == "fetch" and (given := call.entry("method")):
        method = given.name.lower()
    # A route is defined with a handler.
    if method not in _ADDRESSED or not call.arguments or call.arguments[-1].kind == "function":
        return None
    address = _text_of(call.arguments[0]).partition("?")[0]
    is_key = method.endswith("Item")
    parts = re.split(r"[-_:.]" if is_key else "/", address)
    steps = [each for each in parts if not re.fullmatch(r"v?\d*", each)]
    # The last step may say what is done, as in `/orders/search`.
    verb = _VERB_OF[steps.pop()] if steps and steps[-1] in _VERB_OF else _ADDRESSED[method]
    if not steps or not (is_key or parts[1:]):
        return None
    # What comes earlier in a key is the app's name, and in a path the owner of the rows.
    return Access(call, verb, ["", steps[-1]], "" if is_key else "".join(steps[-2:-1]), not is_key)


def _signalled(call: Node) -> Access | None:
    """Reads `ipcRenderer.invoke("orders:update")`, whose channel says what a method's name would."""
    channel = words(_text_of(call.arguments[0])) if call.name == "invoke" and call.arguments else ()
    verb = next(filter(None, map(_VERB_OF.get, channel)), None)
    return verb and Access(call, verb, ["", "_".join(each for each in channel if each not in _VERB_OF)])


def _text_of(address: Node) -> str:
    """A constant, such as `KEYS.ORDERS`, is taken to be named after its text."""
    if address.kind in ("name", "member") and address.name.isupper():
        return address.name.lower().removesuffix("_key")
    return "".join(each.name for each in address.pieces() if each.kind == "text")


def _verb(call: Node) -> Verb | None:
    name = words(call.name)
    is_named = any(each.kind == "text" for each in call.arguments[:1])
    if is_named and (name[-1:] == ("table",) or call.name in OPENERS):
        # A table is opened, or defined as in Drizzle's `pgTable("orders", {...})`.
        return "read" if call.name in OPENERS else "write"
    return verb_of(call.name)


def verb_of(method: str) -> Verb | None:
    """What a function's name says that it does: `bulkAdd` inserts, and `updateOrCreate` may do either."""
    name = words(method)
    found = [_VERB_OF[word] for word in name[:3] if word in _VERB_OF]
    if "or" in name and found[1:]:
        return found[1] if found[0] == "read" else "write"
    return found[0] if found and is_plumbing(name[0]) and not method[0].isupper() else None


def _chain(call: Node) -> Iterator[Node]:
    """The links of `a.b().c()` from right to left, and those of the chain that `a` was given."""
    node: Node | None = call
    seen = set()
    while node and node not in seen:
        seen.add(node)
        yield node
        if node.kind == "name" and node.name not in SELF:
            given = [each for each in values(node, is_local=True) if each.kind in ("call", "member")]
            node = given[0] if given else _last_executed(node)
        elif node.name in _RUNNERS and node.arguments and node.arguments[0].kind == "call":
            node = node.arguments[0]
        else:
            node = node.child("value") if node.kind == "cast" else node.receiver


def _last_executed(cursor: Node) -> Node | None:
    """The `cursor.execute()` before a `cursor.fetchone()`."""
    earlier = variable(cursor).uses() if cursor.parent.name.startswith("fetch") else []
    runs = [use.parent.parent for use in earlier if use.parent.name == "execute" and use.start < cursor.start]
    return runs[-1] if runs else None


def _sql_of(link: Node) -> list[Statement]:
    is_runner = link.kind == "call" and link.name in ("prepare", "execute", "query", "all", "get", "sql")
    return statements_in(link.arguments[0]) if is_runner and link.arguments else []


def _owners(chain: list[Node]) -> tuple[list[str], str]:
    """The names along a chain, up to the first object that is not mere plumbing, and the name before that."""
    names = []
    for link in chain:
        first = link.arguments[0] if link.kind == "call" and link.arguments else None
        if first and _may_name_table(first, is_last=link is chain[0]):
            names.append(_best_name(first))
        elif first and (named := first.entry("collection") or first.entry("table")):
            return [named.name], ""
        if link.kind in ("name", "member"):
            names += [link.name] if link.name in SELF else []
            names.append(_best_name(link))
            if not is_plumbing(names[-1]):
                return names, link.receiver.name if link.receiver else ""
    return names, ""


def _best_name(node: Node) -> str:
    """`Repository<Order>`, `OrderService` and a model's own table say more than a variable's name."""
    declared = [each for whole in types_of(node)[:1] for each in (*whole.arguments[:1], whole)]
    names = (each.mapped_table or each.name for each in declared)
    return next((name for name in names if not is_plumbing(name)), node.name)


def _may_name_table(first: Node, is_last: bool) -> bool:
    """It does in `knex("orders")` and `db.insert(orders)`, and not in `put("a1", row)` or `where(id)`."""
    call = first.parent
    if first.kind in ("name", "member") and first.name[:1].isupper() and not first.name.isupper():
        return first.kind == "name" or first.receiver is None or not first.path[0][0].isupper()
    if is_last and first.kind == "text" and call.path[-2:-1] == ["db"]:
        return first.name.isidentifier()  # As in idb's `db.put("orders", row)`.
    if is_last:
        return first.kind != "record" and (call.name in OPENERS or call.name.endswith("Table"))
    is_opener = is_plumbing(call.name) and call.name not in ("where", "get", "filter", "transaction")
    return first.kind in ("name", "member", "text") and is_opener and "/" not in first.name


def destination(use: Use) -> Destination | None:
    """None where the object is only handed on."""
    call = use.call
    if call is None:
        return Destination("view") if use.node.parent.kind == "attribute" else None
    if call.name in SERIALIZERS or is_copy(call) or use.merged_with:
        return None
    if _logs(call):
        return Destination("log")
    if state_set_by(call) or call.name in ("useState", "useReducer", "cx", "cn", "clsx", "classNames"):
        return Destination("view")
    if found := access(call):
        return _in_store(use, found)
    if not _SEARCH_KEYS.isdisjoint(use.path) or call.name in ("Q", "URLSearchParams", "urlencode"):
        return Destination("search")
    if call.name in APPENDS or call.name[:1].isupper():
        return None
    return Destination("view" if words(call.name)[:1] == ("set",) and not call.receiver else "unknown")


def _in_store(use: Use, found: Access) -> Destination:
    keys = [key for key in use.path if key not in _ROW_KEYS]
    if found.verb == "read" or not _SEARCH_KEYS.isdisjoint(keys):
        # What is nested under any other key is about a related table.
        return Destination(
            "search", found if _SEARCH_KEYS.issuperset(key for key in keys if key.islower()) else None
        )
    arguments = found.call.arguments
    if found.call.name == "invoke" and use.node is not arguments[0]:
        arguments = arguments[1:]
    position = arguments.index(use.node)
    if keys[-1:] and use.path[-2:] == (keys[-1], "create"):
        # Prisma makes the rows of a relation under its name.
        return Destination("store", Access(found.call, "insert", ["", keys[-1]]))
    # In `update(id, changes, options)` and `create(row, options)`, the options are not the row.
    follows_key = position == 1 and (found.verb != "insert" or arguments[0].kind in ("text", "template"))
    is_row = position == 0 or follows_key or use.node.name == "keywords"
    return (
        Destination("store", found)
        if is_row and not keys and found.verb != "delete"
        else Destination("unknown")
    )


@memoized
def _logs(call: Node) -> bool:
    """A logger may have any name, so a call with a message in first or second place counts as one."""
    name = words(call.name) or ("",)
    owners = {subject(owner)[-1:] for owner in call.path[:-1] if words(owner)[1:] != ("log",)}
    if (
        name[0] in _LOG_VERBS
        or not _ASSERTIONS.isdisjoint(name)
        or any((each,) in owners for each in _LOGGERS)
    ):
        return True
    if _verb(call):
        return False
    return name[-1] in _LOG_NOUNS or (not call.name[:1].isupper() and _has_message(call))


def _has_message(call: Node) -> bool:
    given = [argument for argument in call.arguments if argument.name != "keywords"]
    # Nobody keeps a logger's result, and text after a copy of a record is the reason for a change.
    is_kept = call.role in ("value", "argument", "item") and call.parent.kind != "return"
    if len(given) < 2 or is_kept or any(item.kind == "spread" for item in given[0].children):
        return False
    texts = (piece.name for argument in given[:2] for piece in argument.pieces() if piece.kind == "text")
    return any(map(_PROSE.match, texts))
