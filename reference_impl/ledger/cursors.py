"""Sync cursors: their keys in logbook.kv, and the watermarks that they hold."""

import re
from datetime import datetime
from typing import Any, Literal

from reference_impl.ledger.values import LARGEST_NUMBER, JsonObject, invalid, iso, parse_instant

# Apart from the cursor, so that setting a watermark by hand does not forget them.
FAILURES_NAMESPACE = "scm.failed"
CursorKind = Literal["svn", "gitlab", "gitlab_mr", "gitlab_review"]
WATERMARK_FIELDS: dict[CursorKind, str] = {
    "svn": "last_rev",
    "gitlab": "last_commit_ts",
    "gitlab_mr": "last_updated_at",
    "gitlab_review": "last_updated_at",
}


def cursor_place(kind: CursorKind, repo_id: int) -> JsonObject:
    return {"namespace": "scm.sync", "key": f"{kind}_cursor:{repo_id}"}


def failures_place(kind: CursorKind, repo_id: int) -> JsonObject:
    return {"namespace": FAILURES_NAMESPACE, "key": f"{kind}:{repo_id}"}


def watermark(kind: CursorKind, cursor: Any) -> Any:
    """A revision number for svn and an instant for the others, or None where there is no cursor."""
    if cursor is None:
        return None
    field = WATERMARK_FIELDS[kind]
    value = cursor.get(field) if isinstance(cursor, dict) else None
    if kind == "svn" and type(value) is int and 0 <= value <= LARGEST_NUMBER:
        return value
    if kind != "svn" and isinstance(value, str):
        return parse_instant(value)
    raise invalid(f"the {kind} cursor {cursor!r} has no usable {field}; mend it with logbook_cli set_kv")


def advanced(kind: CursorKind, cursor: JsonObject | None, position: Any) -> JsonObject:
    """A watermark never moves back, so overlapping and concurrent runs cannot undo each other."""
    current = watermark(kind, cursor)
    if cursor and position <= current:
        return cursor
    return (cursor or {}) | {WATERMARK_FIELDS[kind]: position if kind == "svn" else iso(position)}


def next_run_id(previous: object, now: datetime) -> str:
    prefix = f"sync-{iso(now)[:10].replace('-', '')}-"
    found = re.fullmatch(f"{prefix}([0-9]+)", str(previous))
    return f"{prefix}{int(found[1]) + 1 if found else 1:03}"
