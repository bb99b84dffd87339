"""What has to happen remotely for an owner. It follows from its state alone, so it can be replayed."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal, NamedTuple
from uuid import NAMESPACE_URL, uuid5
from zoneinfo import ZoneInfo

from reference_impl.events.rules.activities import is_in_progress, may_push
from reference_impl.events.rules.routing import may_send, sync_targets
from reference_impl.events.rules.types import Record
from reference_impl.events.sync.copies import Copy, Owner
from reference_impl.events.sync.inbound import from_graph
from reference_impl.events.sync.mappings import foreign_mappings
from reference_impl.events.sync.parts import differing, picked, replaced, snapshot
from reference_impl.events.sync.remote import CHOICES, Container

Action = Literal["create", "update", "delete", "release"]
_OTHER_PROVIDERS = ("google:", "icloud:")
# The client's retries, and the difference between two clocks, fit in this.
_CREATION_SECONDS = 600


class Step(NamedTuple):
    action: Action
    copy: Copy


def steps(owner: Owner, zone: ZoneInfo, now: str) -> Iterator[Step]:
    """Removals come first, so that an event that changes calendars is never in both."""
    if owner.kind == "activity" and is_in_progress(owner.record) and not owner.is_deleted:
        return
    wanted = _wanted(owner)
    for copy in owner.live:
        if copy.container_id and copy.container not in wanted and (action := _parting(owner, copy)):
            yield Step(action, copy)
    known = {copy.container: copy for copy in owner.copies if copy.state != "gone"}
    for container in wanted:
        copy = known.get(container) or owner.next_copy(container, "unconfirmed")
        if copy.state == "unconfirmed":
            yield Step("create", copy)
        elif (
            copy.state == "released"
            or copy.unanswered
            or differing(copy.resource, payload(owner, copy, zone, now), copy.sent or {})
        ):
            yield Step("update", copy)


def would_delete(owner: Owner, copy: Copy) -> bool:
    return bool(copy.container_id) and not wants(owner, copy) and _parting(owner, copy) == "delete"


def wants(owner: Owner, copy: Copy) -> bool:
    return copy.container in _wanted(owner)


def status(owner: Owner, zone: ZoneInfo, now: str) -> str | None:
    """The syncStatus of an owner with nothing to send. It is synced only if every item is known to agree."""
    if owner.is_deleted:
        return "synced" if owner.copies and all(copy.state == "gone" for copy in owner.copies) else None
    if any(copy.misses for copy in owner.live):
        return "pending"
    is_behind = any(
        differing(copy.resource, payload(owner, copy, zone, now), copy.sent or {}) for copy in owner.live
    )
    return "synced" if owner.live and not is_behind else None


def payload(owner: Owner, copy: Copy, zone: ZoneInfo, now: str) -> Record:
    """What the copy should hold."""
    if owner.kind == "event":
        whole = snapshot(owner.record, copy.resource, zone)
        return whole if invites(owner, copy) else replaced(whole, ["attendees"], {})
    text = picked(owner.host, ("title", "eventlog", "description"))
    block = snapshot(text | picked(owner.record, ("startTime", "endTime")), "calendar", zone)
    is_history = copy.state != "unconfirmed" and owner.record.get("endTime", now) <= now
    return replaced(block, ("subject", "body"), copy.sent or {}) if is_history else block


def invites(owner: Owner, copy: Copy) -> bool:
    """Graph mails the attendees of each copy, so only the first has any, or a meeting's original."""
    if owner.record["source"] == "outlook:calendar":
        return copy.number == 0
    return not any(each.resource == "calendar" and each.number < copy.number for each in _held(owner))


def transaction_id(owner: Owner, copy: Copy) -> str:
    """The same for each attempt at one creation, so that Graph carries out only one of them."""
    name = ascii((owner.kind, owner.id, owner.record["createdAt"], copy.container_id, copy.number))
    return str(uuid5(NAMESPACE_URL, name))


def is_creation_of(owner: Owner, copy: Copy, item: Record, zone: ZoneInfo) -> bool:
    """Whether an unknown item is the unconfirmed copy. A task has no transactionId: title and age must do."""
    if copy.resource == "calendar":
        return item.get("transactionId") == transaction_id(owner, copy)
    task = from_graph(item, copy.container, zone)
    # A likeness is not enough for a task that would then be deleted.
    if not (copy.sent and copy.attempted_at and "createdAt" in task and wants(owner, copy)):
        return False
    delay = datetime.fromisoformat(task["createdAt"]) - datetime.fromisoformat(copy.attempted_at)
    is_same_title = snapshot(task, "todo", zone)["title"] == copy.sent["title"]
    return is_same_title and abs(delay.total_seconds()) <= _CREATION_SECONDS


def _held(owner: Owner) -> list[Copy]:
    return [copy for copy in owner.copies if copy.state in ("live", "unconfirmed")]


def _wanted(owner: Owner) -> list[Container]:
    record = owner.record
    if owner.kind == "activity":
        targets = ["calendar"] if may_push(record, owner.host) else []
    else:
        is_foreign = any(
            record.get(field, "").startswith(_OTHER_PROVIDERS) for field in ("source", "externalId")
        )
        targets = [] if owner.is_deleted or is_foreign else sync_targets(record)
    taken = {mapping["calendarId"] for mapping in foreign_mappings(record)}
    # Mappings are keyed by the container's id alone.
    by_id = {
        chosen: Container(resource, chosen)
        for resource in CHOICES
        if resource in targets
        for chosen in owner.chosen(resource)
        if chosen not in taken
    }
    return list(by_id.values())


def _parting(owner: Owner, copy: Copy) -> Action | None:
    """What becomes of a copy that the owner is no longer sent to."""
    is_ours = owner.kind == "activity" or owner.record["source"].startswith("local:")
    if may_send(owner.record) and (is_ours or owner.is_deleted):
        return "delete"
    return "release" if owner.is_deleted or copy.container_id not in owner.chosen(copy.resource) else None
