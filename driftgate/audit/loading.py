"""Finds a contract's audit checks: those of its declaration, and those of its Python."""

from collections.abc import Collection
from difflib import get_close_matches

from driftgate.audit.checks import Check
from driftgate.audit.declared import declared_checks
from driftgate.audit.relations import Relation
from driftgate.catalog import Contract
from driftgate.content import BUNDLED
from driftgate.errors import GateError, suggestion
from driftgate.fields.model import Table


def applicable_checks(contract: Contract, present: Collection[str]) -> list[Check]:
    return [check for check in load_checks(contract) if all(table in present for table in check.tables)]


def load_checks(contract: Contract) -> list[Check]:
    if contract.root != BUNDLED:
        _ = contract.clauses  # Refuses a rule whose clause is misspelt, before any record breaks it.
    declared = [check for table in contract.tables.values() for check in declared_checks(table)]
    return declared + _written_checks(contract)


def _written_checks(contract: Contract) -> list[Check]:
    """Every check that a module of the contract's `audit` holds, by itself or in a list."""
    modules = contract.root.load_all(contract.folder / "audit")
    values = [value for module in modules for value in vars(module).values()]
    items = [item for value in values for item in (value if isinstance(value, list | tuple) else [value])]
    checks = list(dict.fromkeys(item for item in items if isinstance(item, Check)))
    for check in checks:
        _refuse_typos(check, contract)
    return checks


def _refuse_typos(check: Check, contract: Contract) -> None:
    """A check with a misspelt name would never run, and so never fail."""
    for table in check.tables:
        if table not in contract.tables:
            hint = suggestion(table, contract.tables, "declare it in tables.yaml")
            raise GateError(f"{check.origin}: the contract {contract.name} has no table {table}", hint)
    if not isinstance(check, Relation):
        return
    for table, field in check.places():
        if correction := _correction(contract.tables[table], field):
            raise GateError(f"{check.origin}: the table {table} has no field {field}", correction)
    if (keyed := check.keyed_table) and not contract.tables[keyed].key:
        raise GateError(f"{check.origin}: the table {keyed} has no key", "give it a `key` in tables.yaml")


def _correction(table: Table, field: str) -> str | None:
    if (declared := table.field_for(field)) == field:
        return None
    if close := [declared] if declared else get_close_matches(field, (*table.key, *table.fields), 1, 0.8):
        return f"did you mean {close[0]}? If not, declare the field in tables.yaml"
    # Version 1 never asked for all the fields to be listed.
    return None if table.version == 1 else "declare it in tables.yaml"
