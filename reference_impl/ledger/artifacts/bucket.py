"""How keys map to the objects of a bucket, and what its answers mean."""

from abc import abstractmethod
from contextlib import suppress
from typing import IO
from urllib.parse import unquote

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.store import Digest, Store, digest, taken
from reference_impl.ledger.keys import bucket_and_name, uri_kind
from reference_impl.ledger.values import JsonObject


class NoBucket(Refusal):
    def __init__(self, bucket: str) -> None:
        super().__init__(
            "STORAGE_ERROR", f"there is no bucket {bucket}; check its name and ENGRAM_S3_ENDPOINT"
        )


class BucketStore(Store):
    def __init__(self, bucket: str, prefix: str) -> None:
        self.bucket = bucket
        self.prefix = f"{prefix.strip('/')}/".lstrip("/")

    def put(self, key: str, content: IO[bytes], measured: Digest, overwrite: bool, meta: JsonObject) -> None:
        """Looks first, because not every server honours a condition, and so that a refusal can be explained.

        A create that succeeded is refused when its answer was lost and the request was sent again.
        """
        if not overwrite and self._is_known_to_exist(key):
            raise taken(key)
        try:
            self.send(key, content, measured, overwrite, meta)
        except Refusal as refusal:
            if refusal.code != "FILE_EXISTS" or not self._holds(key, measured):
                raise

    @abstractmethod
    def send(self, key: str, content: IO[bytes], measured: Digest, overwrite: bool, meta: JsonObject) -> None:
        """One upload, which without `overwrite` is conditional."""

    def _is_known_to_exist(self, key: str) -> bool:
        with suppress(Refusal):  # A writer need not have the right to read.
            return self.stat(key) is not None
        return False

    def _holds(self, key: str, measured: Digest) -> bool:
        with suppress(Refusal):
            return digest(self.read(key)) == measured
        return False

    def uri(self, key: str) -> str:
        return f"s3://{self.bucket}/{self.prefix}{key}"

    def keys_at(self, uri: str) -> list[str]:
        bucket, name = bucket_and_name(uri)
        if uri_kind(uri) != "s3" or bucket != self.bucket:
            return []
        names = dict.fromkeys([name, unquote(name)])
        return [each.removeprefix(self.prefix) for each in names if each.startswith(self.prefix)]
