"""Sync, the Graph mapping, and the operations with which a check plays the remote side."""

from dataclasses import asdict
from typing import Annotated
from weakref import WeakKeyDictionary

from msgspec import Meta

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.types import Event, Record
from reference_impl.events.sync import inbound, outbound
from reference_impl.events.sync.remote import Container, Resource
from reference_impl.events.sync.simulated import Outage, Quirk, Request, SimulatedGraph

# Each backend has a remote side of its own, which a reset discards with it.
_remotes: WeakKeyDictionary[object, SimulatedGraph] = WeakKeyDictionary()


def _remote(session: EventSession) -> SimulatedGraph:
    return _remotes.setdefault(session.state, SimulatedGraph(session.clock))


@operations.add
def from_graph(session: EventSession, payload: Record, resource: Resource, container_id: str = "") -> Event:
    return inbound.from_graph(payload, Container(resource, container_id), session.clock.zone)


@operations.add
def to_graph(session: EventSession, event: Event, resource: Resource) -> Record:
    return outbound.to_graph(event, resource, session.clock.zone)


@operations.add
def sync(session: EventSession) -> Record:
    return asdict(session.state.sync.run(_remote(session)))


@operations.add
def sync_queue(session: EventSession) -> list[Record]:
    return session.state.sync.queue.entries()


@operations.add
def rebuild_sync_queue(session: EventSession) -> None:
    session.state.sync.queue.rebuild()


@operations.add
def remote_put(
    session: EventSession, container_id: str, payload: Record, resource: Resource = "calendar"
) -> Record:
    return _remote(session).put(Container(resource, container_id), payload)


@operations.add
def remote_delete(session: EventSession, id: str) -> None:
    _remote(session).remove(id)


@operations.add
def remote_items(session: EventSession, container_id: str) -> list[Record]:
    return _remote(session).held_in(container_id)


@operations.add
def remote_fail(
    session: EventSession,
    requests: list[Request],
    status: Annotated[int, Meta(ge=400, le=599)] = 503,
    after: Annotated[int, Meta(ge=0)] = 0,
    applied: bool = False,
    container_id: str | None = None,
) -> None:
    _remote(session).outage = Outage(requests, status, after, applied, container_id)


@operations.add
def remote_quirks(session: EventSession, quirks: list[Quirk]) -> None:
    _remote(session).quirks = quirks


@operations.add
def remote_writes(session: EventSession) -> list[Record]:
    remote = _remote(session)
    writes, remote.writes = remote.writes, []
    return writes
