"""The composition root: one database, and the services that own its tables."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from secrets import token_urlsafe
from typing import get_args
from uuid import uuid4

from sqlalchemy import Engine

from reference_impl.clock import Clock
from reference_impl.database import claim_format, connect
from reference_impl.events.embeddings import Embedder, HashedTermEmbedder
from reference_impl.events.embeddings.service import EmbeddingService
from reference_impl.events.manners import FrequencyMiner, PatternMiner
from reference_impl.events.manners.agent import MannerAgent
from reference_impl.events.manners.service import MannerService
from reference_impl.events.rules.types import NewId, Record
from reference_impl.events.services.activities import ActivityService
from reference_impl.events.services.cards import Cards
from reference_impl.events.services.check_ins import CheckIns
from reference_impl.events.services.events import EventService
from reference_impl.events.services.history import History
from reference_impl.events.services.hub import Hub
from reference_impl.events.services.shelves import Shelves
from reference_impl.events.services.tags import Tags
from reference_impl.events.services.tree import Tree
from reference_impl.events.services.tree_index import TreeIndex
from reference_impl.events.services.views import Views
from reference_impl.events.signals.index import SignalIndexService
from reference_impl.events.signals.model import Status
from reference_impl.events.signals.service import SignalService
from reference_impl.events.storage.store import Store, metadata
from reference_impl.events.summaries import ExtractiveSummarizer, Summarizer
from reference_impl.events.summaries.service import SummaryService
from reference_impl.events.sync.service import SyncService

FORMAT = 1


@dataclass(frozen=True)
class AiModels:
    """The outside services that an app would back with language models. The defaults work offline."""

    # By model version. The vectors of a version with no embedder must be passed in.
    embedders: Mapping[str, Embedder] = field(
        default_factory=lambda: {"v1": HashedTermEmbedder(1536), "v2": HashedTermEmbedder(3072)}
    )
    miner: PatternMiner = field(default_factory=FrequencyMiner)
    summarizer: Summarizer = field(default_factory=ExtractiveSummarizer)


OFFLINE = AiModels()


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
        self.shelves = Shelves(store, clock, self.events)
        self.views = Views(store, clock, self.events, self.shelves)
        self.tree = Tree(store, self.events, self.shelves)
        self.tree_index = TreeIndex(store, self.events, self.tree)
        self.cards = Cards(store, self.events, self.tree)
        self.check_ins = CheckIns(store, clock, self.events, self.activities)
        self.tags = Tags(store, clock, new_id, self.events)
        self.history = History(store)
        self.hub = Hub(store)
        self.shelves.listeners.append(self.views.refresh)
        followers = (
            self.hub,
            self.history,
            self.tree,
            self.tree_index,
            self.shelves,
            self.views,
            self.activities,
        )
        self.events.listeners += [service.follow for service in followers]
        self.signals = signals = SignalService(store, clock, new_id, self.events)
        self.signal_index = SignalIndexService(store, clock, signals)
        self.embeddings = EmbeddingService(store, clock, self.events, signals, ai.embedders)
        self.manners = MannerService(store, clock, new_id, self.events, signals)
        self.manner_agent = MannerAgent(store, clock, signals, self.manners, ai.miner)
        self.summaries = SummaryService(store, clock, self.events, self.tree, signals, ai.summarizer)
        self.sync = SyncService(store, clock, self.events, self.activities)

    def rebuild_indexes(self) -> None:
        """Derive view_membership, event_tree and event_signal_index again. No event changes."""
        with self.store.transaction():
            self.views.rebuild()
            self.tree_index.rebuild()
            self.signal_index.rebuild()

    def export(self, event_ids: Sequence[str] | None = None) -> Record:
        """These events, or all, with every activity and signal of theirs. `driftgate audit` reads it."""
        with self.store.transaction():
            if event_ids is None:
                events = self.events.find(include_deleted=True)
            else:
                events = [self.events.get(each) for each in dict.fromkeys(event_ids)]
            ids = {event["id"] for event in events}
            activities = self.activities.find(include_deleted=True)
            signals = self.signals.find(statuses=get_args(Status))
        return {
            "version": FORMAT,
            "events": events,
            "activities": [each for each in activities if each["hostEventId"] in ids],
            "signals": [each.wire() for each in signals if each.event_id in ids],
        }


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
