"""Finds the content that a row's URI points at."""

import os
from dataclasses import dataclass
from pathlib import Path

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.bucket import NoBucket
from reference_impl.ledger.artifacts.store import Digest, Store, digest
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.credentials import without_credentials
from reference_impl.ledger.keys import artifact_key, bucket_and_name, file_paths, uri_kind
from reference_impl.ledger.uris import parse_evidence_uri
from reference_impl.ledger.values import invalid, require_storable


@dataclass(frozen=True)
class Location:
    store: Store
    key: str

    def digest(self) -> Digest:
        return digest(self.store.read(self.key))


@dataclass(frozen=True)
class Attachment:
    uri: str
    sha256: str | None = None
    size: int | None = None
    is_local: bool = False


def locate(ledger: Ledger, uri: str) -> Location | None:
    """Where a key, a file URI or an S3 URI has its content. A malformed one has none."""
    try:
        places = places_of(ledger, uri)
        return next((place for place in places if place.store.stat(place.key)), None)
    except Refusal as refusal:
        # A row may outlive its bucket. The configured one must be there.
        is_retired = isinstance(refusal, NoBucket) and uri_kind(uri) == "s3" and not ledger.store.keys_at(uri)
        if is_retired or refusal.code in ("PATH_TRAVERSAL", "VALIDATION_ERROR"):
            return None
        raise


def locate_attachment(ledger: Ledger, uri: str) -> Location | None:
    """A relative path that is not in the store may be a file of the project."""
    return locate(ledger, uri) or _project_file(ledger, uri)


def places_of(ledger: Ledger, uri: str) -> list[Location]:
    """What a key, a file URI or an S3 URI may mean, whether or not anything is there."""
    kind = uri_kind(uri)
    if kind == "key":
        return [Location(ledger.store, artifact_key(uri))]
    if kind == "s3":
        bucket, name = bucket_and_name(uri)
        if not bucket or not name:
            raise invalid(f"{uri} is not s3://<bucket>/<name>")
        return [Location(ledger.services.bucket(bucket, "", ledger.settings.artifacts.object_region), name)]
    return [_file(ledger, path) for path in file_paths(uri)] if kind == "file" else []


def describe_attachment(ledger: Ledger, uri: str, needs_hash: bool) -> Attachment:
    """The URI to store, which is a key for whatever is in the store, and what is known of the content."""
    require_storable("uri", uri)
    kind = uri_kind(uri)
    if kind == "unknown":
        raise invalid(f"{without_credentials(uri)} is not a path, or a file, s3, http(s) or evidence URI")
    if kind == "evidence":
        return Attachment(uri, parse_evidence_uri(uri)[1])
    if kind == "web":
        return Attachment(without_credentials(uri))
    uri = _stored_form(ledger, without_credentials(uri))
    # An object is downloaded only when there is no other way to its hash.
    is_remote = uri_kind(uri) == "s3" or (uri_kind(uri) == "key" and not ledger.store.is_local)
    found = _project_file(ledger, uri) if is_remote and not needs_hash else locate_attachment(ledger, uri)
    if not found:
        return Attachment(uri)
    measured = found.digest()
    return Attachment(uri, measured.sha256, measured.size, found.store.is_local)


def _stored_form(ledger: Ledger, uri: str) -> str:
    if uri_kind(uri) != "key":
        return next(map(artifact_key, ledger.store.keys_at(uri)), uri)
    if not _project_file(ledger, uri):
        return artifact_key(uri)
    path = (ledger.folder / uri).resolve()
    try:
        return next(iter(ledger.store.keys_at(str(path))), None) or artifact_key(uri)
    except Refusal:  # Such as ../report.txt, which is a file but no key.
        return path.as_uri()


def _project_file(ledger: Ledger, uri: str) -> Location | None:
    path = ledger.folder / uri
    return _file(ledger, path) if uri_kind(uri) == "key" and os.path.isfile(path) else None  # noqa: PTH113


def _file(ledger: Ledger, path: Path) -> Location:
    real = Path(os.path.realpath(path))
    return Location(ledger.services.folder(real.parent), real.name)
