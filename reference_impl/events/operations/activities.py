"""Activities and the timer."""

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.types import Activity, Intent, Writer


@operations.add
def create_activity(
    session: EventSession, activity: Activity, writer: Writer = "editor", intent: Intent | None = None
) -> Activity:
    return session.state.activities.create(activity, writer, intent)


@operations.add
def get_activity(session: EventSession, id: str, include_deleted: bool = False) -> Activity:
    return session.state.activities.get(id, include_deleted=include_deleted)


@operations.add
def list_activities(
    session: EventSession, host_event_id: str | None = None, start: str | None = None, end: str | None = None
) -> list[Activity]:
    return session.state.activities.in_window(start, end, host_event_id)


@operations.add
def update_activity(
    session: EventSession, id: str, changes: Activity, writer: Writer = "editor", intent: Intent | None = None
) -> Activity:
    return session.state.activities.update(id, changes, writer, intent)


@operations.add
def delete_activity(session: EventSession, id: str) -> Activity:
    return session.state.activities.delete(id)


@operations.add
def merge_activities(session: EventSession, ids: list[str]) -> Activity:
    return session.state.activities.merge(ids)


@operations.add
def start_timer(
    session: EventSession,
    host_event_id: str,
    calendar_ids: list[str] | None = None,
    sync_mode: str | None = None,
) -> Activity:
    return session.state.activities.start_timer(host_event_id, calendar_ids, sync_mode)


@operations.add
def save_timer(session: EventSession) -> Activity:
    return session.state.activities.save_timer()


@operations.add
def stop_timer(session: EventSession) -> Activity:
    return session.state.activities.stop_timer()
