"""The composition root: one database, and the services that own its tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import uuid4

from sqlalchemy import Engine

from reference_impl.clock import Clock
from reference_impl.database import claim_format, connect
from reference_impl.events.activities import ActivityService
from reference_impl.events.service import EventService
from reference_impl.events.store import Store, metadata
from reference_impl.events.types import NewId

FORMAT = 1


def random_id(kind: str) -> str:
    return str(uuid4()) if kind == "activity" else f"{kind}_{uuid4().hex}"


class Backend:
    """Services that follow events or activities add themselves to their `listeners`, in this order."""

    def __init__(self, engine: Engine, clock: Clock, new_id: NewId = random_id) -> None:
        self.clock = clock
        self.store = store = Store(engine)
        self.events = EventService(store, clock, new_id)
        self.activities = ActivityService(store, clock, new_id, self.events)


def create_tables(engine: Engine) -> None:
    with Store(engine).transaction() as connection:
        claim_format(connection, "events", FORMAT)
        metadata.create_all(connection)


@contextmanager
def open_backend(url: str, clock: Clock, new_id: NewId = random_id) -> Iterator[Backend]:
    """Open the store at an SQLite or PostgreSQL URL, and create it if it is new."""
    engine = connect(url)
    try:
        create_tables(engine)
        yield Backend(engine, clock, new_id)
    finally:
        engine.dispose()
