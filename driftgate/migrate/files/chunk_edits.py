"""Transforms one chunk of records into edits. It has no side effects, so another process can do it."""

from dataclasses import dataclass

from msgspec import Raw

from driftgate.migrate.files.edits import Edit, as_text, utf8
from driftgate.migrate.files.splice import splice
from driftgate.migrate.transformer import BatchOutcome, Transformer
from driftgate.stores.files.rows import Rows
from driftgate.stores.files.store import StoredTable
from driftgate.values import decode, digest

# A record's offset in its chunk, and its edit. A removal has a second, for when no record before it stays.
RowEdit = tuple[int, Edit, Edit | None]


@dataclass
class ChunkEdits:
    outcome: BatchOutcome
    edits: list[RowEdit]
    # The fields that some record had, and those that some record has now.
    old_fields: set[str]
    new_fields: set[str]


def edit_chunk(transformer: Transformer, table: str, stored: StoredTable, number: int) -> ChunkEdits:
    rows, chunk = stored.rows, stored.rows.chunks[number]
    records = stored.records(chunk)
    drafts, outcome = transformer.transform(table, records)
    kept = set[str]().union(*(it for at, it in enumerate(records) if at not in drafts and type(it) is dict))
    old_fields = kept.union(*(draft.original for draft in drafts.values()))
    result = ChunkEdits(outcome, [], old_fields, kept | outcome.fields)
    if not drafts:
        return result
    pieces = rows.pieces(chunk)
    spans = rows.spans(chunk, pieces)
    for offset, draft in drafts.items():
        piece, after = pieces[offset], None
        if draft.removed:
            result.edits.append(removal(rows, number, spans, offset))
        elif draft.changes:
            old = decode(piece) if stored.codecs else draft.original
            new = stored.row(draft.record, old) if stored.codecs else draft.record
            content = utf8(splice(as_text(piece), old, new))
            result.edits.append((offset, (*spans[offset], content), None))
            after = Raw(content)
        # In the record's own JSON, a number has all its digits.
        transformer.log(outcome, draft, None if stored.codecs else (Raw(piece), after))
    outcome.digests[table] += digest(it.record for it in drafts.values() if it.changes and not it.removed)
    outcome.digests.update({name: digest(added) for name, added in outcome.added.items()})
    return result


def removal(rows: Rows, number: int, spans: list[tuple[int, int]], offset: int) -> RowEdit:
    """A record goes with the comma or line end before it or, when it is the first, with the one after it."""
    start, end = spans[offset]
    previous_end = spans[offset - 1][1] if offset else rows.chunks[number - 1].end
    if offset + 1 < len(spans):
        next_start = spans[offset + 1][0]
    elif number + 1 < len(rows.chunks):
        next_start = rows.chunks[number + 1].start
    else:
        next_start = rows.end if rows.is_lines else end
    return offset, (previous_end, end, b""), (start, next_start, b"")
