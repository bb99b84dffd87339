"""Fetches the content of patch blobs that have none."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import islice
from typing import TYPE_CHECKING

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.locations import locate
from reference_impl.ledger.artifacts.store import digest
from reference_impl.ledger.context import Ledger, log
from reference_impl.ledger.credentials import without_credentials
from reference_impl.ledger.cursors import FAILURES_NAMESPACE
from reference_impl.ledger.failures import BatchFailure
from reference_impl.ledger.keys import uri_kind
from reference_impl.ledger.scm.blobs import conventional_paths, publish
from reference_impl.ledger.scm.patches import LARGEST_PATCH, assemble, in_format, in_path_order
from reference_impl.ledger.scm.repos import gitlab_of
from reference_impl.ledger.scm.sources import GitLabSource
from reference_impl.ledger.uris import Change, SourceType
from reference_impl.ledger.values import JsonObject, require_at_least

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction

_FAILED_BLOBS = {"namespace": FAILURES_NAMESPACE, "key": "patch_blobs"}


def materialize_patch_blobs(
    ledger: Ledger,
    *,
    blob_id: int | None = None,
    source_type: SourceType | None = None,
    batch_size: int | None = None,
    retry_failed: bool = False,
    verbose: bool = False,
) -> JsonObject:
    """Fetch the patches of blobs that have no uri, or with retry_failed of all whose uri leads nowhere.

    It fails only when blobs failed and none was materialized.
    """
    batch_size = ledger.settings.materialize.batch_size if batch_size is None else batch_size
    require_at_least(1, batch_size=batch_size)
    require_at_least(0, blob_id=blob_id)
    where: JsonObject = {"source_type": source_type} if source_type else {}
    if blob_id is not None:
        where["blob_id"] = blob_id
    elif not retry_failed:
        where["uri"] = [None, ""]
    worker = _Materializer(ledger)
    details = [worker.process(blob) for blob in worker.choose(where, batch_size)]
    if blob_id is not None and not details:
        raise Refusal("NOT_FOUND", f"there is no {source_type or 'patch'} blob {blob_id}")
    counts = Counter(detail["status"] for detail in details)
    errors = [detail for detail in details if "code" in detail]
    _remember(ledger, details)
    reply = {
        "total": len(details),
        "materialized": counts["materialized"],
        "skipped": counts["skipped"],
        "failed": len(errors),
        "errors": errors,
        **({"details": details} if verbose else {}),
    }
    if errors and not counts["materialized"]:
        code = errors[0]["code"] if len({error["code"] for error in errors}) == 1 else "MATERIALIZE_ERROR"
        raise BatchFailure(code, f"blob {errors[0]['blob_id']}: {errors[0]['error']}", reply)
    return {"ok": True, **reply}


class _Materializer:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._gitlab: Callable[[str], GitLabSource] = cache(partial(gitlab_of, ledger))
        self._is_sound: Callable[[str | None], bool] = cache(self._leads_somewhere)

    def choose(self, where: JsonObject, batch_size: int) -> list[JsonObject]:
        """Those that need work come first, and of them those that failed before last, so none starves."""
        with self._ledger.transaction() as rows:
            blobs = rows.rows("scm.patch_blobs", **where)
            turns = {blob_id: turn for turn, blob_id in enumerate(_failed(rows))}
        blobs.sort(key=lambda blob: turns.get(blob["blob_id"], -1))
        needy = list(islice((blob for blob in blobs if not self._is_sound(blob["uri"])), batch_size))
        sound = (blob for blob in blobs if self._is_sound(blob["uri"]))
        return needy + list(islice(sound, batch_size - len(needy)))

    def process(self, blob: JsonObject) -> JsonObject:
        uri = without_credentials(blob["uri"] or "")
        detail = {name: blob[name] for name in ("blob_id", "sha256", "size_bytes")} | {"uri": uri or None}
        if self._is_sound(blob["uri"]):
            return detail | {"status": "skipped"}
        if uri_kind(uri) == "web":
            error = f"cannot reach {uri}"
            return detail | {"status": "unreachable", "code": "URI_NOT_RESOLVABLE", "error": error}
        try:
            return detail | {"status": "materialized"} | self._materialize(blob)
        except Refusal as refusal:
            log.info("blob %s failed: %s", blob["blob_id"], refusal)
            return detail | {"status": "failed", "code": refusal.code, "error": refusal.message}

    def _leads_somewhere(self, uri: str | None) -> bool:
        if uri and uri_kind(uri) == "web":
            return self._ledger.services.is_reachable(uri)
        try:
            return bool(uri and locate(self._ledger, uri))
        except Refusal:  # Such as a bucket that is closed to us. Fetching the patch again does no harm.
            return False

    def _materialize(self, blob: JsonObject) -> JsonObject:
        change = Change.parse(blob["source_type"], blob["source_id"])
        with self._ledger.transaction() as rows:
            repo = rows.find("scm.repos", repo_id=change.repo_id, repo_type=change.source_type)
        if not repo:
            raise Refusal(
                "URI_NOT_RESOLVABLE", f"there is no {change.source_type} repository {change.repo_id}"
            )
        content = self._stored_copy(blob, change, repo)
        if content is None:
            content = self._fetch(blob, change, repo["url"])
        if len(content) > LARGEST_PATCH:
            raise Refusal(
                "PAYLOAD_TOO_LARGE", f"the patch has {len(content):,} bytes, and the limit is 10 MB"
            )
        digest([content]).require(blob["sha256"], f"the patch of {change.source_id}")
        with self._ledger.transaction(f"repo {change.repo_id}") as rows:
            key = publish(self._ledger, rows, blob, repo["project_key"], content, {})
        return {"uri": key, "size_bytes": len(content)}

    def _stored_copy(self, blob: JsonObject, change: Change, repo: JsonObject) -> bytes | None:
        """A patch at a conventional path needs no fetching, and may no longer be fetchable."""
        store = self._ledger.store
        for path in conventional_paths(change, repo["project_key"], blob["sha256"], blob["format"]):
            if store.stat(path) and _is_content_of(blob, store.read(path)):
                return b"".join(store.read(path))
        return None

    def _fetch(self, blob: JsonObject, change: Change, url: str) -> bytes:
        ext = blob["format"]
        if change.source_type == "git":
            return in_format(assemble(self._gitlab(url).commit_diff(change.version)).content, ext)
        printed = self._ledger.services.svn(url, self._ledger.settings).diff(int(change.version[1:]))
        # A sync hashes it in the order of its paths, and another program as svn printed it.
        content = in_format(printed, ext)
        return content if _is_content_of(blob, [content]) else in_format(in_path_order(printed), ext)


def _is_content_of(blob: JsonObject, chunks: Iterable[bytes]) -> bool:
    return digest(chunks).sha256 == str(blob["sha256"]).lower()


def _failed(rows: "Transaction") -> list[int]:
    stored = (rows.find("logbook.kv", **_FAILED_BLOBS) or {}).get("value_json")
    return [each for each in stored if isinstance(each, int)] if isinstance(stored, list) else []


def _remember(ledger: Ledger, details: list[JsonObject]) -> None:
    """Failures are noted in kv, in the order of their last try, since a blob's own row must not change."""
    tried = {detail["blob_id"]: "code" in detail for detail in details}
    with ledger.transaction("kv") as rows:
        before = _failed(rows)
        after = [each for each in before if each not in tried] + [each for each in tried if tried[each]]
        if after != before:
            rows.upsert("logbook.kv", _FAILED_BLOBS, {"value_json": after})
