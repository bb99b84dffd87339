"""A mailbox in memory that answers as Graph does. Checks play the remote side through it."""

from collections.abc import Collection, Iterator
from copy import deepcopy
from dataclasses import dataclass
from datetime import UTC, datetime, time
from itertools import count
from typing import Literal

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.types import Record, set_fields
from reference_impl.events.sync.graph_times import read_moment
from reference_impl.events.sync.inbound import from_graph
from reference_impl.events.sync.remote import AlreadyCreatedError, Container, RemoteError, Resource, Window
from reference_impl.events.sync.series import is_master

Request = Literal["list", "get", "create", "update", "delete"]
# What Graph is reported to do, or may do. The mailbox does so only when asked, so both readings can be tried.
Quirk = Literal["deleted-events-answer", "recurring-tasks-split", "changed-retries-fail"]
_MOST_ATTENDEES = 500
_DEFAULTS: dict[Resource, Record] = {
    "calendar": {"isAllDay": False, "isReminderOn": True, "reminderMinutesBeforeStart": 15},
    "todo": {"status": "notStarted"},
}


@dataclass(frozen=True)
class Outage:
    """A listing fails after `after` items. With `applied`, only the answer to a write is lost."""

    requests: Collection[Request] = ()
    status: int = 503
    after: int = 0
    applied: bool = False
    container_id: str | None = None

    def strike(self, request: Request, container: Container) -> None:
        if request in self.requests and self.container_id in (None, container.id):
            raise RemoteError(self.status, f"{request} failed with {self.status}")


class SimulatedGraph:
    def __init__(self, clock: Clock) -> None:
        self.outage = Outage()
        self.quirks: Collection[Quirk] = ()
        # Every write that was asked for, whether or not it succeeded.
        self.writes: list[Record] = []
        self._clock = clock
        self._numbers = count(1)
        self._items: dict[str, tuple[Container, Record]] = {}
        self._containers: dict[Container, None] = {}
        # The ids of the events that lie in Deleted Items.
        self._deleted: set[str] = set()
        self._creations: dict[str, Record] = {}

    def put(self, container: Container, payload: Record) -> Record:
        """Create, edit, move or restore an item, as another of the user's apps would."""
        item = self._write(container, payload)
        self._deleted.discard(item["id"])
        return item

    def _write(self, container: Container, payload: Record) -> Record:
        stamp = f"{self._clock.now().astimezone(UTC):%Y-%m-%dT%H:%M:%S.%f}0Z"
        item_id = str(payload.get("id") or f"AAMk-{next(self._numbers)}_x=")
        new = _DEFAULTS[container.resource] | {"createdDateTime": stamp}
        before = self._items.get(item_id, (container, new))[1]
        item = set_fields(before | {"lastModifiedDateTime": stamp} | deepcopy(payload) | {"id": item_id})
        from_graph(item, container, self._clock.zone)
        try:
            item |= _times_in_utc(item, payload)
        except OverflowError as error:
            raise Refusal("INVALID_TIME", "a time is beyond the calendar in UTC") from error
        if container.resource == "calendar":
            _check_event(item)
        self._containers[container] = None
        self._items[item_id] = container, item
        return deepcopy(item)

    def remove(self, item_id: str) -> None:
        """A master takes its occurrences with it."""
        if item_id not in self._items or item_id in self._deleted:
            raise Refusal("NOT_FOUND", f"there is no remote item {item_id!r}")
        for each_id, (container, item) in list(self._items.items()):
            if item_id not in (each_id, item.get("seriesMasterId")):
                continue
            if container.resource == "calendar" and "deleted-events-answer" in self.quirks:
                self._deleted.add(each_id)
            else:
                del self._items[each_id]

    def held_in(self, container_id: str) -> list[Record]:
        return [
            deepcopy(item)
            for container, item in self._items.values()
            if container.id == container_id and item["id"] not in self._deleted
        ]

    def containers(self, resource: Resource) -> list[Container]:
        return [container for container in self._containers if container.resource == resource]

    def items(self, container: Container, window: Window) -> Iterator[Record]:
        listed = [
            item
            for item in self.held_in(container.id)
            if container.resource == "todo"
            or (
                not is_master(item)
                and _moment(item["start"]) < window.end
                and _moment(item["end"]) > window.start
            )
        ]
        yield from listed[: self.outage.after]
        self.outage.strike("list", container)
        yield from listed[self.outage.after :]

    def get(self, container: Container, item_id: str) -> Record:
        self.outage.strike("get", container)
        return deepcopy(self._find(container, item_id)[1])

    def create(self, container: Container, payload: Record) -> Record:
        self._note("create", container, payload=payload)
        repeated = payload.get("transactionId", object())
        earlier = next(
            (each for each in self.held_in(container.id) if each.get("transactionId") == repeated), None
        )
        if (
            earlier
            and "changed-retries-fail" in self.quirks
            and payload != self._creations.get(earlier["id"])
        ):
            raise AlreadyCreatedError(earlier["id"])
        item = earlier or self._accept(container, payload)
        self._creations.setdefault(item["id"], deepcopy(payload))
        return self._answer("create", container, item)

    def update(self, container: Container, item_id: str, payload: Record) -> Record:
        self._note("update", container, id=item_id, payload=payload)
        home, item = self._find(container, item_id)
        if "recurring-tasks-split" in self.quirks and item.get("recurrence") and payload.get("dueDateTime"):
            self._accept(home, item | payload | {"id": None})
            payload = {key: value for key, value in payload.items() if key != "dueDateTime"}
        if "isAllDay" in payload and not {"start", "end"} <= payload.keys():
            raise RemoteError(400, "isAllDay comes with a start and an end")
        return self._answer("update", container, self._accept(home, payload | {"id": item_id}))

    def delete(self, container: Container, item_id: str) -> None:
        self._note("delete", container, id=item_id)
        _, item = self._find(container, item_id)
        if item_id in self._deleted:
            raise RemoteError(403, "ErrorCannotDeleteObject")
        self.remove(item_id)
        self._answer("delete", container, item)

    def _note(self, request: Request, container: Container, **details: object) -> None:
        self.writes.append(
            {"request": request, "resource": container.resource, "containerId": container.id} | details
        )
        if not self.outage.applied:
            self.outage.strike(request, container)

    def _answer(self, request: Request, container: Container, item: Record) -> Record:
        self.outage.strike(request, container)
        return item

    def _find(self, container: Container, item_id: str) -> tuple[Container, Record]:
        """An event is found by its id alone, and a task only in its list."""
        found = self._items.get(item_id)
        if not found or (container.resource == "todo" and found[0] != container):
            raise RemoteError(404, f"there is no item {item_id!r}")
        return found

    def _accept(self, container: Container, payload: Record) -> Record:
        try:
            return self._write(container, payload)
        except Refusal as refusal:
            raise RemoteError(400, refusal.message) from refusal


def _times_in_utc(item: Record, payload: Record) -> Record:
    """An all-day event keeps its wall clock, and a deadline only its day."""
    moments = {key: _moment(payload[key]) for key in ("start", "end", "dueDateTime") if payload.get(key)}
    if due := moments.get("dueDateTime"):
        moments["dueDateTime"] = datetime.combine(due, time(), due.tzinfo)
    in_utc = {key: each if item.get("isAllDay") else each.astimezone(UTC) for key, each in moments.items()}
    return {
        key: {"dateTime": f"{each.replace(tzinfo=None).isoformat('T', 'seconds')}.0000000", "timeZone": "UTC"}
        for key, each in in_utc.items()
    }


def _check_event(item: Record) -> None:
    if "start" not in item or "end" not in item:
        raise Refusal("INVALID_TIME", "an event needs a start and an end")
    start, end = _moment(item["start"]), _moment(item["end"])
    is_whole_days = start < end and start.time() == end.time() == time()
    if end < start or (item.get("isAllDay") and not is_whole_days):
        raise Refusal("INVALID_TIME", "an event ends after its start, and an all-day one at a later midnight")
    if len(item.get("attendees", [])) > _MOST_ATTENDEES:
        raise Refusal("INVALID_FIELD", f"an event has at most {_MOST_ATTENDEES} attendees")


def _moment(graph_time: Record) -> datetime:
    return read_moment(graph_time["dateTime"], graph_time.get("timeZone"))
