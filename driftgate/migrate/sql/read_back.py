"""Checks rows that were written against what they should hold. Another process can do it."""

import pickle
from typing import Any, NamedTuple

from driftgate.errors import GateError
from driftgate.migrate.sql.journal import fingerprints, undo_entries
from driftgate.stores.sql.cells import is_alike
from driftgate.stores.sql.database import Batch
from driftgate.stores.sql.layout import Layout


class Written(NamedTuple):
    # The rows as they are now.
    batch: Batch
    # The records as the migration made them, pickled, and the old cells of each, or None for a new one.
    wanted: bytes
    old_cells: list[dict[str, Any] | None]
    # The offsets among those of the records whose rows needed no writing, and are not in the batch.
    unwritten: list[int]


def read_back(layout: Layout, written: Written) -> tuple[int, list[bytes]]:
    """The checksum of the records in the forms that their columns gave them, and their undo entries."""
    table, stored = layout.table, layout.records(written.batch)
    records = pickle.loads(written.wanted)
    for at in written.unwritten:
        stored.insert(at, records[at])
    if len(stored) != len(records):
        cause = f"the table {layout.stored.name} did not take every row that was written to it"
        raise GateError(cause, "nothing was changed; look for a rule or a conflict clause on it")
    for wanted, read, old_cells in zip(records, stored, written.old_cells, strict=True):
        # A new row may have gained defaults.
        for field in () if wanted == read else wanted if old_cells is None else wanted | read:
            if not is_alike(wanted.get(field), read.get(field)):
                raise GateError(
                    f"{table.name}[{table.key_of(wanted)}].{field} cannot hold "
                    f"{wanted.get(field)!r:.80}, which reads back as {read.get(field)!r:.80}",
                    "nothing was changed; give that column a type that holds it, and run again",
                )
    marks = fingerprints(table, stored)
    entries = undo_entries(table.name, list(zip(marks, written.old_cells, strict=True)))
    return sum(checksum for _, checksum in marks), entries
