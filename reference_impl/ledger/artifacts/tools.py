"""Writing, reading and deleting one artifact."""

from typing import IO
from urllib.parse import unquote

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.locations import Location, locate, places_of
from reference_impl.ledger.artifacts.store import Digest, chunks_of, digest, missing
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.credentials import without_credentials
from reference_impl.ledger.keys import artifact_key, is_under, require_allowed, uri_kind
from reference_impl.ledger.scm.blobs import legacy_path_behind, resolve_evidence_uri
from reference_impl.ledger.uris import sha256_in_path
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
    if path.endswith("/"):
        raise invalid(f"{path} is a folder; add the artifact's name")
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
    place, promised = _readable(ledger, path, uri)
    measured = digest(place.store.read(place.key), into)
    measured.require(promised, place.key)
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


def _readable(ledger: Ledger, path: str | None, uri: str | None) -> tuple[Location, str | None]:
    """Where the content is. If that is not the very place that was named, also the hash that it must have."""
    if uri and path is None and uri_kind(uri) == "evidence":
        evidence = resolve_evidence_uri(ledger, uri=uri)
        if not (found := locate(ledger, evidence["uri"] or "")):
            raise Refusal("NOT_FOUND", f"{uri} has no stored content; run scm_materialize_patch_blob")
        return found, evidence["sha256"]
    place = _addressed(ledger, path, uri)
    legacy = legacy_path_behind(place.key)
    if legacy and not place.store.stat(place.key) and place.store.stat(legacy):
        return Location(place.store, legacy), sha256_in_path(place.key)
    return place, None


def _addressed(ledger: Ledger, path: str | None, uri: str | None) -> Location:
    """A physical URI may name a place outside the store, but not get there by way of the store."""
    require_one(path=path, uri=uri)
    if uri is None or uri_kind(uri) == "key":
        return Location(ledger.store, artifact_key(uri or path or ""))
    if ".." in unquote(uri).split("/"):
        raise _outside(uri)
    if keys := ledger.store.keys_at(uri):
        return Location(ledger.store, artifact_key(keys[0]))
    is_bare_path = uri_kind(uri) == "file" and not uri.lower().startswith("file:")
    if is_bare_path or is_under(unquote(uri), unquote(ledger.store.uri(""))):
        raise _outside(uri)
    if not (places := places_of(ledger, uri)):
        raise invalid(f"{without_credentials(uri)} is not an artifact://, file:// or s3:// URI")
    return locate(ledger, uri) or places[0]


def _outside(uri: str) -> Refusal:
    return Refusal(
        "PATH_TRAVERSAL", f"{uri} is outside the artifact store; configure the store that holds it"
    )


def _measures(measured: Digest) -> JsonObject:
    return {"sha256": measured.sha256, "size_bytes": measured.size}


def _reply(ledger: Ledger, place: Location, **fields: object) -> JsonObject:
    elsewhere = "file" if place.store.is_local else "object"
    backend = ledger.settings.artifacts.backend if place.store is ledger.store else elsewhere
    return {"ok": True, "path": place.key, **fields, "backend": backend}
