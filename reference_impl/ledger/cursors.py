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
    """A revision number for svn and an instant for the others, or None where there is none yet."""
    field = WATERMARK_FIELDS[kind]
    value = marks(cursor).get(field)
    if kind == "svn" and type(value) is int and 0 <= value <= LARGEST_NUMBER:
        return value
    if kind != "svn" and isinstance(value, str):
        return parse_instant(value)
    # The contract does not name the field of the review cursor, so other programs have their own.
    may_lack_it = _is_nested(cursor) or (kind == "gitlab_review" and isinstance(cursor, dict))
    if cursor is None or (value is None and may_lack_it):
        return None
    raise invalid(f"the {kind} cursor {cursor!r} has no usable {field}; mend it with logbook_cli set_kv")


def marks(cursor: Any) -> JsonObject:
    """The part that holds the watermark: the cursor itself, or in version 2 its object `watermark`."""
    part = cursor["watermark"] if _is_nested(cursor) else cursor
    return part if isinstance(part, dict) else {}


def with_marks(cursor: JsonObject | None, **values: Any) -> JsonObject:
    """A cursor keeps its shape, since the program that gave it that shape may read it again."""
    if cursor and _is_nested(cursor):
        return cursor | {"watermark": marks(cursor) | values}
    return (cursor or {}) | values


def advanced(kind: CursorKind, cursor: JsonObject | None, position: Any) -> JsonObject:
    """A watermark never moves back, so overlapping and concurrent runs cannot undo each other."""
    current = watermark(kind, cursor)
    if cursor and current is not None and position <= current:
        return cursor
    return with_marks(cursor, **{WATERMARK_FIELDS[kind]: position if kind == "svn" else iso(position)})


def _is_nested(cursor: Any) -> bool:
    return isinstance(cursor, dict) and isinstance(cursor.get("watermark"), dict)


def next_run_id(previous: object, now: datetime) -> str:
    prefix = f"sync-{iso(now)[:10].replace('-', '')}-"
    found = re.fullmatch(f"{prefix}([0-9]+)", str(previous))
    return f"{prefix}{int(found[1]) + 1 if found else 1:03}"
