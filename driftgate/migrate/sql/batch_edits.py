"""Turns one batch of rows into what is to be written. With no connection, another process can do it."""

import pickle
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgspec

from driftgate.migrate.sql.checksums import Sums, batch_sums, summed
from driftgate.migrate.sql.journal import Fingerprint, fingerprints, packed, undo_entries
from driftgate.migrate.transformer import BatchOutcome, Transformer
from driftgate.stores.sql.database import Batch, Row
from driftgate.stores.sql.layout import Layout
from driftgate.values import Record, differences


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
    table, sums, marks, occupied = layout.table, [], list[Fingerprint](), set[str]()
    # By offset in the batch. The other records are let go while the processor still has them cached.
    suspects: dict[int, Any] = {}
    for some in batch.slices():
        sums.append(batch_sums(layout, old_columns, some))
        records, start = layout.records(some), len(marks)
        marks += fingerprints(table, records)
        for at in reversed(transformer.suspects(table.name, records)):
            suspects[start + at] = records.pop(at)
        occupied |= _fields_of(layout, records)
    offsets = sorted(suspects)
    drafts, outcome = transformer.transform(
        table.name, [suspects[at] for at in offsets], sum(checksum for _, checksum in marks)
    )
    outcome.read = len(marks)
    edits, afters, removals, changed = [], [], [], set()
    for number, draft in drafts.items():
        at, sides = offsets[number], None
        if draft.removed:
            removals.append(batch.rows[at])
        elif draft.changes:
            # The journal leaves out the fields that stay, which the table still has.
            sides = differences(draft.original, draft.record)
            edits.append(_edit(layout, batch.rows[at], *sides, retired))
            afters.append(draft.record)
        changed.update([at] if draft.changes else [])
        transformer.log(outcome, draft, sides)
    occupied |= outcome.fields | _fields_of(layout, [suspects[at] for at in offsets if at not in changed])
    untouched = undo_entries(table.name, [(mark, {}) for at, mark in enumerate(marks) if at not in changed])
    return BatchEdits(
        outcome, summed(sums), Edits(edits, pickle.dumps(afters)), removals, untouched, occupied
    )


def _fields_of(layout: Layout, records: list[Any]) -> set[str]:
    """Where the JSON column holds no object, nothing is known of the columns beside it."""
    return set[str]().union(*(it if type(it) is dict else layout.columns for it in records))


def _edit(layout: Layout, row: Row, before: Record, after: Record, retired: Collection[str]) -> Edit:
    """`before` and `after` have only the fields that differ."""
    changes = layout.changes(before, after)
    cells = layout.cells(changes, row)
    # A column beside the JSON may be dropped although it is not written.
    beside = (layout.columns[field].name for field in changes if layout.document and field in layout.columns)
    olds = packed({name: row[layout.stored.names.index(name)] for name in (*cells, *beside)})
    removes_data = any(before[field] for field in before.keys() - after.keys() if field not in retired)
    return Edit(layout.stored.locate(row), cells, olds, layout.unplaced(changes), removes_data)
