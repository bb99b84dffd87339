"""How a contract's tables are found in a store."""

from collections.abc import Collection, Mapping

from driftgate.catalog import Contract
from driftgate.content import BUNDLED
from driftgate.errors import GateError, suggestion
from driftgate.fields.model import Table

# The names of a store's collections, each with the field names that occur in it.
Outline = Mapping[str, Collection[str]]


def resemblance(table: Table, stored_name: str, stored_fields: Collection[str]) -> int:
    """How many of a collection's fields are the table's, if its marks or its name vouch for it."""
    if table.is_known_by_name and table.is_named(stored_name):
        return max(len(table.fields_among(stored_fields)), 1)
    return table.likeness(stored_fields)


def claim(contract: Contract, stored_name: str, stored_fields: Collection[str]) -> tuple[int, ...]:
    """How strongly a collection suggests one of the contract's tables.

    A team's own table may have a bundled one's name. It comes first when it has most of its declared fields.
    """

    def of(table: Table) -> tuple[int, ...]:
        like = resemblance(table, stored_name, stored_fields)
        is_own = contract.root != BUNDLED and table.is_known_by_name and 2 * like > len(table.fields)
        return table.answers_to(stored_name, stored_fields), is_own, like, table.name == stored_name

    return max(map(of, contract.tables.values()), default=())


def match_tables(tables: Mapping[str, Table], outline: Outline, given: Mapping[str, str]) -> dict[str, str]:
    """The stored name of each table that the store has: as given, or else by its own name or an alias."""
    matched = {}
    for name, stored in given.items():
        if name in tables and stored not in outline:
            hint = suggestion(stored, outline, f"choose from {', '.join(outline)}")
            raise GateError(f"the store has no table named {stored}", hint)
    for table in tables.values():
        named = (stored for stored, fields in outline.items() if table.answers_to(stored, fields))
        candidates = [stored for stored in named if stored not in given.values()]
        if table.name in given:
            matched[table.name] = given[table.name]
        elif candidates:
            matched[table.name] = only_candidate(table, candidates)
    return matched


def only_candidate(table: Table, candidates: list[str]) -> str:
    if table.name in candidates:
        return table.name
    if len(candidates) > 1:
        raise GateError(
            f"{' and '.join(candidates)} could each be the table {table.name}",
            f"choose with --table {table.name}={candidates[0]}",
        )
    return candidates[0]
