"""Revises one run of a file's records into edits. It has no side effects, so another process can do it."""

from dataclasses import dataclass

from msgspec import Raw

from driftgate.migrate.files.edits import Edit, as_text, utf8
from driftgate.migrate.files.splice import splice
from driftgate.migrate.reviser import Account, Reviser
from driftgate.stores.files.rows import Rows
from driftgate.stores.files.store import StoredTable
from driftgate.stores.values import decode

# A record's offset in its run, and its edit. A removal has a second edit, for when no record before it stays.
RowEdit = tuple[int, Edit, Edit | None]


@dataclass
class RevisedRun:
    account: Account
    edits: list[RowEdit]
    # The fields that some record had, and those that some record has now.
    old_fields: set[str]
    new_fields: set[str]

    def __len__(self) -> int:
        return self.account.read


def revise_run(reviser: Reviser, table: str, stored: StoredTable, number: int) -> RevisedRun:
    rows, run = stored.rows, stored.rows.runs[number]
    records = stored.records(run)
    drafts, account = reviser.revise(table, records)
    kept = set[str]().union(*(it for at, it in enumerate(records) if at not in drafts and type(it) is dict))
    old_fields = kept.union(*(draft.original for draft in drafts.values()))
    revised = RevisedRun(account, [], old_fields, kept | account.fields)
    if not drafts:
        return revised
    pieces = rows.pieces(run)
    spans = rows.spans(run, pieces)
    for offset, draft in drafts.items():
        piece, after = pieces[offset], None
        if draft.removed:
            revised.edits.append(removal(rows, number, spans, offset))
        elif draft.changes:
            old = decode(piece) if stored.codecs else draft.original
            new = stored.row(draft.record, old) if stored.codecs else draft.record
            content = utf8(splice(as_text(piece), old, new))
            revised.edits.append((offset, (*spans[offset], content), None))
            after = Raw(content)
        reviser.write_down(account, draft, None if stored.codecs else (Raw(piece), after))
    return revised


def removal(rows: Rows, number: int, spans: list[tuple[int, int]], offset: int) -> RowEdit:
    """A record goes with the comma or line end before it or, when it is the first, with the one after it."""
    start, end = spans[offset]
    previous_end = spans[offset - 1][1] if offset else rows.runs[number - 1].end
    if offset + 1 < len(spans):
        next_start = spans[offset + 1][0]
    elif number + 1 < len(rows.runs):
        next_start = rows.runs[number + 1].start
    else:
        next_start = rows.end if rows.is_lines else end
    return offset, (previous_end, end, b""), (start, next_start, b"")
