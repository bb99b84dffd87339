"""Writing and reading events."""

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.types import Event, Intent, Writer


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
