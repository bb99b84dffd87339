"""A contract's tables in a database."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import chain, islice
from typing import Any

from driftgate.errors import GateError, suggestion
from driftgate.stores.base import Store, StoreRequest
from driftgate.stores.progress import tracked
from driftgate.stores.sql.database import OWN_PREFIX, Database, Place, Row, StoredTable, quoted
from driftgate.stores.sql.layout import WHOLE_RECORD, Layout, find_document
from driftgate.stores.tables import Table, declared_tables
from driftgate.stores.values import id_text

_SAMPLED_BATCHES = 2
_JSON_STRING = re.compile(r'"([^"\\]+)\\*"')


class SqlStore(Store):
    """Reflects the database as it is now. After a change of schema, `again` gives the store anew."""

    def __init__(self, database: Database, request: StoreRequest) -> None:
        self.database, self.name = database, database.name
        self._stored = [entry for entry in database.table_names() if not entry[1].startswith(OWN_PREFIX)]
        uses = Counter(name for _, name, _ in self._stored)
        found = self._find(request, {entry[:2] for entry in self._stored if entry[2] or uses[entry[1]] == 1})
        # The schema of the main table. The others are looked for beside it, unless their names say otherwise.
        main = next(iter(found.values()))
        self.home = main.stored.schema
        if "." not in main.table.name and any(schema != self.home for schema, _, _ in self._stored):
            given = {table: _full_name(found[table].stored) for table in request.tables}
            beside = {entry[:2] for entry in self._stored if entry[0] == self.home}
            found = self._find(replace(request, contract=self.contract.name, tables=given), beside)
        self.layouts = found
        self.tables = {name: layout.table for name, layout in found.items()}
        tables = {name: _full_name(layout.stored) for name, layout in found.items()}
        columns = {
            name: {**request.columns.get(name, {}), WHOLE_RECORD: layout.document or ""}
            for name, layout in found.items()
        }
        # With all that was found spelled out, so that it is found the same way later.
        self.request = replace(
            request, contract=self.contract.name, tables=tables, columns={**request.columns, **columns}
        )

    def _find(self, request: StoreRequest, plain: Collection[Place]) -> dict[str, Layout]:
        """Recognises the contract. Only the tables in `plain` answer to a name without its schema."""
        contracts = request.catalog.select([request.contract] if request.contract else [])
        wanted = [table for contract in contracts for table in declared_tables(contract).values()]
        places: dict[str, Place] = {}
        for schema, name, _ in self._stored:
            full = f"{schema}.{name}"
            is_asked_for = schema and any(_may_be(table, full, request) for table in wanted)
            places[name if (schema, name) in plain and not is_asked_for else full] = (schema, name)
        outline: dict[str, Collection[str]] = dict.fromkeys(places, ())
        documents: dict[tuple[str, str], str] = {}
        reflect = cache(lambda name: self.database.reflect(*places[name]))
        for table in wanted:
            given = request.columns.get(table.name, {})
            for name in [name for name in places if _may_be(table, name, request)]:
                stored = reflect(name)
                documents[table.name, name], keys = self._document(table, stored, given, documents.values())
                outline[name] = {*outline[name], *stored.names, *keys, *(key.split(".")[0] for key in given)}
        self.contract, names = request.recognise(self.name, outline)
        self.declared = declared_tables(self.contract)
        for unknown in request.columns.keys() - self.declared.keys():
            hint = suggestion(unknown, self.declared, f"choose from {', '.join(self.declared)}")
            raise GateError(f"`columns` names {unknown}, which is no table of {self.contract.name}", hint)
        return {
            name: Layout(
                table, reflect(names[name]), documents[name, names[name]], request.columns.get(name, {})
            )
            for name, table in self.declared.items()
            if name in names
        }

    def _document(
        self, table: Table, stored: StoredTable, given: Mapping[str, str], usual: Collection[str]
    ) -> tuple[str, Collection[str]]:
        """The column with the whole record, if any, and the keys in it. An empty table is like the others."""
        if WHOLE_RECORD in given:
            return given[WHOLE_RECORD], table.fields if given[WHOLE_RECORD] else ()
        sample = list(chain.from_iterable(islice(self.database.rows(stored), _SAMPLED_BATCHES)))
        if not sample:
            return next(
                (name for name in stored.names if name in usual and not table.field_for(name)), ""
            ), ()
        found = find_document(table, stored, sample)
        return found if found and found[0] not in given.values() else ("", ())

    def again(self) -> "SqlStore":
        present = {entry[:2] for entry in self.database.table_names()}
        tables = {
            table: name
            for table, name in self.request.tables.items()
            if self.layouts[table].stored.place in present
        }
        return SqlStore(self.database, replace(self.request, tables=tables))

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
        names = chain(self._linked(table), self._declared_references(table), self._undeclared_values())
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

    def _undeclared_values(self) -> Iterator[str | None]:
        """What no table declares may refer to anything, so there any text that equals a key counts."""
        known = {layout.stored.place for layout in self.layouts.values()}
        for place in (entry[:2] for entry in self._stored):
            if place not in known and place[0] == self.home:
                for rows in self.database.rows(stored := self.database.reflect(*place)):
                    for cell in (cell for row in rows for cell in row[: len(stored.columns)]):
                        if type(cell) is str:
                            yield from (cell, *_JSON_STRING.findall(cell))
                        elif type(cell) is list:
                            yield from map(id_text, cell)


def _may_be(table: Table, stored_name: str, request: StoreRequest) -> bool:
    return table.is_named(stored_name) or request.tables.get(table.name) == stored_name


def _full_name(table: StoredTable) -> str:
    return f"{table.schema}.{table.name}" if table.schema else table.name
