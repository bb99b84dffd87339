"""The back end's service."""

from collections.abc import Callable, Mapping
from datetime import datetime
from hashlib import sha256
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy import Connection, Engine, insert, or_, select, update

from reference_impl.errors import Refusal
from reference_impl.reminders import storage
from reference_impl.reminders.items import Item
from reference_impl.reminders.storage import applied_patches, items, microseconds


class ScheduleItems:
    def __init__(self, engine: Engine, new_id: Callable[[], UUID] = uuid4) -> None:
        self._store = storage.SerialStore(engine, storage.backend_tables)
        self._new_id = new_id

    def create(self, fields: Mapping[str, Any]) -> Item:
        item = Item.with_id(str(self._new_id()), fields)
        with self._store.transaction() as connection:
            connection.execute(insert(items), _row(item))
        return item

    def get(self, item_id: str) -> Item:
        with self._store.transaction() as connection:
            return _find(connection, item_id)

    def patch(self, item_id: str, patch: Mapping[str, Any], idempotency_key: str | None = None) -> Item:
        """A key that this item has seen changes nothing, so a sender that lost the reply can send again."""
        with self._store.transaction() as connection:
            item = _find(connection, item_id)
            patched = item.patched(patch)
            if idempotency_key and not _claim(connection, item, idempotency_key):
                return item
            connection.execute(update(items).where(items.c.id == item.id), _row(patched))
        return patched

    def overlapping(self, window_start: datetime, window_end: datetime | None = None) -> list[Item]:
        """The active items that touch the window, by start. Without an end the window stays open."""
        end = items.c.end_microseconds
        query = select(items.c.item_json).where(
            items.c.status == "active", or_(end.is_(None), end >= microseconds(window_start))
        )
        if window_end:
            query = query.where(items.c.start_microseconds <= microseconds(window_end))
        with self._store.transaction() as connection:
            found = connection.scalars(query.order_by(items.c.start_microseconds, items.c.id))
            return [storage.item_from_json(text) for text in found]


def _find(connection: Connection, item_id: str) -> Item:
    storable = item_id.isascii() and item_id.isprintable()
    text = storable and connection.scalar(select(items.c.item_json).where(items.c.id == item_id.lower()))
    if not text:
        raise Refusal("NOT_FOUND", f"there is no schedule item {item_id!r}")
    return storage.item_from_json(text)


def _claim(connection: Connection, item: Item, key: str) -> bool:
    """Whether the key is new. Its hash is stored, which fits an index whatever the sender wrote."""
    row = {"item_id": item.id, "idempotency_key": sha256(key.encode("utf-8", "surrogatepass")).hexdigest()}
    if connection.execute(select(applied_patches).filter_by(**row)).first():
        return False
    connection.execute(insert(applied_patches), row)
    return True


def _row(item: Item) -> dict[str, Any]:
    return {
        "id": item.id,
        "status": item.status,
        "start_microseconds": microseconds(item.start),
        "end_microseconds": item.end and microseconds(item.end),
        "item_json": storage.item_to_json(item),
    }
