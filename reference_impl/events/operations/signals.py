"""Signals, their index and their export."""

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.types import Record
from reference_impl.events.signals import lifecycle
from reference_impl.events.signals.model import UNEXPIRED, Author, NodePath, SignalType, Status


@operations.add
def create_signal(session: EventSession, signal: Record) -> Record:
    return session.state.signals.create(signal).wire()


@operations.add
def get_signal(session: EventSession, id: str) -> Record:
    return session.state.signals.get(id).wire()


@operations.add
def list_signals(
    session: EventSession,
    event_id: str | None = None,
    start_time: str | None = None,
    end_time: str | None = None,
    types: list[SignalType] | None = None,
    status: Status | None = None,
    created_by: Author | None = None,
) -> list[Record]:
    found = session.state.signals.find(
        event_id=event_id,
        start=start_time,
        end=end_time,
        types=types,
        statuses=[status] if status else UNEXPIRED,
        created_by=created_by,
    )
    return [signal.wire() for signal in found]


@operations.add
def update_signal(session: EventSession, id: str, changes: Record) -> Record:
    return session.state.signals.update(id, changes).wire()


@operations.add
def delete_signal(session: EventSession, id: str) -> None:
    session.state.signals.delete(id)


@operations.add
def classify_text_change(session: EventSession, before: str, after: str) -> str:
    return lifecycle.classify_change(before, after)


@operations.add
def signal_text_changed(session: EventSession, id: str, text: str) -> Record:
    return session.state.signals.text_changed(id, text).wire()


@operations.add
def signal_node_inserted(session: EventSession, event_id: str, path: NodePath) -> None:
    session.state.signals.node_inserted(event_id, path)


@operations.add
def signal_node_removed(session: EventSession, event_id: str, path: NodePath) -> None:
    session.state.signals.node_removed(event_id, path)


@operations.add
def suggest_signals(session: EventSession, event_id: str) -> list[Record]:
    return [signal.wire() for signal in session.state.signals.suggest_from_formatting(event_id)]


@operations.add
def sweep_signals(session: EventSession) -> dict[str, int]:
    return session.state.signals.sweep()


@operations.add
def export_with_signals(session: EventSession, event_ids: list[str] | None = None) -> Record:
    return session.state.export(event_ids)


@operations.add
def signal_index(session: EventSession, event_id: str) -> Record | None:
    return session.state.signal_index.get(event_id)


@operations.add
def rebuild_signal_index(session: EventSession) -> None:
    session.state.signal_index.rebuild()
