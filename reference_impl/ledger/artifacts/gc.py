"""Garbage collection. Whatever may be referenced is kept."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING
from urllib.parse import unquote

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.references import (
    ID_COLUMNS,
    database_keys,
    keys_reached,
    read_references,
    require_only_artifacts,
)
from reference_impl.ledger.artifacts.store import Entry, Store
from reference_impl.ledger.context import Ledger, log
from reference_impl.ledger.failures import BatchFailure
from reference_impl.ledger.keys import is_temporary, uri_kind
from reference_impl.ledger.scm.blobs import conventional_paths, legacy_path_behind
from reference_impl.ledger.uris import EXTENSIONS, Change, parse_evidence_uri
from reference_impl.ledger.values import JsonObject, require_at_least

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction

_DAY_SECONDS = 86_400
_FOREIGN_STORE = (
    "no orphan is deleted, as the database is missing or names none of the store's files, so it may be "
    "another ledger's; run from the project's folder, or name its database"
)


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
    entries, now, spared = list(store.entries()), ledger.clock.now(), database_keys(ledger, store)
    old = [
        each for each in entries if _is_old(each, now, tmp_days if is_temporary(each.key) else orphan_days)
    ]
    scanned: JsonObject = {"scanned": len(entries)}
    try:
        # With every writer locked out, no row can come to refer to a file that is being deleted.
        with ledger.transaction("*" if deleting else None) as rows:
            listed = {each.key for each in entries}
            named, guessed = _referenced_keys(ledger, rows, listed)
            is_trusted = not named.isdisjoint(listed) and all(map(rows.has, ID_COLUMNS))
            reply = scanned | _sweep(store, old, spared | named | guessed, deleting, is_trusted)
    except Refusal as refusal:
        if refusal.code != "DATABASE_ERROR":
            raise
        reply = scanned | _sweep(store, old, spared, deleting, is_trusted=False)
        raise BatchFailure(refusal.code, f"no orphan is deleted, as {refusal.message}", reply) from refusal
    if reply["orphans"]["count"] and not is_trusted:
        if deleting:
            raise BatchFailure("DATABASE_ERROR", _FOREIGN_STORE, reply)
        log.warning(_FOREIGN_STORE)
    return {"ok": True, **reply}


def _is_old(entry: Entry, now: datetime, days: int) -> bool:
    return now.timestamp() - entry.modified.timestamp() >= days * _DAY_SECONDS


def _sweep(store: Store, old: list[Entry], kept: set[str], deleting: bool, is_trusted: bool) -> JsonObject:
    # Case is ignored, as the file systems of Windows and macOS ignore it.
    folded = {key.casefold() for key in kept}
    garbage = [each for each in old if each.key.casefold() not in folded]
    return {
        "orphans": _tally(
            store, [each for each in garbage if not is_temporary(each.key)], deleting and is_trusted
        ),
        "tmp_files": _tally(store, [each for each in garbage if is_temporary(each.key)], deleting),
    }


def _tally(store: Store, entries: list[Entry], deleting: bool) -> JsonObject:
    if deleting:
        entries = _delete_unchanged(store, entries)
    return {
        "count": len(entries),
        "size_bytes": sum(entry.size for entry in entries),
        "deleted": deleting,
        "paths": [each.key for each in entries],
    }


def _delete_unchanged(store: Store, entries: list[Entry]) -> list[Entry]:
    unchanged = [each for each in entries if store.stat(each.key) == each]
    for entry in unchanged:
        store.delete(entry.key)
    return unchanged


def _referenced_keys(ledger: Ledger, rows: "Transaction", listed: set[str]) -> tuple[set[str], set[str]]:
    """The keys that rows lead a reader to, and those that a row which leads nowhere may have meant."""
    store = ledger.store
    project_keys = {repo["repo_id"]: repo["project_key"] for repo in rows.rows("scm.repos")}
    named: set[str] = set()
    guessed: set[str] = set()

    def add_fallbacks(change: Change, sha256: str) -> None:
        for ext in EXTENSIONS:
            named.update(conventional_paths(change, project_keys.get(change.repo_id), sha256, ext))

    for reference in read_references(rows):
        named |= (reached := keys_reached(ledger, store, reference.uri))
        if uri_kind(reference.uri) == "evidence":
            with suppress(Refusal):
                add_fallbacks(*parse_evidence_uri(reference.uri))
        elif listed.isdisjoint(reached):
            named.update(filter(None, map(legacy_path_behind, reached)))
            guessed.update(_endings(reference.uri))
    # Readers fall back on a blob's conventional paths when its own URI leads nowhere.
    for blob in rows.rows("scm.patch_blobs", ["source_type", "source_id", "sha256", "uri"]):
        if listed.isdisjoint(keys_reached(ledger, store, blob["uri"] or "")):
            with suppress(Refusal):
                add_fallbacks(Change.parse(blob["source_type"], blob["source_id"]), blob["sha256"])
    return named, guessed


def _endings(uri: str) -> Iterator[str]:
    """A URI that leads elsewhere may mean this store: behind a web server, mounted anew, or since moved."""
    for path in (uri, unquote(re.split("[?#]", uri)[0])):
        segments = re.split(r"[/\\]+", path.strip())
        yield from ("/".join(segments[start:]) for start in range(len(segments)))
