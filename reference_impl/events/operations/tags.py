"""The tag dictionary."""

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.types import Record


@operations.add
def create_tag(session: EventSession, tag: Record) -> Record:
    return session.state.tags.create(tag)


@operations.add
def update_tag(session: EventSession, id: str, changes: Record) -> Record:
    return session.state.tags.update(id, changes)


@operations.add
def delete_tag(session: EventSession, id: str) -> None:
    session.state.tags.delete(id)


@operations.add
def list_tags(session: EventSession, include_deleted: bool = False) -> list[Record]:
    return session.state.tags.find(include_deleted=include_deleted)


@operations.add
def tag_usage(session: EventSession) -> dict[str, int]:
    return session.state.tags.usage()


@operations.add
def default_calendars(session: EventSession, tags: list[str]) -> list[str]:
    return session.state.tags.default_calendars(tags)
