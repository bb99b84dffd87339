"""Finds a contract's migration: its own transforms, and the steps of its declaration."""

from driftgate.catalog import Contract
from driftgate.errors import GateError, suggestion
from driftgate.migrate.declared import with_declared_steps
from driftgate.migrate.migration import Migration


def written_migration(contract: Contract) -> Migration | None:
    folder = contract.root.folder / "migrations" / contract.name
    modules = contract.root.load_all(folder / "transforms")
    values = (value for module in modules for value in vars(module).values())
    migration = next((value for value in values if isinstance(value, Migration)), None)
    for table in (transform.table for transform in migration.transforms) if migration else ():
        if table not in contract.tables:
            hint = suggestion(table, contract.tables, "declare it in tables.yaml")
            raise GateError(
                f"{folder}: a transform names {table}, which is no table of {contract.name}", hint
            )
    return migration


def find_migration(contract: Contract) -> Migration | None:
    written = written_migration(contract)
    return (
        written if written and not written.declared_steps else with_declared_steps(contract.tables, written)
    )


def require_migration(contract: Contract) -> Migration:
    if migration := find_migration(contract):
        return migration
    raise GateError(f"the contract {contract.name} has no migration", "`driftgate audit` still applies")
