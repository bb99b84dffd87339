"""Moves artifacts to another back end: copy, verify, update the rows, and only then delete."""

import os
from collections import Counter
from collections.abc import Iterable
from typing import Literal

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.references import (
    ID_COLUMNS,
    Reference,
    by_key,
    database_keys,
    read_references,
    require_only_artifacts,
    stored_references,
)
from reference_impl.ledger.artifacts.store import Entry, Store, digest
from reference_impl.ledger.context import Ledger, log
from reference_impl.ledger.failures import BatchFailure
from reference_impl.ledger.keys import artifact_key, is_under, uri_kind
from reference_impl.ledger.settings import Backend
from reference_impl.ledger.values import JsonObject, invalid


def migrate_artifacts(
    ledger: Ledger,
    *,
    source_backend: Backend,
    target_backend: Backend,
    source_root: str | None = None,
    source_uri: str | None = None,
    target_root: str | None = None,
    target_uri: str | None = None,
    prefix: str | None = None,
    dry_run: bool | None = None,
    verify: bool = True,
    update_db: bool = False,
    delete_source: bool = False,
    normalize_to_artifact_key: bool = True,
) -> JsonObject:
    """Copy artifacts to another back end. A dry run unless update_db is set, or dry_run is turned off."""
    dry_run = not update_db if dry_run is None else dry_run
    source = ledger.open_store(source_backend, source_uri or source_root)
    target = ledger.open_store(target_backend, target_uri or target_root)
    deleting = delete_source and not dry_run
    if deleting:
        require_only_artifacts(ledger, source)
    if _overlap(source, target) or (deleting and _is_one_folder(source, target)):
        raise invalid(
            "the source and the target are one store, or one is inside the other; name another root"
        )
    prefix = artifact_key(prefix) if prefix else ""
    references = by_key(ledger, source, stored_references(ledger))
    not_artifacts = database_keys(ledger, source)
    entries = [each for each in source.entries(prefix) if each.key not in not_artifacts]
    if not entries:
        log.warning("there is no artifact under %s", source.uri(prefix))
    counts: Counter[str] = Counter()
    arrived, errors = [], []
    for entry in entries:
        try:
            cited = references.get(entry.key, [])
            outcome = _copy(source, target, entry.key, cited, verify or delete_source, dry_run)
        except Refusal as refusal:
            errors.append({"path": entry.key, "code": refusal.code, "error": refusal.message})
            continue
        counts.update({outcome: 1, "size_bytes": entry.size if outcome == "migrated" else 0})
        arrived.append(entry)
    if update_db and not dry_run:
        unlisted = {key for key in references if is_under(key, prefix)} - {each.key for each in entries}
        earlier = [key for key in unlisted if _arrived_earlier(target, key, references[key])]
        keys = [each.key for each in arrived] + earlier
        counts["db_updated"] = _repoint(ledger, source, target, keys, normalize_to_artifact_key)
    if deleting:
        counts["source_deleted"] = _delete(ledger, source, arrived)
    totals = {
        name: counts[name] for name in ("migrated", "skipped", "db_updated", "source_deleted", "size_bytes")
    }
    reply = {"total": len(entries), "failed": len(errors), **totals, "dry_run": dry_run}
    if errors:
        message = f"{len(errors)} not migrated, and left in the source. The first: {errors[0]['error']}"
        raise BatchFailure(errors[0]["code"], message, reply | {"errors": errors})
    return {"ok": True, **reply}


def _overlap(source: Store, target: Store) -> bool:
    return bool(source.keys_at(target.uri("key")) or target.keys_at(source.uri("key")))


def _is_one_folder(source: Store, target: Store) -> bool:
    """Paths cannot tell, as a share may be mounted twice. Each file would pass for its own copy."""
    if not (source.is_local and target.is_local):
        return False
    probe = f".tmp.{os.urandom(8).hex()}"
    target.write(probe, [])
    try:
        return source.stat(probe) is not None
    finally:
        target.delete(probe)


def _copy(
    source: Store, target: Store, key: str, cited: list[Reference], verify: bool, dry_run: bool
) -> Literal["migrated", "skipped"]:
    if artifact_key(key) != key:
        raise invalid(f"{key!r} is not a key that every back end can hold; rename it")
    original = digest(source.read(key))
    if cited and all(each.sha256.lower() != original.sha256 for each in cited):
        original.require(cited[0].sha256, f"the source {key}")
    if target.stat(key):
        if digest(target.read(key)) != original:
            raise Refusal("FILE_EXISTS", f"the target has other content at {key}; remove the wrong one")
        return "skipped"
    if not dry_run:
        target.write(key, source.read(key), expected_sha256=original.sha256)
        if verify:
            digest(target.read(key)).require(original.sha256, f"the copy of {key}")
    return "migrated"


def _arrived_earlier(target: Store, key: str, cited: list[Reference]) -> bool:
    """Whether rows were left behind by a move that was made by hand, or with the wrong database."""
    stranded = {each.sha256.lower() for each in cited if uri_kind(each.uri) != "key"}
    try:
        return bool(stranded) and stranded == {digest(target.read(artifact_key(key))).sha256}
    except Refusal:
        return False


def _repoint(ledger: Ledger, source: Store, target: Store, keys: Iterable[str], as_keys: bool) -> int:
    updated = 0
    with ledger.transaction("*") as rows:
        if not (stored := read_references(rows)):
            log.warning(
                "the database is missing or empty; if the ledger is elsewhere, name it with --database"
            )
        references = by_key(ledger, source, stored)
        for key in keys:
            for reference in references.get(key, []):
                uri = key if as_keys or uri_kind(reference.uri) == "key" else target.uri(key)
                if uri != reference.uri:
                    where = {ID_COLUMNS[reference.table]: reference.row_id, "uri": reference.uri}
                    updated += rows.update(reference.table, where, {"uri": uri})
    return updated


def _delete(ledger: Ledger, source: Store, arrived: list[Entry]) -> int:
    references, deleted = by_key(ledger, source, stored_references(ledger)), 0
    for entry in arrived:
        if any(each.uri.removeprefix("artifact://") != entry.key for each in references.get(entry.key, [])):
            log.warning("%s is kept, as a row still points at it there; add --update-db", entry.key)
        elif source.stat(entry.key) == entry:  # One that was rewritten meanwhile may differ from its copy.
            source.delete(entry.key)
            deleted += 1
    return deleted
