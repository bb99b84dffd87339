"""Checks rows that were written against what they should hold. Another process can do it."""

from typing import Any, NamedTuple

from driftgate.errors import GateError
from driftgate.migrate.sql.journal import fingerprints, undo_entries
from driftgate.stores.sql.cells import is_alike
from driftgate.stores.sql.database import Batch
from driftgate.stores.sql.layout import Layout
from driftgate.values import Record

# A record as the migration made it, and the old cells of its row, or None for a new row.
Wanted = tuple[Record, dict[str, Any] | None]


class Written(NamedTuple):
    # The rows as they are now, and what was wanted of each.
    batch: Batch
    wanted: list[Wanted]
    # The changed records whose rows needed no writing.
    unwritten: list[Wanted]


def read_back(layout: Layout, written: Written) -> tuple[int, list[bytes]]:
    """The checksum of the records in the forms that their columns gave them, and their undo entries."""
    table, stored = layout.table, layout.records(written.batch)
    if len(stored) != len(written.wanted):
        cause = f"the table {layout.stored.name} did not take every row that was written to it"
        raise GateError(cause, "nothing was changed; look for a rule or a conflict clause on it")
    for (wanted, old_cells), read in zip(written.wanted, stored, strict=True):
        # A new row may have gained defaults.
        for field in () if wanted == read else wanted if old_cells is None else wanted | read:
            if not is_alike(wanted.get(field), read.get(field)):
                raise GateError(
                    f"{table.name}[{table.key_of(wanted)}].{field} cannot hold "
                    f"{wanted.get(field)!r:.80}, which reads back as {read.get(field)!r:.80}",
                    "nothing was changed; give that column a type that holds it, and run again",
                )
    marks = fingerprints(table, stored + [record for record, _ in written.unwritten])
    olds = (cells for _, cells in written.wanted + written.unwritten)
    return sum(checksum for _, checksum in marks), undo_entries(
        table.name, list(zip(marks, olds, strict=True))
    )
