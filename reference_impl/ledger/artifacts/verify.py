"""Checks artifacts against the hashes that the ledger holds."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice

from reference_impl.ledger.artifacts.locations import Location, locate, locate_attachment
from reference_impl.ledger.artifacts.references import (
    Reference,
    ReferringTable,
    by_key,
    read_references,
    stored_references,
)
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.credentials import without_credentials
from reference_impl.ledger.failures import BatchFailure
from reference_impl.ledger.keys import artifact_key, uri_kind
from reference_impl.ledger.scm.blobs import content_uri
from reference_impl.ledger.scm.materialize import materialize_patch_blobs
from reference_impl.ledger.uris import sha256_in_path
from reference_impl.ledger.values import JsonObject, require_at_least, require_one


def verify_artifacts(
    ledger: Ledger,
    *,
    paths: list[str] | None = None,
    db_table: ReferringTable | None = None,
    prefix: str | None = None,
    limit: int = 1000,
    recursive: bool = True,
    fix_missing: bool = False,
) -> JsonObject:
    """Call each artifact valid, missing or corrupted. fix_missing fetches missing patches again."""
    require_one(paths=paths, db_table=db_table, prefix=prefix)
    require_at_least(1, limit=limit)
    if db_table:
        with ledger.transaction() as rows:
            subjects = [(each.uri, [each]) for each in read_references(rows, [db_table])[: limit + 1]]
    else:
        keys = map(artifact_key, paths) if paths is not None else _listed(ledger, str(prefix), recursive)
        index = by_key(ledger, ledger.store, stored_references(ledger))
        subjects = [(key, index.get(key, [])) for key in islice(keys, limit + 1)]
    details = []
    for uri, references in subjects[:limit]:
        detail = _examine(ledger, uri, references)
        if fix_missing and detail["status"] == "missing":
            detail = _fetch_again(ledger, references) or detail
        details.append(detail)
    counts = Counter(detail["status"] for detail in details)
    totals = {status: counts[status] for status in ("valid", "missing", "corrupted", "skipped")}
    return {
        "ok": True,
        "total": len(details),
        **totals,
        "has_more": len(subjects) > limit,
        "details": details,
    }


def _listed(ledger: Ledger, prefix: str, recursive: bool) -> Iterable[str]:
    folder = prefix and artifact_key(prefix)
    keys = (entry.key for entry in ledger.store.entries(folder))
    return (key for key in keys if recursive or "/" not in key[len(folder) + 1 :])


def _examine(ledger: Ledger, uri: str, references: list[Reference]) -> JsonObject:
    detail = {"path": without_credentials(uri)}
    if uri_kind(uri) in ("web", "evidence"):
        return detail | {"status": "skipped"}
    if not (place := _find(ledger, uri, references)):
        return detail | {"status": "missing"}
    actual = place.digest().sha256
    expected = [each.sha256.lower() for each in references] + list(filter(None, [sha256_in_path(place.key)]))
    if wrong := [sha256 for sha256 in expected if sha256 != actual]:
        return detail | {"status": "corrupted", "expected_sha256": wrong[0], "actual_sha256": actual}
    return detail | {"status": "valid", "sha256": actual}


def _find(ledger: Ledger, uri: str, references: list[Reference]) -> Location | None:
    if not (cited := _first_blob(references)):
        return (locate_attachment if references else locate)(ledger, uri)
    if place := locate(ledger, uri):
        return place
    with ledger.transaction() as rows:
        blob = rows.rows("scm.patch_blobs", blob_id=cited.row_id)[0]
    fallback = content_uri(ledger, blob)
    return locate(ledger, fallback) if fallback else None


def _fetch_again(ledger: Ledger, references: list[Reference]) -> JsonObject | None:
    if not (blob := _first_blob(references)):
        return None
    try:
        (fetched,) = materialize_patch_blobs(ledger, blob_id=blob.row_id, verbose=True)["details"]
    except BatchFailure as failure:
        path = without_credentials(blob.uri)
        return {"path": path, "status": "missing", "code": failure.code, "error": failure.message}
    return _examine(ledger, fetched["uri"], [blob]) | {"fixed": True}


def _first_blob(references: list[Reference]) -> Reference | None:
    return next((each for each in references if each.table == "scm.patch_blobs"), None)
