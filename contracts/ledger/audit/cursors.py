"""Sync cursors, and the repositories that they and patch blobs name."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from driftgate.audit import Problem, Record, Store, id_text, record_check, store_check
from driftgate.fields import is_time

from ._names import source_of

_KEYS, _WATERMARKS, _KNOWN = "ledger.cursor-keys", "ledger.watermarks", "ledger.known-repository"
_NAMESPACE = "scm.sync"
_WATERMARK_FIELDS = {
    "svn": ("last_rev",),
    "gitlab": ("last_commit_ts",),
    "gitlab_mr": ("last_updated_at",),
    # Review events are fetched by their time of creation, and the contract does not name the field.
    "gitlab_review": ("last_updated_at", "last_created_at"),
}
Form = tuple[str, Callable[[Any], bool]]
_COUNT: Form = (
    "a whole number from 0",
    lambda value: type(value) in (int, float) and value >= 0 and not value % 1,
)
_INSTANT: Form = "a real ISO 8601 time with an offset", lambda value: is_time(value, "offset")
_OPTIONAL: dict[str, Form] = {
    "run_id": ("text", lambda value: type(value) is str),
    "synced_at": ("a real ISO 8601 time", lambda value: is_time(value, "iso")),
    "synced_count": _COUNT,
}
_KEY = re.compile(f"({'|'.join(_WATERMARK_FIELDS)})_cursor:(0|[1-9][0-9]*)")


@record_check("logbook.kv", clauses=[_KEYS, _WATERMARKS])
def cursor_is_well_formed(row: Record) -> Iterator[Problem]:
    key, cursor = _KEY.fullmatch(str(row.get("key"))), row.get("value_json")
    if row.get("namespace") != _NAMESPACE:
        if key and type(cursor) is dict and any(field in cursor for field in _WATERMARK_FIELDS[key[1]]):
            yield Problem(_KEYS, f"a cursor belongs in {_NAMESPACE}", "namespace", row.get("namespace"))
    elif not key:
        yield Problem(_KEYS, "this is not <kind of sync>_cursor:<repo_id>", "key", row.get("key"))
    elif type(cursor) is not dict:
        yield Problem(_WATERMARKS, "this should be an object", "value_json", cursor)
    elif type(nested := cursor.get("watermark")) is dict:
        yield from _cursor_fields(key[1], nested, "value_json.watermark") if nested else ()
    else:
        yield from _cursor_fields(key[1], cursor, "value_json")


def _cursor_fields(kind: str, cursor: Record, path: str) -> Iterator[Problem]:
    watermark = next(filter(cursor.__contains__, _WATERMARK_FIELDS[kind]), _WATERMARK_FIELDS[kind][0])
    if cursor.get(watermark) is None:
        yield Problem(_WATERMARKS, "the watermark is missing", f"{path}.{watermark}")
    for field, (wanted, holds) in {watermark: _COUNT if kind == "svn" else _INSTANT, **_OPTIONAL}.items():
        if cursor.get(field) is not None and not holds(cursor[field]):
            yield Problem(_WATERMARKS, f"this should be {wanted}", f"{path}.{field}", cursor[field])


@store_check("scm.repos", clauses=[_KNOWN])
def repository_is_known(store: Store) -> Iterator[Problem]:
    known = {id_text(repo.get("repo_id")) for repo in store.records("scm.repos")}
    for table, field in {"logbook.kv": "key", "scm.patch_blobs": "source_id"}.items():
        for row in store.records(table):
            if (repo := _repository_of(row)) and repo not in known:
                key = store.tables[table].key_of(row)
                yield Problem(_KNOWN, f"there is no repository {repo}", field, row.get(field), table, key)


def _repository_of(row: Record) -> str | None:
    if row.get("namespace") == _NAMESPACE and (key := _KEY.fullmatch(str(row.get("key")))):
        return key[2]
    return source[0] if (source := source_of(row)) else None
