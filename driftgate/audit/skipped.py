"""What an audit checked, and what it could not."""

from collections.abc import Collection

from driftgate.audit.checks import Check
from driftgate.audit.declared import DeclaredFields
from driftgate.audit.examine import Examined
from driftgate.audit.gaps import new_name, question
from driftgate.audit.loading import load_checks
from driftgate.audit.relations import Relation
from driftgate.fields.model import Field, Table
from driftgate.findings import Skipped
from driftgate.stores.base import Store

UNDECLARED = "the contract declares no such table"
# The rules that are about code, or that a field obeys by being absent.
_NEED_NO_COLUMN = {"owner", "immutable", "retired", "empty", "empty_list"}


def checked_clauses(store: Store, examined: Examined) -> set[str]:
    clauses = {rule.clause for table in store.tables.values() if (rule := table.rule("exists"))}
    for check in examined.checks:
        if isinstance(check, DeclaredFields):
            table = store.tables[check.tables[0]]
            unchecked = [part.path for field in _unchecked(store, examined, table) for part in field.walk()]
            clauses |= {rule.clause for rule in check.rules if rule.path not in unchecked}
        elif not _lacked_by(check, store, examined):
            clauses.update(check.clauses)
    return clauses


def skipped(store: Store, examined: Examined, reported: Collection[tuple[str, str | None]]) -> list[Skipped]:
    """What went unchecked, but for the tables and columns that have a finding of their own."""
    found = [Skipped(name, UNDECLARED) for name in store.undeclared()]
    checks = load_checks(store.contract)
    for name, table in store.contract.tables.items():
        if name not in store.tables:
            # A contract that has marks may also list side tables, which few stores keep.
            is_expected = table.marks or table.is_known_by_name or table.version == 1
            if is_expected and (name, None) not in reported and any(name in each.tables for each in checks):
                found.append(Skipped(name, "the store has no such table"))
            continue
        unread = _skipped_fields(store, examined, table)
        found += [
            Skipped(f"{name}.{field}", unread[field]) for field in unread if (name, field) not in reported
        ]
    for check in checks:
        if check.tables[0] in store.tables and (lacked := _lacked_by(check, store, examined)):
            found += [
                Skipped(f"{clause} ({check.name})", f"the store lacks {lacked}") for clause in check.clauses
            ]
    return found


def _skipped_fields(store: Store, examined: Examined, table: Table) -> dict[str, str]:
    """Each with the reason."""
    is_file = store.columns(table.name) is None
    lack = "no record has such a field" if is_file else "the table has no such column"
    reasons = {field.name: lack for field in _unchecked(store, examined, table)}
    # In version 1 a missing field is no error, since a check may read it only to see that it is gone.
    if table.version == 1 and any(table.name in check.tables for check in examined.checks):
        for name in (name for name in table.fields if examined.lacks(table.name, name)):
            if (successor := new_name(store, examined, table.name, name)) or not is_file:
                reasons[name] = lack + question(successor)
    # A table is read in one spelling. A closed one has a finding for each key in another.
    for stored in () if table.rule("closed") else sorted(examined.fields.get(table.name, ())):
        field = table.declared.get(table.field_for(stored) or "")
        if field and field.is_checked and field.name != stored:
            reasons[stored] = f"this is a second spelling of {field.name}"
    return reasons | dict(store.doubts(table.name))


def _unchecked(store: Store, examined: Examined, table: Table) -> list[Field]:
    """The fields with rules that the store lacks. Where an unset field must be absent, a file may well."""
    is_file = store.columns(table.name) is None
    return [
        field
        for field in table.declared.values()
        if examined.lacks(table.name, field.name)
        and not field.retired
        and not (is_file and (field.empty != "value" or "required" in field.rules))
        and any(part.rules.keys() - _NEED_NO_COLUMN for part in field.walk())
    ]


def _lacked_by(check: Check, store: Store, examined: Examined) -> str | None:
    """A table or key, other than the check's own subject, without which it cannot run."""
    if table := next((table for table in check.tables if table not in store.tables), None):
        return f"the table {table}"
    needs = check.needs(store.tables) if isinstance(check, Relation) else ()
    return next((f"{table}.{field}" for table, field in needs if examined.lacks(table, field)), None)
