"""Revises one run of a file's records into edits. It has no side effects, so another process can do it."""

from dataclasses import dataclass

from msgspec import Raw

from driftgate.migrate.files.edits import Edit, as_text, utf8
from driftgate.migrate.files.splice import splice
from driftgate.migrate.reviser import Account, Reviser
from driftgate.stores.files.rows import Rows
from driftgate.stores.files.store import StoredTable
from driftgate.stores.values import decode


@dataclass
class RevisedRun:
    account: Account
    # The record's offset and its edit. A removal has a second edit, for when no record before it stays.
    edits: list[tuple[int, Edit, Edit | None]]

    def __len__(self) -> int:
        return self.account.read


def revise_run(reviser: Reviser, table: str, stored: StoredTable, number: int) -> RevisedRun:
    rows, run = stored.rows, stored.rows.runs[number]
    drafts, account = reviser.revise(table, stored.records(run))
    revised = RevisedRun(account, [])
    if not drafts:
        return revised
    pieces = rows.pieces(run)
    spans = rows.spans(run, pieces)
    for offset, draft in drafts.items():
        piece, after = pieces[offset], None
        if draft.removed:
            revised.edits.append((offset, *_removals(rows, number, spans, offset)))
        elif draft.changes:
            old = decode(piece) if stored.codecs else draft.original
            new = stored.row(draft.record, old) if stored.codecs else draft.record
            content = utf8(splice(as_text(piece), old, new))
            revised.edits.append((offset, (*spans[offset], content), None))
            after = Raw(content)
        reviser.write_down(account, draft, None if stored.codecs else (Raw(piece), after))
    return revised


def _removals(rows: Rows, number: int, spans: list[tuple[int, int]], offset: int) -> tuple[Edit, Edit]:
    """A record goes with the comma or line end before it or, when it is the first, with the one after it."""
    start, end = spans[offset]
    previous_end = spans[offset - 1][1] if offset else rows.runs[number - 1].end
    if offset + 1 < len(spans):
        next_start = spans[offset + 1][0]
    elif number + 1 < len(rows.runs):
        next_start = rows.runs[number + 1].start
    else:
        next_start = rows.end if rows.is_lines else end
    return (previous_end, end, b""), (start, next_start, b"")
