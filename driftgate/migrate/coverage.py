"""Which clauses a contract's migration mends."""

from collections.abc import Iterator

from driftgate.catalog import Catalog, Contract
from driftgate.migrate.loading import find_migration, written_migration


def enforcers(catalog: Catalog, contract: Contract) -> Iterator[tuple[str, str]]:
    migration, written = find_migration(contract), written_migration(contract)
    for clause in migration.clauses if migration else ():
        yield (
            clause,
            f"migrations/{contract.name}" if written and clause in written.clauses else "tables.yaml",
        )
