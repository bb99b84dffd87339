"""Garbage collection. Whatever may be referenced is kept."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING
from urllib.parse import unquote

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.references import (
    database_keys,
    keys_reached,
    read_references,
    require_only_artifacts,
)
from reference_impl.ledger.artifacts.store import Entry
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.keys import is_temporary, uri_kind
from reference_impl.ledger.scm.blobs import conventional_paths, legacy_path_behind
from reference_impl.ledger.uris import EXTENSIONS, Change, parse_evidence_uri
from reference_impl.ledger.values import JsonObject, require_at_least

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction

_DAY_SECONDS = 86_400


def collect_garbage(
    ledger: Ledger,
    *,
    orphan_days: int = 90,
    tmp_days: int = 7,
    dry_run: bool | None = None,
    delete: bool = False,
) -> JsonObject:
    """Find old temporary files, and old artifacts that no row refers to. A dry run unless `delete` is set."""
    require_at_least(0, orphan_days=orphan_days, tmp_days=tmp_days)
    deleting, store = delete and not dry_run, ledger.store
    if deleting:
        require_only_artifacts(ledger, store)
    entries = list(store.entries())
    now = ledger.clock.now()
    garbage = [
        each for each in entries if _is_old(each, now, tmp_days if is_temporary(each.key) else orphan_days)
    ]
    if ledger.database.has_rows():
        # With every writer locked out, no row can come to refer to a file that is being deleted.
        with ledger.transaction("*" if deleting else None) as rows:
            # Case is ignored, as the file systems of Windows and macOS ignore it.
            kept = {key.casefold() for key in _referenced_keys(ledger, rows, {each.key for each in entries})}
            garbage = [each for each in garbage if each.key.casefold() not in kept]
            if deleting:
                garbage = [each for each in garbage if store.stat(each.key) == each]
                for entry in garbage:
                    store.delete(entry.key)
    elif deleting and garbage:
        raise Refusal(
            "DATABASE_ERROR",
            "the database is missing or empty, so every artifact would look orphaned; "
            "run from the project's folder, or name its database",
        )
    return {
        "ok": True,
        "scanned": len(entries),
        "orphans": _tally([each for each in garbage if not is_temporary(each.key)], deleting),
        "tmp_files": _tally([each for each in garbage if is_temporary(each.key)], deleting),
    }


def _is_old(entry: Entry, now: datetime, days: int) -> bool:
    return now.timestamp() - entry.modified.timestamp() >= days * _DAY_SECONDS


def _tally(entries: list[Entry], deleted: bool) -> JsonObject:
    size = sum(entry.size for entry in entries)
    return {
        "count": len(entries),
        "size_bytes": size,
        "deleted": deleted,
        "paths": [each.key for each in entries],
    }


def _referenced_keys(ledger: Ledger, rows: "Transaction", listed: set[str]) -> Iterator[str]:
    store = ledger.store
    project_keys = {repo["repo_id"]: repo["project_key"] for repo in rows.rows("scm.repos")}

    def fallbacks(change: Change, sha256: str) -> Iterator[str]:
        for ext in EXTENSIONS:
            yield from conventional_paths(change, project_keys.get(change.repo_id), sha256, ext)

    yield from database_keys(ledger, store)
    for reference in read_references(rows):
        reached = keys_reached(ledger, store, reference.uri)
        yield from reached
        if uri_kind(reference.uri) == "evidence":
            with suppress(Refusal):
                yield from fallbacks(*parse_evidence_uri(reference.uri))
        elif listed.isdisjoint(reached):
            yield from filter(None, map(legacy_path_behind, reached))
            yield from _endings(reference.uri)
    # Readers fall back on a blob's conventional paths when its own URI leads nowhere.
    for blob in rows.rows("scm.patch_blobs", ["source_type", "source_id", "sha256", "uri"]):
        if listed.isdisjoint(keys_reached(ledger, store, blob["uri"] or "")):
            with suppress(Refusal):
                yield from fallbacks(Change.parse(blob["source_type"], blob["source_id"]), blob["sha256"])


def _endings(uri: str) -> Iterator[str]:
    """A URI that leads elsewhere may mean this store: behind a web server, mounted anew, or since moved."""
    for path in (uri, unquote(re.split("[?#]", uri)[0])):
        segments = re.split(r"[/\\]+", path.strip())
        yield from ("/".join(segments[start:]) for start in range(len(segments)))
