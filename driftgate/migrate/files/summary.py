"""What only an export can say about a migration's effects on the app."""

import re
from collections.abc import Collection, Mapping

from driftgate.catalog import Catalog
from driftgate.findings import Finding
from driftgate.migrate.files.rewrite import Rewrite, dexie_schema
from driftgate.migrate.impact import Effect, Impact
from driftgate.stores.files.dexie import date_keys
from driftgate.stores.files.layout import Members
from driftgate.stores.files.store import FileStore, StoredTable

# By table.
Fields = Mapping[str, Collection[str]]


def describe(impact: Impact, store: FileStore, rewrite: Rewrite, old: Fields, new: Fields) -> None:
    for table, field in impact.places:
        effect = impact.of(table, field)
        if table in rewrite.created:
            effect.kind, effect.name = "added", rewrite.created[table]
        elif field:
            effect.kind = (
                "added" if field not in old[table] else "changed" if field in new[table] else "emptied"
            )
            if data := store.stored[table].file.layout.dexie:
                _describe_in_dexie(effect, field, store.stored[table], data)


def _describe_in_dexie(effect: Effect, field: str, stored: StoredTable, data: Members) -> None:
    rows = stored.rows
    if any(field in date_keys(row) for chunk in rows.chunks[:1] for row in rows.values(chunk)):
        effect.details.append("no longer a Date")
    tables = data.value("tables")
    for table in tables if isinstance(tables, list) else ():
        if isinstance(table, dict) and table.get("name") == stored.stored_name:
            indexes = map(str.strip, str(table.get("schema", "")).split(","))
            effect.dependants += [f"the index {it}" for it in indexes if field in re.findall(r"[\w$]+", it)]


def dexie_warnings(store: FileStore, rewrite: Rewrite, catalog: Catalog) -> list[Finding]:
    return [
        catalog.clause("driftgate.table-is-declared").finding(
            f'this table is new, so add {table}: "{dexie_schema(store.contract.tables[table])}" '
            "to the app's stores() before it imports this file",
            path=store.name,
            table=table,
        )
        for table in rewrite.created
        if store.main.layout.dexie
    ]
