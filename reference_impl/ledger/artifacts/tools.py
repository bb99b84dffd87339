"""Writing, reading and deleting one artifact."""

from typing import IO
from urllib.parse import unquote

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.locations import Location, in_bucket
from reference_impl.ledger.artifacts.store import Digest, chunks_of, digest, missing
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.credentials import without_credentials
from reference_impl.ledger.keys import artifact_key, require_allowed, uri_kind
from reference_impl.ledger.scm.blobs import resolve_evidence_uri
from reference_impl.ledger.values import JsonObject, invalid, require_one


def write_artifact(
    ledger: Ledger,
    *,
    path: str,
    content: bytes | IO[bytes],
    expected_sha256: str | None = None,
    overwrite: bool = False,
    meta_json: JsonObject | None = None,
) -> JsonObject:
    """Store content under a key, atomically. A key that is taken is refused unless `overwrite` is set."""
    key, configured = artifact_key(path), ledger.settings.artifacts
    require_allowed(key, configured.allowed_prefixes)
    created = not (overwrite and ledger.store.stat(key))
    written = ledger.store.write(
        key,
        [content] if isinstance(content, bytes) else chunks_of(content),
        overwrite=overwrite,
        expected_sha256=expected_sha256,
        limit=configured.max_size_bytes,
        meta=meta_json,
    )
    return _reply(ledger, Location(ledger.store, key), uri=key, **_measures(written), created=created)


def read_artifact(
    ledger: Ledger,
    *,
    into: IO[bytes],
    path: str | None = None,
    uri: str | None = None,
    verify_sha256: str | None = None,
) -> JsonObject:
    """Copy an artifact into a stream. A mismatch is known only once all of it has been copied."""
    if uri and path is None and uri_kind(uri) == "evidence":
        evidence = resolve_evidence_uri(ledger, uri=uri)
        if not evidence["uri"]:
            raise Refusal("NOT_FOUND", f"{uri} has no content yet; run scm_materialize_patch_blob")
        uri, verify_sha256 = evidence["uri"], verify_sha256 or evidence["sha256"]
    place = _addressed(ledger, path, uri)
    measured = digest(place.store.read(place.key), into)
    measured.require(verify_sha256, place.key)
    return _reply(ledger, place, **_measures(measured))


def artifact_exists(ledger: Ledger, *, path: str | None = None, uri: str | None = None) -> JsonObject:
    """Say whether an artifact exists, and how large it is."""
    place = _addressed(ledger, path, uri)
    entry = place.store.stat(place.key)
    return _reply(ledger, place, exists=entry is not None, size_bytes=entry and entry.size)


def delete_artifact(
    ledger: Ledger, *, path: str | None = None, uri: str | None = None, force: bool = False
) -> JsonObject:
    """Delete an artifact. With `force`, one that does not exist is no error."""
    place = _addressed(ledger, path, uri)
    if place.store is not ledger.store:
        raise _outside(str(uri))
    require_allowed(place.key, ledger.settings.artifacts.allowed_prefixes)
    exists = place.store.stat(place.key) is not None
    if exists:
        place.store.delete(place.key)
    elif not force:
        raise missing(place.key)
    return _reply(ledger, place, deleted=exists)


def _addressed(ledger: Ledger, path: str | None, uri: str | None) -> Location:
    """A file URI must be inside the store. What S3 URIs may be read is up to the credentials."""
    require_one(path=path, uri=uri)
    if uri is None or uri_kind(uri) == "key":
        return Location(ledger.store, artifact_key(uri or path or ""))
    if ".." in unquote(uri).split("/"):
        raise _outside(uri)
    if keys := ledger.store.keys_at(uri):
        return Location(ledger.store, artifact_key(keys[0]))
    if uri_kind(uri) == "s3":
        return in_bucket(ledger, uri)
    if uri_kind(uri) == "file":
        raise _outside(uri)
    raise invalid(f"{without_credentials(uri)} is not an artifact://, file:// or s3:// URI")


def _outside(uri: str) -> Refusal:
    return Refusal(
        "PATH_TRAVERSAL", f"{uri} is outside the artifact store; configure the store that holds it"
    )


def _measures(measured: Digest) -> JsonObject:
    return {"sha256": measured.sha256, "size_bytes": measured.size}


def _reply(ledger: Ledger, place: Location, **fields: object) -> JsonObject:
    backend = ledger.settings.artifacts.backend if place.store is ledger.store else "object"
    return {"ok": True, "path": place.key, **fields, "backend": backend}
