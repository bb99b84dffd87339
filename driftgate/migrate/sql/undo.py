"""`undo` on a database: the last run's rows and schema are put back from the journal, in one transaction."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

import msgspec
from msgspec.structs import asdict

from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.migrate.drift import refusal
from driftgate.migrate.sql import checksums
from driftgate.migrate.sql.journal import TABLE, Journal, unpacked
from driftgate.migrate.sql.pending import fingerprints
from driftgate.migrate.sql.revisions import Revisions, transaction
from driftgate.migrate.sql.rewrite import CLEAN_UP
from driftgate.migrate.sql.schema_editor import SchemaEditor
from driftgate.migrate.sql.session import breaking_nothing, editing
from driftgate.progress import tracked
from driftgate.stores.base import StoreRequest
from driftgate.stores.scratch import Index, Spool
from driftgate.stores.sql.address import parse_address
from driftgate.stores.sql.database import Row
from driftgate.stores.sql.store import SqlStore
from driftgate.stores.values import Record
from driftgate.textfiles import conform

_FINGERPRINTS_IN_MEMORY = 200_000
# Few, since a row's cells may be whole texts.
_ROWS_IN_MEMORY = 200


class _Header(msgspec.Struct):
    """What a run writes down for its undo."""

    contract: str
    # How the store was read afterwards.
    tables: dict[str, str]
    columns: dict[str, dict[str, str]]
    # The definition afterwards of each table that was altered.
    definitions: dict[str, Any]
    # The revision and the cells before.
    revision: str | None
    checksums: checksums.Checksums
    backup: str | None


class _Reversal:
    """What takes one table back."""

    def __init__(self) -> None:
        self.added: Spool[Row] = Spool()
        self.changed: Spool[tuple[Row, Record]] = Spool(_ROWS_IN_MEMORY)
        self.removed: Spool[Record] = Spool(_ROWS_IN_MEMORY)


def header_of(
    schema: SchemaEditor, revision: str | None, cells: checksums.Checksums, backup: str | None
) -> Record:
    definitions = {table: schema.editor.definition(*schema.place(table)) for table in sorted(schema.altered)}
    store = schema.store
    return asdict(_Header(store.contract.name, *store.spelled_out(), definitions, revision, cells, backup))


def undo(request: StoreRequest, merge: bool) -> Report:
    address = parse_address(request.location)
    with editing(address) as editor, transaction(editor) as connection:
        journal = Journal(editor, is_undoing=True)
        if not journal.header:
            raise GateError(f"{address.name} has no migration to undo", "only `migrate --apply` leaves one")
        header = conform(journal.header, _Header, f"{address.name}: {TABLE}", "restore the database's backup")
        request = replace(request, contract=header.contract, tables=header.tables, columns=header.columns)
        schema = SchemaEditor(editor, SqlStore(editor.database, request), journal)
        editor.lock(layout.stored for layout in schema.store.layouts.values())
        reversals = _reversals(schema, header)
        for table, definition in header.definitions.items():
            if editor.definition(*schema.place(table)) != definition:
                cause = f"the columns of {header.tables[table]} in {address.name} changed after the migration"
                raise GateError(
                    cause, "an undo would lose that, so nothing was done; take that change back first"
                )
        lasting = [schema.store.layouts[table].stored for table in header.checksums]
        with breaking_nothing(editor, lasting, "the undo"):
            steps = schema.take_steps(CLEAN_UP)
            schema.reopen(steps)
            schema.refresh()
            _reverse(schema, reversals)
            schema.revert(steps)
            schema.refresh()
            Revisions(schema, connection).downgrade(header.revision)
        if differing := checksums.first_difference(schema.store, header.checksums):
            cause = f"the undo would not give back exactly what the table {differing} held"
            raise GateError(cause, f"nothing was done; the old data is in {header.backup or TABLE}")
        journal.forget_run()
        editor.commit()
    headline = f"restored {address.name} to what it was before its last migration"
    return Report("undo", headline, summary={"store": address.name}, notes=list(dict.fromkeys(editor.notes)))


def _reversals(schema: SchemaEditor, header: _Header) -> dict[str, _Reversal]:
    """Finds the row of each journaled record. Refuses unless every record is as the migration left it."""
    store, journal = schema.store, schema.journal
    reversals: dict[str, _Reversal] = defaultdict(_Reversal)
    olds, numbers = Index[Record](_ROWS_IN_MEMORY), count(1)
    # By fingerprint, for each row that has it: the number of its old cells, 0 if unchanged, None if added.
    expected: Index[list[int | None]] = Index(_FINGERPRINTS_IN_MEMORY)
    for table, undo_records in journal.undo_records():
        for after, cells in undo_records:
            if after:
                number = next(numbers) if cells else None if cells is None else 0
                if cells:
                    olds[str(number)] = cells
                rows = expected.get(name := _name(table, *after), [])
                rows.append(number)
                expected[name] = rows
            elif cells:
                reversals[table].removed.extend([cells])
    strays: Index[None] = Index(_FINGERPRINTS_IN_MEMORY)
    for table, name, locator in _present(store):
        if not (rows := expected.get(name)):
            strays[name.partition(" ")[2]] = None
            continue
        if (number := rows.pop()) is None:
            reversals[table].added.extend([locator])
        elif number:
            reversals[table].changed.extend([(locator, olds.get(str(number)))])
        expected[name] = rows
    for name in (name for name, rows in expected.items() if rows):
        strays[name.partition(" ")[2]] = None
    if next(strays.items(), None):
        raise refusal(store.name, (name for name, _ in strays.items()), header.backup or f"the table {TABLE}")
    return reversals


def _name(table: str, key: str | None, checksum: int) -> str:
    return f"{checksum} {table}[{key or ''}]"


def _present(store: SqlStore) -> Iterator[tuple[str, str, Row]]:
    for table, layout in store.layouts.items():
        for rows in store.rows(table, "Comparing"):
            for row, fingerprint in zip(
                rows, fingerprints(layout.table, layout.records(rows, store.database)), strict=True
            ):
                yield table, _name(table, *fingerprint), layout.stored.locate(row)


def _reverse(schema: SchemaEditor, reversals: dict[str, _Reversal]) -> None:
    editor = schema.editor
    tables = {
        layout.stored: reversals[name] for name, layout in schema.store.layouts.items() if name in reversals
    }
    with editor.without_triggers(tables):
        for table, reversal in tables.items():
            for rows in reversal.removed.batches():
                editor.insert(table, list(map(unpacked, rows)))
        for table, reversal in tables.items():
            for edits in tracked(
                reversal.changed.batches(), f"Restoring {table.name}", reversal.changed.__len__
            ):
                editor.update(table, [(locator, unpacked(cells)) for locator, cells in edits])
        for table, reversal in reversed(tables.items()):
            for locators in reversal.added.batches():
                editor.delete(table, locators)
