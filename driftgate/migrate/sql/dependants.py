"""What in a schema uses the values of some columns, and how. It is read from the SQL, for both databases."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from driftgate.migrate.sql.tokens import Token, tokens
from driftgate.stores.sql.database import StoredTable, quoted

_CLAUSES = ("SELECT", "FROM", "WHERE", "GROUP", "HAVING", "ORDER", "LIMIT")
_ITEM_STARTS = ("SELECT", "DISTINCT", "ALL", "BY", ",")
_COMPARISONS = {"<", ">", "=", "!"}


class Expression(NamedTuple):
    """SQL over one row of a table, as the catalog has it."""

    # Such as "the index by_day".
    name: str
    # The app sees a `value`, such as a generated column. A `constraint` only has to go on holding.
    kind: Literal["value", "index", "constraint"]
    # One expression, or several with commas between them.
    sql: str


class View(NamedTuple):
    name: str
    query: str
    # What a FROM clause reads it with, and the names of its columns there.
    source: str
    outputs: Sequence[str]
    # False when a list of names stands before the query, so that a column cannot be followed through it.
    is_traceable: bool = True


class Dependant(NamedTuple):
    name: str
    is_index: bool
    # The columns whose values it uses, and those of them whose type it relies on.
    reads: frozenset[str]
    computes: frozenset[str]
    # A query for the values that it gives. None for a constraint.
    probe: str | None


class _Use(NamedTuple):
    name: str
    # To `compare` is to test for NULL, to sort or group, or to set against another column.
    manner: Literal["select", "compare", "compute"]
    alias: str | None = None


def find_dependants(
    table: StoredTable, changing: Collection[str], expressions: Sequence[Expression], views: Sequence[View]
) -> Iterator[Dependant]:
    """Those that use the changing columns. A view that only passes one on is not among them."""
    columns = {name.lower() for name in table.names}
    origins = {name.lower(): {name} for name in changing}
    for name, kind, sql in expressions:
        probe = None if kind == "constraint" else f"SELECT {sql} FROM {table.sql}"
        yield from _dependant(name, kind == "index", list(_uses(sql, columns)), origins, probe)
    uses = {view.name: list(_uses(view.query, columns)) for view in views}
    origins = _through_aliases(origins, [use for some in uses.values() for use in some])
    for view in views:
        passed_on = origins.keys() - _computed_outputs(view.query, uses[view.name])
        compared = (name for name in view.outputs if name.lower() not in passed_on or not view.is_traceable)
        outputs = ", ".join(map(quoted, compared))
        probe = f"SELECT {outputs or 1} FROM {view.source} AS v"
        yield from _dependant(view.name, False, _view_uses(view, uses[view.name], origins), origins, probe)


def _view_uses(view: View, uses: list[_Use], changing: Collection[str]) -> list[_Use]:
    """Only the values show what becomes of a column in a subquery, a union or a natural join."""
    if not view.is_traceable:
        return [use._replace(manner="compute") for use in uses]
    words = [token.word for token in _tokens(view.query)]
    names = changing if "NATURAL" in words else [it.name for it in uses] if words.count("SELECT") > 1 else ()
    return [*uses, *(_Use(name, "compare") for name in names)]


def _dependant(
    name: str, is_index: bool, uses: list[_Use], origins: Mapping[str, set[str]], probe: str | None
) -> Iterator[Dependant]:
    def used(*manners: str) -> frozenset[str]:
        return frozenset(it for use in uses if use.manner in manners for it in origins.get(use.name, ()))

    if reads := used("compare", "compute"):
        yield Dependant(name, is_index, reads, used("compute"), probe)


def _through_aliases(origins: Mapping[str, set[str]], uses: list[_Use]) -> dict[str, set[str]]:
    """With each name that a view gives to one of those columns, also by way of other views."""
    known: dict[str, set[str]] = defaultdict(set, {name: set(some) for name, some in origins.items()})
    while news := [use for use in uses if use.alias and not known[use.name] <= known[use.alias]]:
        for use in news:
            known[use.alias or ""] |= known[use.name]
    return {name: some for name, some in known.items() if some}


def _computed_outputs(query: str, uses: list[_Use]) -> set[str]:
    found = _tokens(query)
    named = {token.name for before, token in pairwise(found) if before.word == "AS"}
    return named - {use.alias for use in uses}


def _tokens(sql: str) -> list[Token]:
    # Brackets quote a name in SQLite and hold expressions in PostgreSQL. Either way, the names must show.
    return tokens(sql.replace("ARRAY[", "ARRAY( ").replace("[]", ""))


def _uses(sql: str, columns: Collection[str]) -> Iterator[_Use]:
    found = _unqualified(_tokens(sql))
    words = ["", *(token.word for token in found), "", ""]
    # The clause that is open at each depth. A function's arguments are in none.
    clauses = {0: "ORDER"}
    for at, token in enumerate(found):
        before, after = words[at], words[at + 2]
        if token.text == "(" or token.word in _CLAUSES:
            clauses[token.depth + (token.text == "(")] = token.word
        elif token.text[0] != "'" and before != "AS" and after != "(":
            clause, starts_item = clauses.get(token.depth), before in ("", *_ITEM_STARTS)
            if clause == "SELECT" and starts_item and after in (",", "FROM"):
                yield _Use(token.name, "select")
            elif clause == "SELECT" and starts_item and (alias := _alias(found[at + 1 : at + 4])):
                yield _Use(token.name, "select", alias)
            else:
                is_key = (
                    clause in ("ORDER", "GROUP")
                    and starts_item
                    and after in ("", ",", ")", "ASC", "DESC", "LIMIT")
                )
                is_null_test = after in ("ISNULL", "NOTNULL") or (
                    after == "IS" and "NULL" in words[at + 3 : at + 5]
                )
                sides = (found[at + 1 :], found[at - 1 :: -1] if at else [])
                compares = is_key or is_null_test or any(_is_comparison(side, columns) for side in sides)
                yield _Use(token.name, "compare" if compares else "compute")


def _unqualified(found: list[Token]) -> list[Token]:
    """`e.start_time` as `start_time`."""
    dots = {at for at, token in enumerate(found) if token.text == "."}
    return [token for at, token in enumerate(found) if at not in dots and at + 1 not in dots]


def _alias(following: list[Token]) -> str | None:
    match [token.word for token in following]:
        case ["AS", _, "," | "FROM"]:
            return following[1].name
        case [_, "," | "FROM", *_]:
            return following[0].name
    return None


def _is_comparison(side: list[Token], columns: Collection[str]) -> bool:
    """Whether these tokens start with a comparison and then a column."""
    signs = next((at for at, token in enumerate(side[:3]) if token.text not in _COMPARISONS), 0)
    return signs > 0 and side[signs].name in columns and side[signs].text[0] != "'"
