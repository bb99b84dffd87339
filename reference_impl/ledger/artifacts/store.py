"""What the back ends share. Their keys are already normalized."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from tempfile import SpooledTemporaryFile
from typing import IO

from reference_impl.errors import Refusal
from reference_impl.ledger.failures import file_errors
from reference_impl.ledger.values import JsonObject

CHUNK_BYTES = 2**20


@dataclass(frozen=True)
class Entry:
    key: str
    size: int
    modified: datetime


@dataclass(frozen=True)
class Digest:
    sha256: str
    size: int

    def require(self, expected: str | None, subject: str) -> None:
        if expected is not None and expected.lower() != self.sha256:
            raise Refusal("CHECKSUM_MISMATCH", f"{subject} has the SHA-256 {self.sha256}, not {expected}")


def digest(chunks: Iterable[bytes], copy: IO[bytes] | None = None, limit: int | None = None) -> Digest:
    """Hash a stream, in constant memory, while copying it."""
    hasher, size = hashlib.sha256(), 0
    for chunk in chunks:
        size += len(chunk)
        if limit is not None and size > limit:
            raise Refusal("QUOTA_EXCEEDED", f"the content is larger than max_size_bytes, which is {limit}")
        hasher.update(chunk)
        if copy:
            copy.write(chunk)
    return Digest(hasher.hexdigest(), size)


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(CHUNK_BYTES), b"")


def missing(key: str) -> Refusal:
    return Refusal("NOT_FOUND", f"there is no artifact {key}")


def taken(key: str) -> Refusal:
    return Refusal("FILE_EXISTS", f"{key} exists already; set overwrite to replace it")


class Store(ABC):
    is_local = False

    def write(
        self,
        key: str,
        chunks: Iterable[bytes],
        *,
        overwrite: bool = False,
        expected_sha256: str | None = None,
        limit: int | None = None,
        meta: JsonObject | None = None,
    ) -> Digest:
        """All or nothing: the content is measured in full before any of it reaches the store."""
        with file_errors(key), SpooledTemporaryFile(8 * CHUNK_BYTES) as staged:
            measured = digest(chunks, staged, limit)
            measured.require(expected_sha256, "the content")
            staged.seek(0)
            self.put(key, staged, measured, overwrite, meta or {})
        return measured

    @abstractmethod
    def put(self, key: str, content: IO[bytes], measured: Digest, overwrite: bool, meta: JsonObject) -> None:
        """Publish atomically what has this digest. Without `overwrite`, one of several writers wins."""

    @abstractmethod
    def read(self, key: str) -> Iterator[bytes]: ...

    @abstractmethod
    def stat(self, key: str) -> Entry | None: ...

    @abstractmethod
    def delete(self, key: str) -> None: ...

    @abstractmethod
    def entries(self, prefix: str = "") -> Iterator[Entry]:
        """The artifacts under a key's whole segments, in a stable order."""

    @abstractmethod
    def uri(self, key: str) -> str:
        """The physical URI."""

    @abstractmethod
    def keys_at(self, uri: str) -> list[str]:
        """The keys that a physical URI may mean, the likeliest first. None, if it is outside the store."""
