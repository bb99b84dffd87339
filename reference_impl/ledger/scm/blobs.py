"""Patch blobs: the rows that point at patches in the artifact store."""

import hashlib
from typing import TYPE_CHECKING

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.locations import locate
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.keys import require_allowed, uri_kind
from reference_impl.ledger.scm.patches import LARGEST_PATCH, Patch, in_format
from reference_impl.ledger.uris import Change, own_evidence_uri, parse_evidence_uri, sha256_in_path
from reference_impl.ledger.values import JsonObject

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction


def resolve_scm_artifact_path(
    ledger: Ledger,
    *,
    project_key: str,
    repo_id: int | str,
    source_type: str,
    rev_or_sha: int | str,
    sha256: str,
    ext: str = "diff",
) -> str | None:
    """The key that holds a patch: its current path, or else its legacy path."""
    paths = conventional_paths(Change.of(source_type, repo_id, rev_or_sha), project_key, sha256, ext)
    return next((path for path in paths if ledger.store.stat(path)), None)


def resolve_evidence_uri(ledger: Ledger, *, uri: str) -> JsonObject:
    """The blob that an evidence URI of either form cites. Its `uri` is None while it has no content."""
    change, sha256 = parse_evidence_uri(uri)
    with ledger.transaction() as rows:
        blob = _find(rows, change, sha256)
    if not blob:
        raise Refusal("NOT_FOUND", f"no patch blob matches {uri}")
    found = {"blob_id": blob["blob_id"], "sha256": sha256, "uri": content_uri(ledger, blob)}
    return {"ok": True, **found, "evidence_uri": change.evidence_uri(sha256)}


def citation(rows: "Transaction", uri: str) -> str:
    """An evidence URI as it is to be stored: canonical, unless it spells the id as its blob's row does."""
    change, sha256 = parse_evidence_uri(uri)
    blob = _find(rows, change, sha256)
    return uri if blob and uri == own_evidence_uri(blob) else change.evidence_uri(sha256)


def conventional_paths(change: Change, project_key: str | None, sha256: str, ext: str) -> list[str]:
    """Where a patch is written, and where older tools wrote it."""
    return [change.path(project_key or "default", sha256, ext), change.legacy_path(ext)]


def legacy_path_behind(key: str) -> str | None:
    """Where older tools wrote the patch that a current path names."""
    if not sha256_in_path(key):
        return None
    *_, repo_id, source_type, version, name = key.split("/")
    try:
        return Change.of(source_type, repo_id, version).legacy_path(name.partition(".")[2])
    except Refusal:
        return None


def content_uri(ledger: Ledger, blob: JsonObject) -> str | None:
    """The blob's own URI if that leads somewhere, or else a conventional path that does."""
    if blob["uri"] and (uri_kind(blob["uri"]) == "web" or locate(ledger, blob["uri"])):
        return str(blob["uri"])
    with ledger.transaction() as rows:
        project_keys = {repo["repo_id"]: repo["project_key"] for repo in rows.rows("scm.repos")}
    try:
        change = Change.parse(blob["source_type"], blob["source_id"])
        paths = conventional_paths(change, project_keys.get(change.repo_id), blob["sha256"], blob["format"])
    except Refusal:  # A malformed row has no such paths.
        return None
    return next((path for path in paths if ledger.store.stat(path)), None)


def store_patch(
    ledger: Ledger, rows: "Transaction", change: Change, project_key: str, patch: Patch, is_bulk: bool
) -> None:
    """A bulk change, or a patch above the size limit, is stored as its diffstat."""
    ext = "diffstat" if is_bulk or len(patch.content) > LARGEST_PATCH else "diff"
    content = in_format(patch.content, ext)
    sha256 = hashlib.sha256(content).hexdigest()
    key = {"source_type": change.source_type, "source_id": change.source_id, "sha256": sha256}
    if not (blob := _find(rows, change, sha256)):
        # A team's table may demand a URI in every row.
        uri = conventional_paths(change, project_key, sha256, ext)[0]
        blob = key | {"uri": uri, "size_bytes": len(content), "format": ext, "meta_json": {}}
        blob["blob_id"] = rows.insert("scm.patch_blobs", blob)
    publish(ledger, rows, blob, project_key, content, patch.gaps)


def publish(
    ledger: Ledger,
    rows: "Transaction",
    blob: JsonObject,
    project_key: str | None,
    content: bytes,
    gaps: JsonObject,
) -> str:
    """Write a blob's content and point its row at it, unless the hash is or has become another."""
    change, sha256 = Change.parse(blob["source_type"], blob["source_id"]), blob["sha256"]
    key = conventional_paths(change, project_key, sha256, blob["format"])[0]
    configured = ledger.settings.artifacts
    require_allowed(key, configured.allowed_prefixes)
    meta = blob["meta_json"] if isinstance(blob["meta_json"], dict) else {}
    if meta.get("evidence_uri") != own_evidence_uri(blob):
        meta = meta | {"evidence_uri": change.evidence_uri(sha256)}
    values = {"uri": key, "size_bytes": len(content), "meta_json": meta | gaps}
    where = {"blob_id": blob["blob_id"], "sha256": sha256}
    if blob | values != blob and not rows.update("scm.patch_blobs", where, values):
        raise Refusal("CHECKSUM_MISMATCH", f"blob {blob['blob_id']} was changed meanwhile; run again")
    # The key holds the hash, so replacing what is there can only repair it. A failure undoes the update.
    ledger.store.write(
        key, [content], overwrite=True, expected_sha256=sha256, limit=configured.max_size_bytes
    )
    return key


def _find(rows: "Transaction", change: Change, sha256: str) -> JsonObject | None:
    return rows.find(
        "scm.patch_blobs", source_type=change.source_type, source_id=change.spellings, sha256=sha256
    )
