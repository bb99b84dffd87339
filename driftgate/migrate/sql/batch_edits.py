"""Turns one batch of rows into what is to be written. With no connection, another process can do it."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import msgspec

from driftgate.migrate.draft import Draft
from driftgate.migrate.sql.journal import abridged, fingerprints, packed, undo_entries
from driftgate.migrate.sql.snapshot import BatchFiles
from driftgate.migrate.transformer import BatchOutcome, Transformer
from driftgate.stores.sql.database import Row
from driftgate.stores.sql.layout import Layout
from driftgate.values import Record, digests


class Edit(msgspec.Struct):
    locator: Row
    after: Record
    # The `digest` of that record.
    checksum: int
    # By column. The old ones are packed for the journal.
    cells: dict[str, Any]
    old_cells: dict[str, Any]
    # The new values of the fields that have no column yet.
    unplaced: dict[str, Any]
    # Whether a value leaves a field that is not retired. What is derived from that value has to go with it.
    removes_data: bool


@dataclass
class BatchEdits:
    outcome: BatchOutcome
    edits: list[Edit]
    removals: list[Row]
    # The journal's entries for the records that stay as they are.
    untouched: list[bytes]
    # The fields that some record will have.
    occupied_fields: set[str]

    def __len__(self) -> int:
        return self.outcome.read


def edit_batch(
    transformer: Transformer, files: BatchFiles, retired: Collection[str], number: int
) -> BatchEdits:
    layout, rows, records = files.layout, files.rows(number), files.records(number)
    checksums = digests(records)
    drafts, outcome = transformer.transform(layout.table.name, records, sum(checksums))
    for draft in drafts.values():
        transformer.log(outcome, draft)
    outcome.entries = list(map(abridged, outcome.entries))

    changed = {at: draft for at, draft in drafts.items() if draft.changes}
    edited = {at: draft for at, draft in changed.items() if not draft.removed}
    afters = [draft.record for draft in edited.values()]
    places = {name: at for at, name in enumerate(layout.stored.names)}
    edits = [
        _edit(layout, places, rows[at], draft, checksum, retired)
        for (at, draft), checksum in zip(edited.items(), digests(afters), strict=True)
    ]
    offsets = [at for at in range(len(records)) if at not in changed]
    kept = [records[at] for at in offsets]
    marks = fingerprints(layout.table, kept, [checksums[at] for at in offsets])
    # Where the JSON column holds no object, nothing is known of the columns beside it.
    occupied = set[str]().union(*afters, *(it if type(it) is dict else layout.columns for it in kept))
    removals = [rows[at] for at, draft in changed.items() if draft.removed]
    untouched = undo_entries(layout.table.name, [(mark, {}) for mark in marks])
    return BatchEdits(outcome, edits, removals, untouched, occupied)


def _edit(
    layout: Layout, places: dict[str, int], row: Row, draft: Draft, checksum: int, retired: Collection[str]
) -> Edit:
    before, after = draft.original, draft.record
    changes = layout.changes(before, after)
    cells = layout.cells(changes, row)
    # A column beside the JSON may be dropped although it is not written.
    beside = (layout.columns[field].name for field in changes if layout.document and field in layout.columns)
    olds = packed({name: row[places[name]] for name in (*cells, *beside)})
    removes_data = any(before[field] for field in before.keys() - after.keys() if field not in retired)
    return Edit(
        layout.stored.locate(row), after, checksum, cells, olds, layout.unplaced(changes), removes_data
    )
