"""Moves artifacts to another back end: copy, verify, update the rows, and only then delete."""

from collections import Counter
from typing import Literal

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.references import (
    ID_COLUMNS,
    Reference,
    by_key,
    read_references,
    stored_references,
)
from reference_impl.ledger.artifacts.store import Entry, Store, digest
from reference_impl.ledger.context import Ledger, log
from reference_impl.ledger.failures import BatchFailure
from reference_impl.ledger.keys import artifact_key, uri_kind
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
    if source.keys_at(target.uri("key")) or target.keys_at(source.uri("key")):
        raise invalid(
            "the source and the target are one store, or one is inside the other; name another root"
        )
    if delete_source and not update_db:
        log.warning("the sources are kept: delete_source needs update_db, or rows could point at nothing")
    references = by_key(source, stored_references(ledger))
    counts: Counter[str] = Counter()
    arrived, errors = [], []
    for entry in source.entries(artifact_key(prefix) if prefix else ""):
        try:
            cited = references.get(entry.key, [])
            outcome = _copy(source, target, entry.key, cited, verify or delete_source, dry_run)
        except Refusal as refusal:
            errors.append({"path": entry.key, "code": refusal.code, "error": refusal.message})
            continue
        counts.update({outcome: 1, "size_bytes": entry.size if outcome == "migrated" else 0})
        arrived.append(entry)
    if update_db and not dry_run:
        counts["db_updated"] = _repoint(ledger, source, target, arrived, normalize_to_artifact_key)
        # One that was rewritten since it was listed may differ from its copy.
        for entry in (each for each in arrived if delete_source and source.stat(each.key) == each):
            source.delete(entry.key)
            counts["source_deleted"] += 1
    totals = {
        name: counts[name] for name in ("migrated", "skipped", "db_updated", "source_deleted", "size_bytes")
    }
    reply = {"total": len(arrived) + len(errors), "failed": len(errors), **totals, "dry_run": dry_run}
    if errors:
        message = f"{len(errors)} not migrated, and left in the source. The first: {errors[0]['error']}"
        raise BatchFailure(errors[0]["code"], message, reply | {"errors": errors})
    return {"ok": True, **reply}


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


def _repoint(ledger: Ledger, source: Store, target: Store, arrived: list[Entry], as_keys: bool) -> int:
    updated = 0
    with ledger.transaction("*") as rows:
        references = by_key(source, read_references(rows))
        for key in (entry.key for entry in arrived):
            for reference in references.get(key, []):
                uri = key if as_keys or uri_kind(reference.uri) == "key" else target.uri(key)
                if uri != reference.uri:
                    where = {ID_COLUMNS[reference.table]: reference.row_id, "uri": reference.uri}
                    updated += rows.update(reference.table, where, {"uri": uri})
    return updated
