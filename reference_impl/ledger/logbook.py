"""Items, their events and attachments, and the key-value table."""

from typing import TYPE_CHECKING, Any

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.locations import describe_attachment
from reference_impl.ledger.context import Ledger, log
from reference_impl.ledger.keys import uri_kind
from reference_impl.ledger.scm.blobs import citation
from reference_impl.ledger.values import (
    LARGEST_NUMBER,
    JsonObject,
    checked_sha256,
    invalid,
    merged,
    require_at_least,
    required,
)

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction


def create_item(
    ledger: Ledger,
    *,
    item_type: str,
    title: str,
    status: str = "open",
    owner_user_id: str | None = None,
    scope_json: JsonObject | None = None,
) -> JsonObject:
    """Create an item. Each call makes a new one."""
    item = {
        "item_type": required("item_type", item_type),
        "title": required("title", title),
        "status": required("status", status),
    }
    with ledger.transaction() as rows:
        details = {"owner_user_id": owner_user_id, "scope_json": scope_json or {}}
        return {"ok": True, "item_id": rows.insert("logbook.items", item | details), **item}


def add_event(
    ledger: Ledger,
    *,
    item_id: int,
    event_type: str,
    payload_json: JsonObject | None = None,
    status_from: str | None = None,
    status_to: str | None = None,
    actor_user_id: str | None = None,
    source: str = "tool",
) -> JsonObject:
    """Append an event to an item. status_to also sets the item's status."""
    event = {"item_id": item_id, "event_type": required("event_type", event_type), "status_to": status_to}
    details = {
        "payload_json": payload_json or {},
        "status_from": status_from,
        "actor_user_id": actor_user_id,
        "source": required("source", source),
    } | ({"created_by": actor_user_id} if actor_user_id else {})
    with ledger.transaction(f"item {item_id}") as rows:
        require_item(rows, item_id)
        if status_to is not None:
            rows.update("logbook.items", {"item_id": item_id}, {"status": required("status_to", status_to)})
        event_id = rows.insert("logbook.events", event | details)
    return {"ok": True, "event_id": event_id, **event, "status_updated": status_to is not None}


def attach(
    ledger: Ledger,
    *,
    item_id: int,
    kind: str,
    uri: str,
    sha256: str | None = None,
    size_bytes: int | None = None,
    meta_json: JsonObject | None = None,
) -> JsonObject:
    """Attach a pointer to an item. The hash and size of a local file are computed unless given."""
    require_at_least(0, size_bytes=size_bytes)
    with ledger.transaction() as rows:
        require_item(rows, item_id)
        if uri_kind(required("uri", uri)) == "evidence":
            uri = citation(rows, uri)
    found = describe_attachment(ledger, uri, needs_hash=sha256 is None)
    if (sha256 := found.sha256 if sha256 is None else checked_sha256(sha256)) is None:
        raise invalid(f"{found.uri} is not a file here, so its hash cannot be computed; give sha256")
    if found.sha256 not in (None, sha256):
        log.warning(
            "%s has the SHA-256 %s, not the one given: verify will report it", found.uri, found.sha256
        )
    attachment = {
        "item_id": item_id,
        "kind": required("kind", kind),
        "uri": found.uri,
        "sha256": sha256,
        "size_bytes": found.size if size_bytes is None else size_bytes,
    }
    with ledger.transaction(f"item {item_id}") as rows:
        stored = _add_attachment(rows, attachment, meta_json or {})
    return {"ok": True, **stored, "local_file": found.is_local}


def _add_attachment(rows: "Transaction", attachment: JsonObject, meta: JsonObject) -> JsonObject:
    """A team's table may allow one row for an item, a kind and a hash. That row then stands, as it is."""
    table = "logbook.attachments"
    if (new_id := rows.insert(table, attachment | {"meta_json": meta}, or_skip=True)) is not None:
        return {"attachment_id": new_id, **attachment}
    if not (same := rows.find(table, **{name: attachment[name] for name in ("item_id", "kind", "sha256")})):
        raise Refusal("DATABASE_ERROR", f"a unique index of {table} refuses this attachment")
    if same["uri"] != attachment["uri"] or merged(same["meta_json"], meta) != same["meta_json"]:
        log.warning(
            "the item has this content already; attachment %s is kept as it is", same["attachment_id"]
        )
    return {name: same[name] for name in ("attachment_id", *attachment)}


def set_kv(ledger: Ledger, *, namespace: str, key: str, value_json: Any) -> JsonObject:
    """Store a JSON value under a namespace and key, in place of any that is there."""
    place = {"namespace": required("namespace", namespace), "key": required("key", key)}
    with ledger.transaction("kv") as rows:
        rows.upsert("logbook.kv", place, {"value_json": value_json})
    return {"ok": True, **place, "upserted": True}


def require_item(rows: "Transaction", item_id: int) -> None:
    if abs(item_id) > LARGEST_NUMBER or not rows.find("logbook.items", item_id=item_id):
        raise Refusal("NOT_FOUND", f"there is no item {item_id}; create it with create_item")
