"""Which clauses a contract's migration mends."""

from collections.abc import Iterator

from driftgate.catalog import Catalog, Contract
from driftgate.migrate.migration import find_migration


def enforcers(catalog: Catalog, contract: Contract) -> Iterator[tuple[str, str]]:
    if migration := find_migration(contract):
        yield from ((clause, f"migrations/{contract.name}") for clause in migration.clauses)
