"""A contract's tables in a database."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from driftgate.errors import GateError, suggestion
from driftgate.stores.base import Store, StoreRequest
from driftgate.stores.progress import tracked
from driftgate.stores.sql.database import OWN_PREFIX, Database, Row, StoredTable, quoted
from driftgate.stores.sql.layout import WHOLE_RECORD, Layout, find_document
from driftgate.stores.tables import Table, declared_tables
from driftgate.stores.values import id_text

_SAMPLED_BATCHES = 2
_JSON_STRING = re.compile(r'"([^"\\]+)\\*"')


class SqlStore(Store):
    """Reflects the database as it is now. After a change of schema, `again` gives the store anew."""

    def __init__(self, database: Database, request: StoreRequest) -> None:
        self.database, self.name = database, database.name
        contracts = request.catalog.select([request.contract] if request.contract else [])
        wanted = [table for contract in contracts for table in declared_tables(contract).values()]
        self._places = _places(database, request, wanted)
        outline: dict[str, Collection[str]] = dict.fromkeys(self._places, ())
        documents: dict[tuple[str, str], str] = {}
        for table in wanted:
            for name in [name for name in self._places if _may_be(table, name, request)]:
                stored = database.reflect(*self._places[name])
                documents[table.name, name], keys = self._document(table, stored, request)
                outline[name] = {*outline[name], *stored.names, *keys, *request.columns.get(table.name, ())}
        self.contract, names = request.recognise(self.name, outline)
        self.declared = declared_tables(self.contract)
        for unknown in request.columns.keys() - self.declared.keys():
            hint = suggestion(unknown, self.declared, f"choose from {', '.join(self.declared)}")
            raise GateError(f"`columns` names {unknown}, which is no table of {self.contract.name}", hint)
        self.tables = {name: table for name, table in self.declared.items() if name in names}
        columns = dict(request.columns) | {
            name: {**request.columns.get(name, {}), WHOLE_RECORD: documents[name, names[name]]}
            for name in names
        }
        # With all that was found spelled out, so that it is found the same way later.
        self.request = replace(request, contract=self.contract.name, tables=names, columns=columns)
        self.layouts = {
            name: Layout(table, database.reflect(*self._places[names[name]]), columns[name])
            for name, table in self.tables.items()
        }

    def _document(
        self, table: Table, stored: StoredTable, request: StoreRequest
    ) -> tuple[str, Collection[str]]:
        given = request.columns.get(table.name, {})
        if WHOLE_RECORD in given:
            return given[WHOLE_RECORD], table.fields if given[WHOLE_RECORD] else ()
        sample = list(chain.from_iterable(islice(self.database.rows(stored), _SAMPLED_BATCHES)))
        found = find_document(table, stored, sample)
        return found if found and found[0] not in given.values() else ("", ())

    def again(self) -> "SqlStore":
        present = {(schema, name) for schema, name, _ in self.database.table_names()}
        names = {table: name for table, name in self.request.tables.items() if self._places[name] in present}
        return SqlStore(self.database, replace(self.request, tables=names))

    def read(self, table: str) -> Iterator[list[Any]]:
        layout = self.layouts[table]
        return (layout.records(rows, self.name) for rows in self.database.rows(layout.stored))

    def rows(self, table: str, activity: str) -> Iterator[list[Row]]:
        """What `read` makes its records of, with progress on a terminal."""
        rows = self.database.rows(self.layouts[table].stored)
        return tracked(rows, f"{activity} {table}", lambda: self.count(table))

    def count(self, table: str) -> int:
        return self.database.count(self.layouts[table].stored)

    def columns(self, table: str) -> Mapping[str, str] | None:
        layout = self.layouts[table]
        return None if layout.document else {field: column.type for field, column in layout.columns.items()}

    def indexes(self, table: str) -> Collection[str]:
        return self.database.index_names(self.layouts[table].stored)

    def referenced(self, table: str, keys: Collection[str]) -> set[str]:
        names = chain(self._linked(table), self._declared_references(table), self._undeclared_values(table))
        return {name for name in names if name and name in keys}

    def _linked(self, table: str) -> Iterator[str | None]:
        layout = self.layouts[table]
        for link in self.database.links_to(layout.stored):
            own, parents = zip(*link.columns, strict=True)
            held = f"SELECT {', '.join(quoted('c', name) for name in own)} FROM {link.child} AS c"
            condition = f"({', '.join(quoted('t', name) for name in parents)}) IN ({held})"
            # One query: in batches, the children would be collected again for each.
            query = f"{self.database.select(layout.stored)} WHERE {condition}"
            for rows in self.database.stream(layout.stored, query):
                records = layout.records(rows, self.name)
                yield from (layout.table.key_of(record) for record in records if type(record) is dict)

    def _declared_references(self, table: str) -> Iterator[str | None]:
        for other in self.tables.values():
            fields = [field for field, to in other.references.items() if to == table != other.name]
            for record in self.records(other.name) if fields else ():
                yield from (id_text(record.get(field)) for field in fields)

    def _undeclared_values(self, table: str) -> Iterator[str | None]:
        """What no table declares may refer to anything, so there any text that equals a key counts."""
        known = {(layout.stored.schema, layout.stored.name) for layout in self.layouts.values()}
        for place in self._places.values():
            if place not in known and place[0] == self.layouts[table].stored.schema:
                for rows in self.database.rows(stored := self.database.reflect(*place)):
                    for cell in (cell for row in rows for cell in row[: len(stored.columns)]):
                        if type(cell) is str:
                            yield from (cell, *_JSON_STRING.findall(cell))
                        elif type(cell) is list:
                            yield from map(id_text, cell)


def _may_be(table: Table, stored_name: str, request: StoreRequest) -> bool:
    return table.is_named(stored_name) or request.tables.get(table.name) == stored_name


def _places(
    database: Database, request: StoreRequest, wanted: list[Table]
) -> dict[str, tuple[str | None, str]]:
    """Each table under its bare name, or with its schema where that is asked for or tells two apart."""
    found = [entry for entry in database.table_names() if not entry[1].startswith(OWN_PREFIX)]
    uses = Counter(name for _, name, _ in found)
    places = {}
    for schema, name, is_visible in found:
        full = f"{schema}.{name}"
        is_asked_for = schema and any(_may_be(table, full, request) for table in wanted)
        places[full if is_asked_for or (uses[name] > 1 and not is_visible) else name] = (schema, name)
    return places
