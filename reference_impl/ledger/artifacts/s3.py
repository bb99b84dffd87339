"""The object back end: S3, or a server that speaks its protocol."""

import base64
import json
import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from functools import cached_property
from typing import IO, Any, Self

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.bucket import BucketStore, NoBucket
from reference_impl.ledger.artifacts.store import Digest, Entry, chunks_of, missing, taken
from reference_impl.ledger.credentials import without_credentials
from reference_impl.ledger.keys import is_under
from reference_impl.ledger.values import JsonObject

_METADATA_BYTES = 2000
_LARGEST_PUT = 5 * 2**30
_CONFLICT_ATTEMPTS = 5


class S3Store(BucketStore):
    def __init__(self, client: Any, bucket: str, prefix: str) -> None:
        super().__init__(bucket, prefix)
        self._client = client

    @classmethod
    def from_environment(
        cls, environ: Mapping[str, str], bucket: str | None, prefix: str, region: str
    ) -> Self:
        """Only these variables are read, so that a store never acts with a machine's ambient credentials."""
        needed = ["ENGRAM_S3_ACCESS_KEY", "ENGRAM_S3_SECRET_KEY", *([] if bucket else ["ENGRAM_S3_BUCKET"])]
        if unset := [name for name in needed if not environ.get(name)]:
            raise Refusal("CONFIG_ERROR", f"the object back end needs {', '.join(unset)} in the environment")
        endpoint = environ.get("ENGRAM_S3_ENDPOINT") or None
        try:
            client = boto3.client(
                "s3",
                endpoint_url=endpoint,
                region_name=region,
                aws_access_key_id=environ["ENGRAM_S3_ACCESS_KEY"].strip(),
                aws_secret_access_key=environ["ENGRAM_S3_SECRET_KEY"].strip(),
                config=Config(
                    s3={"addressing_style": "path" if endpoint else "auto"},
                    retries={"mode": "standard"},
                    connect_timeout=15,
                ),
            )
        except (BotoCoreError, ValueError) as error:
            cause = without_credentials(str(error))
            raise Refusal("CONFIG_ERROR", f"{cause}; check ENGRAM_S3_ENDPOINT and object_region") from error
        return cls(client, bucket or environ["ENGRAM_S3_BUCKET"], prefix)

    def send(self, key: str, content: IO[bytes], measured: Digest, overwrite: bool, meta: JsonObject) -> None:
        if measured.size > _LARGEST_PUT:
            raise Refusal("QUOTA_EXCEEDED", f"{key} is larger than the 5 GiB that S3 takes in one request")
        request = self._object(key) | {
            "Metadata": _headers(meta),
            # The server hashes what it received, and refuses the object if that differs.
            "ChecksumSHA256": base64.b64encode(bytes.fromhex(measured.sha256)).decode(),
            **({} if overwrite else {"IfNoneMatch": "*"}),
        }
        with self._errors(key):
            for attempt in range(1, _CONFLICT_ATTEMPTS + 1):
                try:
                    self._client.put_object(Body=content, **request)
                    return
                except ClientError as error:
                    if _code(error) != "ConditionalRequestConflict" or attempt == _CONFLICT_ATTEMPTS:
                        raise
                    content.seek(0)

    def read(self, key: str) -> Iterator[bytes]:
        with self._errors(key), closing(self._client.get_object(**self._object(key))["Body"]) as body:
            yield from chunks_of(body)

    def stat(self, key: str) -> Entry | None:
        try:
            with self._errors(key):
                head = self._client.head_object(**self._object(key))
        except Refusal as refusal:
            if refusal.code != "NOT_FOUND":
                raise
            if not self._bucket_exists:
                raise NoBucket(self.bucket) from refusal
            return None
        return Entry(key, head["ContentLength"], head["LastModified"].replace(microsecond=0))

    def delete(self, key: str) -> None:
        with self._errors(key):
            self._client.delete_object(**self._object(key))

    def entries(self, prefix: str = "") -> Iterator[Entry]:
        listing = self._client.get_paginator("list_objects_v2")
        with self._errors(prefix):
            for page in listing.paginate(Bucket=self.bucket, Prefix=self.prefix + prefix):
                for found in page.get("Contents", []):
                    key = found["Key"].removeprefix(self.prefix)
                    if is_under(key, prefix) and not found["Key"].endswith("/"):
                        # HEAD gives whole seconds, and the two must agree about an unchanged object.
                        yield Entry(key, found["Size"], found["LastModified"].replace(microsecond=0))

    @cached_property
    def _bucket_exists(self) -> bool:
        """The answer to HEAD has no error code, so a wrong bucket reads as a missing key."""
        try:
            with self._errors(""):
                self._client.head_bucket(Bucket=self.bucket)
        except Refusal as refusal:
            if refusal.code not in ("NOT_FOUND", "PERMISSION_DENIED"):
                raise
            # Rights may be limited to a prefix, and only a bucket that exists can forbid anything.
            return refusal.code == "PERMISSION_DENIED"
        return True

    def _object(self, key: str) -> JsonObject:
        return {"Bucket": self.bucket, "Key": self.prefix + key}

    @contextmanager
    def _errors(self, key: str) -> Iterator[None]:
        try:
            yield
        except ClientError as error:
            code, status = _code(error), error.response.get("ResponseMetadata", {}).get("HTTPStatusCode")
            if status == 412:
                raise taken(key) from error
            if code == "NoSuchBucket":
                raise NoBucket(self.bucket) from error
            if status == 404:
                raise missing(key) from error
            # The server's own words are left out: they can repeat the access key.
            refusal = "PERMISSION_DENIED" if status in (401, 403) else "STORAGE_ERROR"
            raise Refusal(refusal, f"{self.uri(key)}: the server answered {code}") from error
        except BotoCoreError as error:
            raise Refusal("STORAGE_ERROR", without_credentials(f"{self.uri(key)}: {error}")) from error


def _code(error: Any) -> str:
    return str(error.response.get("Error", {}).get("Code"))


def _headers(meta: JsonObject) -> dict[str, str]:
    """Headers hold 2 KB of flat ASCII under lower-case names. Anything richer travels as one of JSON."""
    is_flat = all(
        re.fullmatch("[a-z0-9_-]+", name)
        and isinstance(value, str)
        and re.fullmatch("[!-~]+( [!-~]+)*", value)
        for name, value in meta.items()
    )
    headers = meta if is_flat else {"meta-json": json.dumps(meta)}
    if sum(len(name) + len(value) for name, value in headers.items()) <= _METADATA_BYTES:
        return headers
    logging.getLogger(__name__).warning("meta_json is left out: it exceeds the 2 KB of an object's headers")
    return {}
