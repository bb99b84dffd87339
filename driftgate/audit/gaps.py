"""A whole table or column that differs from the declaration is one finding, or is named as skipped."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from difflib import get_close_matches

from driftgate.audit.checks import Check, Problem
from driftgate.audit.declared import DeclaredFields
from driftgate.audit.examine import Examined
from driftgate.audit.loading import load_checks
from driftgate.audit.relations import Place, Relation
from driftgate.fields.model import Field, Table
from driftgate.fields.names import folded
from driftgate.fields.rules import Rule
from driftgate.findings import Skipped, plural
from driftgate.stores.base import Store

# A table, a clause and a dotted field.
Group = tuple[str, str, str | None]
UNDECLARED = "the contract declares no such table"
# Version 1 has no rules of its own under which a renamed table or column could be reported.
_CHECKS_CAN_RUN = "driftgate.checks-can-run"


def missing_tables(store: Store) -> dict[str, Problem]:
    """Version 1 cannot say which tables are optional, so there only one that was renamed counts."""
    missing = {}
    for name, table in store.contract.tables.items():
        if name in store.tables:
            continue
        if rule := table.rule("exists"):
            clause, successor = rule.clause, _successor(store, table) or _alike(name, store.undeclared())
        elif table.version == 1 and any(name in check.tables for check in load_checks(store.contract)):
            clause, successor = _CHECKS_CAN_RUN, _successor(store, table)
            if not successor:
                continue
        else:
            continue
        missing[name] = Problem(clause, f"the store has no table {name}{_question(successor)}")
    return missing


def _successor(store: Store, table: Table) -> str | None:
    """An undeclared table with the table's fields, or with its key and much the same name."""
    # Any table may have an id.
    fields = {*table.key, *table.fields} - {"id"}
    shared = {name: table.fields_among(store.fields_of(name)) for name in store.undeclared()}
    for name in sorted(shared, key=lambda name: -len(shared[name])):
        has_most = len(shared[name] & fields) > max(len(fields) / 2, 1)
        if table.likeness(shared[name]) or (has_most and not table.marks):
            return name
    keyed = {folded(name): name for name in shared if shared[name].issuperset(table.key)}
    return next((keyed[close] for close in get_close_matches(folded(table.name), keyed, 1, 0.85)), None)


def whole_columns(store: Store, examined: Examined, counts: Mapping[Group, int]) -> dict[Group, str]:
    """The groups of problems whose one cause is a column, each with the message that stands for them all."""
    columns: dict[Group, str] = {}
    for name, table in store.tables.items():
        for field in table.declared.values() if store.columns(name) is not None else ():
            if examined.lacks(name, field.name) and (rule := _demand(table, field)):
                columns[name, rule.clause, field.name] = _no_column(store, examined, name, field.name)
    for group, count in counts.items():
        if message := _column_cause(store, examined, group, count):
            columns[group] = message
    renamed = (place for check in examined.checks for place in _renamed_columns(check, store, examined))
    reported = {(name, field) for name, _, field in columns}
    for name, lacked in (place for place in renamed if place not in reported):
        columns[name, _CHECKS_CAN_RUN, lacked] = _no_column(store, examined, name, lacked)
    return columns


def _renamed_columns(check: Check, store: Store, examined: Examined) -> Iterator[Place]:
    """Those that a version 1 relation compares. A file may lack a field because no record has set it."""
    if not isinstance(check, Relation) or store.tables[check.tables[0]].version > 1:
        return
    for name, field in (*check.places()[:1], *check.needs(store.tables)):
        if examined.lacks(name, field) and (
            store.columns(name) is not None or _alike(field, _spare(store, examined, name))
        ):
            yield name, field


def _demand(table: Table, field: Field) -> Rule | None:
    """The rule for whose sake the field needs a column. `required: false` waives that."""
    if field.required is False or field.retired:
        return None
    shared = (rule for rule in table.rules if rule.kind == "unique" and field.name in rule.argument)
    return field.rules.get("required") or field.rules.get("unique") or next(shared, None)


def _column_cause(store: Store, examined: Examined, group: Group, count: int) -> str | None:
    name, clause, field = group
    # A file has no columns, so there it takes more than one record to suggest one.
    if name not in store.tables or not field or (count == 1 and store.columns(name) is None):
        return None
    table, records = store.tables[name], plural(count, "record")
    if (closed := table.rule("closed")) and closed.clause == clause:
        return f"this field is {'retired' if field in table.declared else 'not declared'} ({records})"
    if table.field_for(field) == field and examined.lacks(name, field):
        return _no_column(store, examined, name, field)
    if (
        time := field in table.declared and table.declared[field].rules.get("time")
    ) and time.clause == clause:
        column_type = store.misfits(name).get(field)
        return column_type and f"a column of the type {column_type} cannot hold {time.wanted} ({records})"
    return None


def _spare(store: Store, examined: Examined, name: str) -> list[str]:
    return [stored for stored in examined.fields[name] if not store.tables[name].field_for(stored)]


def _no_column(store: Store, examined: Examined, name: str, field: str) -> str:
    records = plural(examined.counts[name], "record")
    lack = "no record has the field" if store.columns(name) is None else "the table has no column"
    return f"{lack} {field} ({records}){_question(_alike(field, _spare(store, examined, name)))}"


def _alike(name: str, others: Iterable[str]) -> str | None:
    lowered = {other.lower(): other for other in sorted(others)}
    close = get_close_matches(name.lower(), lowered, 1, 0.7) or [
        each for each in lowered if name.lower() in each
    ]
    return lowered[close[0]] if close else None


def _question(successor: str | None) -> str:
    return f"; is it {successor} now?" if successor else ""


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
        why = "no record has such a field" if store.columns(name) is None else "the table has no such column"
        reasons = {field.name: why for field in _unchecked(store, examined, table)}
        for field, successor in _unread(store, examined, table).items():
            reasons[field] = why + _question(successor)
        found += [
            Skipped(f"{name}.{field}", reasons[field]) for field in reasons if (name, field) not in reported
        ]
        doubts = {**store.doubts(name), **_other_spellings(examined, table)}
        found += [Skipped(f"{name}.{field}", why) for field, why in doubts.items()]
    for check in checks:
        if check.tables[0] in store.tables and (lacked := _lacked_by(check, store, examined)):
            found += [
                Skipped(f"{clause} ({check.name})", f"the store lacks {lacked}") for clause in check.clauses
            ]
    return found


def _unchecked(store: Store, examined: Examined, table: Table) -> list[Field]:
    """The fields with rules that the store lacks. Where an unset field must be absent, a file may well."""
    is_file = store.columns(table.name) is None
    return [
        field
        for field in table.declared.values()
        if examined.lacks(table.name, field.name)
        and not field.retired
        and not (is_file and (field.empty != "value" or "required" in field.rules))
        and any(part.value_rules or part.unique or "references" in part.rules for part in field.walk())
    ]


def _other_spellings(examined: Examined, table: Table) -> dict[str, str]:
    """A table is read in one spelling. A closed one has a finding for each key in another."""
    stored = () if table.rule("closed") else sorted(examined.fields.get(table.name, ()))
    fields = {name: table.declared.get(table.field_for(name) or "") for name in stored}
    return {
        name: f"this is a second spelling of {field.name}"
        for name, field in fields.items()
        if field and field.is_checked and field.name != name
    }


def _unread(store: Store, examined: Examined, table: Table) -> dict[str, str | None]:
    """The fields of a version 1 table that its Python checks cannot find, each with its likely new name.

    That is no error, since a check may be there to see that the field is gone.
    """
    if table.version > 1 or not any(table.name in check.tables for check in examined.checks):
        return {}
    lacked = (field for field in table.fields if examined.lacks(table.name, field))
    successors = {field: _alike(field, _spare(store, examined, table.name)) for field in lacked}
    has_columns = store.columns(table.name) is not None
    return {field: successor for field, successor in successors.items() if successor or has_columns}


def _lacked_by(check: Check, store: Store, examined: Examined) -> str | None:
    """A table or key, other than the check's own subject, without which it cannot run."""
    if table := next((table for table in check.tables if table not in store.tables), None):
        return f"the table {table}"
    needs = check.needs(store.tables) if isinstance(check, Relation) else ()
    return next((f"{table}.{field}" for table, field in needs if examined.lacks(table, field)), None)
