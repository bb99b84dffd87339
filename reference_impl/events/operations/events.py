"""Writing and reading events."""

from dataclasses import dataclass

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.types import Event, Intent, Record, Writer


@dataclass
class Update:
    id: str
    changes: Event


@operations.add
def create(
    session: EventSession, event: Event, writer: Writer = "editor", intent: Intent | None = None
) -> Event:
    return session.state.events.create(event, writer, intent)


@operations.add
def get(session: EventSession, id: str, include_deleted: bool = False) -> Event:
    return session.state.events.get(id, include_deleted=include_deleted)


@operations.add
def update(
    session: EventSession, id: str, changes: Event, writer: Writer = "editor", intent: Intent | None = None
) -> Event:
    return session.state.events.update(id, changes, writer, intent)


@operations.add
def delete(session: EventSession, id: str, writer: Writer = "editor") -> Event:
    return session.state.events.delete(id, writer)


@operations.add
def update_many(
    session: EventSession, updates: list[Update], writer: Writer = "editor", intent: Intent | None = None
) -> list[Event]:
    return session.state.events.update_many([(each.id, each.changes) for each in updates], writer, intent)


@operations.add
def search(
    session: EventSession, text: str = "", tag: str | None = None, include_deleted: bool = False
) -> list[Event]:
    return session.state.events.search(text, tag, include_deleted=include_deleted)


@operations.add
def set_time(session: EventSession, id: str, time: Event) -> Event:
    return session.state.events.set_time(id, time)


@operations.add
def set_checked(session: EventSession, id: str, checked: bool) -> Event:
    return session.state.check_ins.set_checked(id, checked)


@operations.add
def is_checked(session: EventSession, id: str) -> bool:
    return session.state.check_ins.is_checked(id)


@operations.add
def history(session: EventSession, id: str) -> list[Record]:
    return session.state.history.of(id)


@operations.add
def subscribe(session: EventSession, id: str | None = None) -> int:
    return session.state.hub.subscribe(event_id=id)


@operations.add
def notifications(session: EventSession, subscription: int) -> list[Record]:
    return session.state.hub.collect(subscription)


@operations.add
def unsubscribe(session: EventSession, subscription: int) -> None:
    session.state.hub.unsubscribe(subscription)
