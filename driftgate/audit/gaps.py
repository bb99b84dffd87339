"""A whole table or column that differs from the declaration is one finding, however many records it has."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches

from driftgate.audit.checks import Check, Problem
from driftgate.audit.examine import Examined
from driftgate.audit.loading import load_checks
from driftgate.audit.relations import Place, Relation
from driftgate.fields.model import Field, Table
from driftgate.fields.names import folded
from driftgate.fields.rules import Rule
from driftgate.findings import plural
from driftgate.stores.base import Store

# A table, a clause and a dotted field.
Group = tuple[str, str, str | None]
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
        missing[name] = Problem(clause, f"the store has no table {name}{question(successor)}")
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
            store.columns(name) is not None or new_name(store, examined, name, field)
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


def new_name(store: Store, examined: Examined, name: str, field: str) -> str | None:
    """An undeclared column or key to which a field may have been renamed."""
    return _alike(field, (each for each in examined.fields[name] if not store.tables[name].field_for(each)))


def _no_column(store: Store, examined: Examined, name: str, field: str) -> str:
    records = plural(examined.counts[name], "record")
    lack = "no record has the field" if store.columns(name) is None else "the table has no column"
    return f"{lack} {field} ({records}){question(new_name(store, examined, name, field))}"


def _alike(name: str, others: Iterable[str]) -> str | None:
    lowered = {other.lower(): other for other in sorted(others)}
    close = get_close_matches(name.lower(), lowered, 1, 0.7) or [
        each for each in lowered if name.lower() in each
    ]
    return lowered[close[0]] if close else None


def question(successor: str | None) -> str:
    return f"; is it {successor} now?" if successor else ""
