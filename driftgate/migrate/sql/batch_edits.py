"""Turns one batch of rows into what is to be written. With no connection, another process can do it."""

import pickle
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgspec

from driftgate.migrate.sql.checksums import Sums, batch_sums
from driftgate.migrate.sql.journal import fingerprints, packed, undo_entries
from driftgate.migrate.transformer import BatchOutcome, Transformer
from driftgate.stores.sql.database import Batch, Row
from driftgate.stores.sql.layout import Layout
from driftgate.values import Record, differences, digests


class Edit(msgspec.Struct):
    locator: Row
    # By column. The old ones are packed for the journal.
    cells: dict[str, Any]
    old_cells: dict[str, Any]
    # The new values of the fields that have no column yet.
    unplaced: dict[str, Any]
    # Whether a value leaves a field that is not retired. What is derived from that value has to go with it.
    removes_data: bool


class Edits(NamedTuple):
    each: list[Edit]
    # The record that each should give. They stay pickled, since only `read_back` needs them.
    records: bytes


@dataclass
class BatchEdits:
    outcome: BatchOutcome
    # Of the old cells, in the columns that were there before the revisions.
    sums: Sums
    edits: Edits
    removals: list[Row]
    # The journal's entries for the records that stay as they are.
    untouched: list[bytes]
    # The fields that some record will have.
    occupied_fields: set[str]


def edit_batch(
    transformer: Transformer, layout: Layout, old_columns: list[str], retired: Collection[str], batch: Batch
) -> BatchEdits:
    sums, rows, records = batch_sums(layout, old_columns, batch), batch.rows, layout.records(batch)
    checksums = digests(records)
    drafts, outcome = transformer.transform(layout.table.name, records, sum(checksums))
    edits, afters, removals = [], [], []
    for at, draft in drafts.items():
        sides = None
        if draft.removed:
            removals.append(rows[at])
        elif draft.changes:
            # The journal leaves out the fields that stay, which the table still has.
            sides = differences(draft.original, draft.record)
            edits.append(_edit(layout, rows[at], *sides, retired))
            afters.append(draft.record)
        transformer.log(outcome, draft, sides)
    offsets = [at for at in range(len(records)) if at not in drafts or not drafts[at].changes]
    kept = [records[at] for at in offsets]
    marks = fingerprints(layout.table, kept, [checksums[at] for at in offsets])
    # Where the JSON column holds no object, nothing is known of the columns beside it.
    occupied = set[str]().union(outcome.fields, *(it if type(it) is dict else layout.columns for it in kept))
    untouched = undo_entries(layout.table.name, [(mark, {}) for mark in marks])
    return BatchEdits(outcome, sums, Edits(edits, pickle.dumps(afters)), removals, untouched, occupied)


def _edit(layout: Layout, row: Row, before: Record, after: Record, retired: Collection[str]) -> Edit:
    """`before` and `after` have only the fields that differ."""
    changes = layout.changes(before, after)
    cells = layout.cells(changes, row)
    # A column beside the JSON may be dropped although it is not written.
    beside = (layout.columns[field].name for field in changes if layout.document and field in layout.columns)
    olds = packed({name: row[layout.stored.names.index(name)] for name in (*cells, *beside)})
    removes_data = any(before[field] for field in before.keys() - after.keys() if field not in retired)
    return Edit(layout.stored.locate(row), cells, olds, layout.unplaced(changes), removes_data)
