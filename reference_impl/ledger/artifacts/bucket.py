"""How keys map to the objects of a bucket."""

from urllib.parse import unquote

from reference_impl.ledger.artifacts.store import Store
from reference_impl.ledger.keys import bucket_and_name, uri_kind


class BucketStore(Store):
    def __init__(self, bucket: str, prefix: str) -> None:
        self.bucket = bucket
        self.prefix = f"{prefix.strip('/')}/".lstrip("/")

    def uri(self, key: str) -> str:
        return f"s3://{self.bucket}/{self.prefix}{key}"

    def keys_at(self, uri: str) -> list[str]:
        bucket, name = bucket_and_name(uri)
        if uri_kind(uri) != "s3" or bucket != self.bucket:
            return []
        names = dict.fromkeys([name, unquote(name)])
        return [each.removeprefix(self.prefix) for each in names if each.startswith(self.prefix)]
