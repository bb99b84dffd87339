"""The composition root: one database, and the services that own its tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from secrets import token_urlsafe
from uuid import uuid4

from sqlalchemy import Engine

from reference_impl.clock import Clock
from reference_impl.database import claim_format, connect
from reference_impl.events.activities import ActivityService
from reference_impl.events.ai_models import OFFLINE, AiModels
from reference_impl.events.embeddings.service import EmbeddingService
from reference_impl.events.manners.agent import MannerAgent
from reference_impl.events.manners.service import MannerService
from reference_impl.events.service import EventService
from reference_impl.events.signals.index import SignalIndexService
from reference_impl.events.signals.service import SignalService
from reference_impl.events.store import Store, metadata
from reference_impl.events.summaries.service import SummaryService
from reference_impl.events.types import NewId

FORMAT = 1


def random_id(kind: str) -> str:
    return str(uuid4()) if kind == "activity" else f"{kind}_{token_urlsafe(16)[:21]}"


class Backend:
    """Services that follow events or activities add themselves to their `listeners`, in this order."""

    def __init__(
        self, engine: Engine, clock: Clock, new_id: NewId = random_id, ai: AiModels = OFFLINE
    ) -> None:
        self.clock = clock
        self.store = store = Store(engine)
        self.events = EventService(store, clock, new_id)
        self.activities = ActivityService(store, clock, new_id, self.events)
        self.signals = signals = SignalService(store, clock, new_id, self.events)
        self.signal_index = SignalIndexService(store, clock, signals)
        self.embeddings = EmbeddingService(store, clock, self.events, signals, ai.embedders)
        self.manners = MannerService(store, clock, new_id, self.events, signals)
        self.manner_agent = MannerAgent(store, clock, signals, self.manners, ai.miner)
        self.summaries = SummaryService(store, clock, self.events, signals, ai.summarizer)


def create_tables(engine: Engine) -> None:
    with Store(engine).transaction() as connection:
        claim_format(connection, "events", FORMAT)
        metadata.create_all(connection)


@contextmanager
def open_backend(
    url: str, clock: Clock, new_id: NewId = random_id, ai: AiModels = OFFLINE
) -> Iterator[Backend]:
    """Open the store at an SQLite or PostgreSQL URL, and create it if it is new."""
    engine = connect(url)
    try:
        create_tables(engine)
        yield Backend(engine, clock, new_id, ai)
    finally:
        engine.dispose()
