"""A contract's tables in a database."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from copy import copy
from dataclasses import replace
from functools import cache, partial
from itertools import chain, islice
from typing import Any

from driftgate.errors import GateError, suggestion
from driftgate.fields.model import Table
from driftgate.progress import tracked
from driftgate.stores.base import Filters, Result, Store, StoreRequest
from driftgate.stores.sharing import shared
from driftgate.stores.sql.database import OWN_PREFIX, Batch, Column, Database, Place, StoredTable, quoted
from driftgate.stores.sql.layout import WHOLE_RECORD, Layout, find_document, find_layout
from driftgate.stores.sql.sqlite import Sqlite
from driftgate.stores.sql.sqlite_filters import SqliteFilters
from driftgate.stores.sql.times import can_hold, declared_form, time_type
from driftgate.values import id_text

_SAMPLED_BATCHES = 2
_JSON_STRING = re.compile(r'"([^"\\]+)\\*"')
_BARE_WORD = re.compile(r'[^\s"\'\\,;=(){}\[\]<>]+')
_UTC_NOW = re.compile(r"(?!.*localtime).*(current_timestamp|\bnow\b|unixepoch)", re.IGNORECASE | re.DOTALL)
# The table in which each of these keeps its own migrations.
_ORMS = {"_prisma_migrations": "Prisma", "__drizzle_migrations": "Drizzle", "django_migrations": "Django"}


class SqlStore(Store):
    """Reflects the database as it is now. After a change of schema, `again` gives the store anew."""

    def __init__(self, database: Database, request: StoreRequest) -> None:
        self.database, self.name = database, database.name
        self._columns, stored = request.columns, self._table_names()
        self._places = [entry[:2] for entry in stored]
        uses = Counter(name for _, name in self._places)
        plain = {entry[:2] for entry in stored if entry[2] or uses[entry[1]] == 1}
        self.layouts = self._find(request, {place for place in plain if database.schema in (None, place[0])})
        # The schema of the main table. The others are looked for beside it, unless their names say otherwise.
        main = next(iter(self.layouts.values()))
        self.home = main.stored.schema
        if "." not in main.table.name and any(schema != self.home for schema, _ in self._places):
            given = {table: _full_name(*self.layouts[table].stored.place) for table in request.tables}
            beside = {place for place in self._places if place[0] == self.home}
            self.layouts = self._find(replace(request, contract=self.contract.name, tables=given), beside)
        self.tables = {name: layout.table for name, layout in self.layouts.items()}

    def _table_names(self) -> list[tuple[str | None, str, bool]]:
        return [entry for entry in self.database.table_names() if not entry[1].startswith(OWN_PREFIX)]

    def _find(self, request: StoreRequest, plain: Collection[Place]) -> dict[str, Layout]:
        """Recognises the contract. Only the tables in `plain` answer to a name without its schema."""
        contracts = request.catalog.select([request.contract] if request.contract else [])
        wanted = [table for contract in contracts for table in contract.tables.values()]
        places: dict[str, Place] = {}
        for schema, name in self._places:
            full = _full_name(schema, name)
            is_asked_for = any(_may_be(table, full, request) for table in wanted)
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
        self.declared = self.contract.tables
        for name, stored_name in names.items():
            _require_columns(reflect(stored_name), request.columns.get(name, {}).values())
        return {
            name: find_layout(
                self.database,
                table,
                reflect(names[name]),
                documents[name, names[name]],
                request.columns.get(name, {}),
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
        # It may turn out to be no table of this contract, so being barred from it is no error yet.
        batches = self.database.rows(stored) if self.database.may_read(stored) else ()
        sample = list(chain.from_iterable(islice(batches, _SAMPLED_BATCHES)))
        if not sample:
            alike = [name for name in stored.names if name in usual and not table.field_for(name)]
            return alike[0] if alike else "", ()
        found = find_document(table, stored, sample)
        return found if found and found[0] not in given.values() else ("", ())

    def again(self) -> "SqlStore":
        """The same tables as they are now, and those of the contract that have been created since."""
        store = copy(self)
        store._places = [entry[:2] for entry in self._table_names()]
        created = [place for place in store._places if place not in self._places]
        store.layouts = {}
        for name, table in self.declared.items():
            old = self.layouts.get(name)
            new = (
                place for place in created if table.is_named(place[1]) or table.is_named(_full_name(*place))
            )
            if (place := old.stored.place if old else next(new, None)) in store._places and place:
                stored, document = self.database.reflect(*place), old and old.document
                given = old.given if old else self._columns.get(name, {})
                store.layouts[name] = Layout(table, stored, document or "", given)
        store.tables = {name: layout.table for name, layout in store.layouts.items()}
        return store

    def spelled_out(self) -> tuple[dict[str, str], dict[str, dict[str, str]]]:
        """The `tables` and `columns` of a request that finds the same again, whatever the rows then hold."""
        tables = {name: _full_name(*layout.stored.place) for name, layout in self.layouts.items()}
        return tables, {
            name: {**layout.given, WHOLE_RECORD: layout.document or ""}
            for name, layout in self.layouts.items()
        }

    def read(self, table: str) -> Iterator[list[Any]]:
        layout = self.layouts[table]
        return map(layout.records, map(self.database.batch, self.database.rows(layout.stored)))

    def rows(self, table: str, label: str) -> Iterator[Batch]:
        """What `read` makes its records of, with progress on a terminal."""
        rows = self.database.rows(self.layouts[table].stored)
        return map(self.database.batch, tracked(rows, f"{label} {table}", partial(self.count, table)))

    def mapped(self, table: str, work: Callable[[list[Any]], Result], label: str) -> Iterator[Result]:
        on_batch = partial(_on_records, work, self.layouts[table])
        return chain.from_iterable(self.mapped_rows(table, on_batch, label))

    def mapped_rows(self, table: str, work: Callable[[Batch], Result], label: str) -> Iterator[Result]:
        return shared(work, self.rows(table, label))

    def filters(self) -> Filters | None:
        if isinstance(self.database, Sqlite):
            return SqliteFilters(self.database, self.layouts)
        from driftgate.stores.sql.postgres_filters import PostgresFilters

        return PostgresFilters(self.database, self.layouts)

    def undeclared(self) -> Collection[str]:
        virtual = self.database.virtual_tables() if isinstance(self.database, Sqlite) else ()
        return [*self._others(), *virtual]

    def fields_of(self, undeclared: str) -> Collection[str]:
        place = self._others().get(undeclared)
        return self.database.reflect(*place).names if place else ()

    def _others(self) -> dict[str, Place]:
        known = {layout.stored.place for layout in self.layouts.values()}
        others = [place for place in self._places if place not in known]
        return {place[1] if place[0] == self.home else _full_name(*place): place for place in others}

    def misfits(self, table: str) -> Mapping[str, str]:
        is_typed = not isinstance(self.database, Sqlite)
        columns = self._time_columns(table)
        return {field: column.type for field, form, column in columns if not can_hold(column, form, is_typed)}

    def labels(self, table: str) -> Mapping[str, Collection[str]]:
        layout = self.layouts[table]
        by_column = self.database.enum_labels(layout.stored)
        return {field: by_column[it.name] for field, it in layout.columns.items() if it.name in by_column}

    def doubts(self, table: str) -> Mapping[str, str]:
        why = "a timestamp column names no zone, so its times are taken to be in UTC"
        columns = self._time_columns(table)
        return {
            field: why for field, form, column in columns if (form, time_type(column)) == ("utc", "timestamp")
        }

    def _time_columns(self, table: str) -> Iterator[tuple[str, str, Column]]:
        layout = self.layouts[table]
        for field, column in () if layout.document else layout.columns.items():
            if form := declared_form(layout.table, field):
                yield field, form, column

    def count(self, table: str) -> int:
        return self.database.count(self.layouts[table].stored)

    def columns(self, table: str) -> Mapping[str, str] | None:
        layout = self.layouts[table]
        return None if layout.document else {field: column.type for field, column in layout.columns.items()}

    def indexes(self, table: str) -> Collection[str]:
        return self.database.index_names(self.layouts[table].stored)

    @property
    def orm(self) -> str | None:
        """The ORM whose models define the schema, if its own table shows that."""
        return next((_ORMS[name] for _, name in self._places if name in _ORMS), None)

    def utc_evidence(self) -> str | None:
        """A column of instants says its zone itself, so only the others count."""
        columns = [
            (layout.stored.name, column)
            for layout in self.layouts.values()
            for field, column in layout.columns.items()
            if field in layout.table.declared and layout.table.declared[field].time
            if column.kind not in ("instant", "number")
        ]
        if columns and self.orm == "Prisma":
            return "it has Prisma's tables"
        for table, column in columns:
            if _UTC_NOW.match(column.default or ""):
                return f"the column {table}.{column.name} defaults to {column.default}"
        return "it has Django's tables" if columns and self.orm == "Django" else None

    def referenced(self, table: str, keys: Collection[str]) -> set[str]:
        tables = [self.database.reflect(*place) for place in self._places if place[0] == self.home]
        if not all(map(self.database.may_read, tables)):
            return set(keys)
        known = [
            it.stored.place
            for name, it in self.layouts.items()
            if name == table or not it.table.may_refer_to_anything
        ]
        undeclared = chain.from_iterable(self._undeclared_values(it, it.place in known) for it in tables)
        names = chain(self._linked(table), self._declared_references(table), undeclared)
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
                records = layout.records(self.database.batch(rows))
                yield from (layout.table.key_of(record) for record in records if type(record) is dict)

    def _declared_references(self, table: str) -> Iterator[str | None]:
        for other in self.tables.values():
            fields = [field for field, to in other.references.items() if to == table != other.name]
            for record in self.records(other.name) if fields else ():
                yield from (id_text(record.get(field)) for field in fields)

    def _undeclared_values(self, stored: StoredTable, is_known: bool) -> Iterator[str | None]:
        """What no table declares, or what we cannot read, may refer to anything: any text in it counts."""
        columns = [
            (at, it.kind) for at, it in enumerate(stored.columns) if not is_known or it.kind == "opaque"
        ]
        for rows in self.database.rows(stored) if columns else ():
            for cell, kind in ((row[at], kind) for row in rows for at, kind in columns):
                if type(cell) is str:
                    yield from (cell, *_JSON_STRING.findall(cell))
                    yield from _BARE_WORD.findall(cell) if kind in ("opaque", "array_text") else ()
                elif type(cell) is list:
                    yield from map(id_text, cell)


def _on_records(work: Callable[[list[Any]], Result], layout: Layout, batch: Batch) -> list[Result]:
    return [work(layout.records(some)) for some in batch.slices()]


def _may_be(table: Table, stored_name: str, request: StoreRequest) -> bool:
    return table.is_named(stored_name) or request.tables.get(table.name) == stored_name


def _require_columns(table: StoredTable, names: Collection[str]) -> None:
    for name in names:
        if name and name not in table.names:
            hint = suggestion(name, table.names, f"choose from {', '.join(table.names)}")
            raise GateError(f"the table {table.name} has no column named {name}", hint)


def _full_name(schema: str | None, name: str) -> str:
    return f"{schema}.{name}" if schema else name
