"""Reads owners with their copies, and writes to them through their own services."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import msgspec
from sqlalchemy import Table, or_

from reference_impl.events.rules.types import Record
from reference_impl.events.services.activities import ActivityService
from reference_impl.events.services.events import EventService
from reference_impl.events.storage import tables
from reference_impl.events.storage.store import Records, Store
from reference_impl.events.sync import plan
from reference_impl.events.sync.copies import Copy, Owner, OwnerKind
from reference_impl.events.sync.mappings import mapping_fields, named_items
from reference_impl.events.sync.tables import sync_copies

SYNC_FIELDS = ("calendarIds", "todoListIds", "externalId", "externalMappings")
_TABLES: dict[OwnerKind, Table] = {"event": tables.events, "activity": tables.activities}


class Owners:
    def __init__(self, store: Store, events: EventService, activities: ActivityService) -> None:
        self.events = events
        self.activities = activities
        self._copies = Records(store, sync_copies)

    def get(self, kind: OwnerKind, owner_id: str) -> Owner:
        record = self._service(kind).get(owner_id, include_deleted=True)
        host = record if kind == "event" else self.events.get(record["hostEventId"], include_deleted=True)
        return Owner(kind, record, host, self.copies(ownerKind=kind, ownerId=owner_id))

    def of(self, copy: Copy) -> tuple[Owner, Copy]:
        """The owner and the copy as they are now: the user may have written during a request."""
        owner = self.get(copy.owner_kind, copy.owner_id)
        return owner, next(each for each in owner.copies if each.number == copy.number)

    def involved(self) -> Iterator[tuple[OwnerKind, Record]]:
        """Every record that names a container or a remote item."""
        for kind, table in _TABLES.items():
            is_involved = or_(*(table.c[field].is_not(None) for field in SYNC_FIELDS if field in table.c))
            yield from ((kind, each) for each in self._service(kind).find(is_involved, include_deleted=True))

    def copies(self, **equal: Any) -> list[Copy]:
        return [_copy(row) for row in self._copies.find(**equal)]

    def add(self, copy: Copy) -> None:
        self._copies.add(_row(copy))

    def save(self, copy: Copy) -> None:
        self._copies.replace(_row(copy))

    def forget(self, copy: Copy) -> None:
        self._copies.remove(ownerKind=copy.owner_kind, ownerId=copy.owner_id, number=copy.number)

    def write(self, owner: Owner, changes: Record) -> None:
        owner.record = self._service(owner.kind).update(owner.id, changes, "sync", "external_sync")

    def publish(self, owner: Owner, now: str) -> None:
        """Bring the record's mappings into line with its copies."""
        self.write(owner, mapping_fields(owner) | {"lastSyncTime": now})

    def adopt(self, kind: OwnerKind, record: Record) -> None:
        """Start to follow the items that a record names already, as those of an imported store do."""
        for (resource, remote_id), container in named_items(Owner(kind, record, record, [])).items():
            if not self.copies(resource=resource, remoteId=remote_id):
                owner = replace(self.get(kind, record["id"]), record=record)
                copy = owner.next_copy(container, "live", remote_id)
                # Only a deletion that is still under way shows that the user wanted the item gone.
                is_under_way = record.get("syncStatus") in ("pending", "error")
                if not is_under_way if owner.is_deleted else plan.would_delete(owner, copy):
                    copy.state = "released"
                self.add(copy)

    def _service(self, kind: OwnerKind) -> EventService | ActivityService:
        return self.events if kind == "event" else self.activities


def _row(copy: Copy) -> Record:
    """The declined parts are stored inside `sent`, which they qualify."""
    row: Record = msgspec.to_builtins(copy)
    if copy.sent and copy.declined:
        row["sent"] = copy.sent | {"declined": copy.declined}
    return row


def _copy(row: Record) -> Copy:
    return msgspec.convert(row | {"declined": row.get("sent", {}).pop("declined", [])}, Copy)
