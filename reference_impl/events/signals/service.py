"""The one writer of the signals table. Nothing here writes to an event."""

from collections.abc import Callable, Collection

from msgspec.structs import replace
from sqlalchemy import ColumnElement, bindparam, func, or_, select

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.eventlog import blocks_of
from reference_impl.events.rules.times import parse_time, stored_now
from reference_impl.events.rules.types import Change, NewId, Record
from reference_impl.events.services.events import EventService
from reference_impl.events.signals import duplicates, lifecycle, node_paths, promotion, tables
from reference_impl.events.signals.model import (
    LIVE,
    UNEXPIRED,
    Author,
    Draft,
    Signal,
    SignalChange,
    SignalType,
    Status,
)
from reference_impl.events.storage.store import Records, Store, is_storable

_column = tables.signals.c
_TALLY = (
    select(_column.type, func.count(), func.max(_column.timestamp))
    .where(_column.eventId == bindparam("event_id"), or_(*(_column.status == status for status in LIVE)))
    .group_by(_column.type)
)


class SignalService:
    def __init__(self, store: Store, clock: Clock, new_id: NewId, events: EventService) -> None:
        self._store = store
        self._clock = clock
        self._new_id = new_id
        self._events = events
        self._rows = Records(store, tables.signals)
        # Called in order inside each write's transaction. One that raises undoes the write.
        self.listeners: list[Callable[[SignalChange], None]] = []
        events.listeners.append(self._cascade)

    def create(self, fields: Record) -> Signal:
        """A repeat of a stored signal gives that signal."""
        with self._store.transaction():
            draft = Draft.read(fields)
            self._events.get(draft.event_id)
            return self._create(draft)

    def get(self, signal_id: str) -> Signal:
        if not (found := self._find(id=signal_id)):
            raise Refusal("NOT_FOUND", f"there is no signal {signal_id!r}")
        return found[0]

    def find(
        self,
        *,
        event_id: str | None = None,
        start: str | None = None,
        end: str | None = None,
        types: Collection[SignalType] | None = None,
        statuses: Collection[Status] = UNEXPIRED,
        created_by: Author | None = None,
    ) -> list[Signal]:
        """The signals that pass every filter given, oldest first. Both ends of the range are included."""
        conditions: list[ColumnElement[bool]] = []
        for time, passes in ((start, _column.timestamp.__ge__), (end, _column.timestamp.__le__)):
            if time is not None:
                parse_time(time, self._clock.zone)
                conditions.append(passes(time))
        equal = {"eventId": event_id, "createdBy": created_by}
        found = self._find(*conditions, **{name: value for name, value in equal.items() if value is not None})
        return [each for each in found if each.status in statuses and (types is None or each.type in types)]

    def tally(self, event_id: str) -> list[tuple[str, int, str]]:
        """For each type among an event's active and confirmed signals: their number and latest timestamp."""
        return list(map(tuple, self._store.run(_TALLY, {"event_id": event_id})))

    def update(self, signal_id: str, changes: Record) -> Signal:
        """A change of status to confirmed or rejected is a review."""
        with self._store.transaction():
            signal = self.get(signal_id)
            return self._save(signal, lifecycle.edited(signal, changes, stored_now(self._clock)))

    def delete(self, signal_id: str) -> None:
        with self._store.transaction():
            self._remove(self.get(signal_id))

    def text_changed(self, signal_id: str, text: str) -> Signal:
        """The editor reports what the marked text now reads."""
        with self._store.transaction():
            signal = self.get(signal_id)
            return self._save(signal, lifecycle.after_text_change(signal, text, stored_now(self._clock)))

    def node_inserted(self, event_id: str, path: list[int]) -> None:
        with self._store.transaction():
            self._shift(self._placed(event_id), path, 1)

    def node_removed(self, event_id: str, path: list[int]) -> None:
        with self._store.transaction():
            self._remove(
                *(each for each, place in self._placed(event_id) if node_paths.is_within(place, path))
            )
            self._shift(self._placed(event_id), path, -1)

    def suggest_from_formatting(self, event_id: str) -> list[Signal]:
        """Suggest the formatted text that no signal quotes yet, and give the new suggestions."""
        with self._store.transaction():
            blocks = blocks_of(self._events.get(event_id).get("eventlog", {}))
            drafts = promotion.suggestions(event_id, blocks)
            fresh = duplicates.unmarked(drafts, self.find(event_id=event_id))
            return [self._create(draft) for draft in fresh if is_storable(draft.content)]

    def sweep(self) -> dict[str, int]:
        """Expire the AI's unreviewed signals, and purge those that expired long ago."""
        with self._store.transaction():
            now = stored_now(self._clock)
            overdue = [each for each in self._find(createdBy="ai") if lifecycle.is_overdue(each, now)]
            purged = [each for each in self._find(status="expired") if lifecycle.is_purgeable(each, now)]
            for signal in overdue:
                self._save(signal, lifecycle.moved(signal, "expired", now))
            self._remove(*purged)
            return {"expired": len(overdue), "purged": len(purged)}

    def _cascade(self, change: Change) -> None:
        if change.deletes:
            self._remove(*self._find(eventId=change.id))

    def _create(self, draft: Draft) -> Signal:
        new = lifecycle.created(draft, "", stored_now(self._clock))
        for stored in self._find(eventId=new.event_id, content=new.content):
            if duplicates.repeats(new, stored):
                return self._save(stored, duplicates.absorbed(new, stored))
        return self._save(None, replace(new, id=self._new_id("signal")))

    def _placed(self, event_id: str) -> list[tuple[Signal, list[int]]]:
        self._events.get(event_id)
        return [(each, each.slate_node_path) for each in self._find(eventId=event_id) if each.slate_node_path]

    def _shift(self, placed: list[tuple[Signal, list[int]]], at: list[int], by: int) -> None:
        for signal, place in placed:
            self._save(signal, replace(signal, slate_node_path=node_paths.shifted(place, at, by)))

    def _find(self, *conditions: ColumnElement[bool], **equal: object) -> list[Signal]:
        found = map(Signal.read, self._rows.find(*conditions, **equal))
        return sorted(found, key=lambda signal: signal.timestamp)

    def _save(self, before: Signal | None, after: Signal) -> Signal:
        if after != before:
            # Refuses what could be written but never read back, such as a total out of range.
            after = Signal.read(after.wire())
            (self._rows.replace if before else self._rows.add)(after.wire())
            self._notify(SignalChange(after, before))
        return after

    def _remove(self, *signals: Signal) -> None:
        """All go before any listener hears, so that the index is not counted down one signal at a time."""
        for signal in signals:
            self._rows.remove(id=signal.id)
        for signal in signals:
            self._notify(SignalChange(signal, signal, deletes=True))

    def _notify(self, change: SignalChange) -> None:
        for listener in self.listeners:
            listener(change)
