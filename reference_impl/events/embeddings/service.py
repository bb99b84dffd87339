"""The one writer of every table of embeddings."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import get_args

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.embeddings import tables
from reference_impl.events.embeddings.embedder import Embedder
from reference_impl.events.embeddings.model import FIRST_VERSION, Entity, Version
from reference_impl.events.embeddings.ranking import DEFAULT_WEIGHTS, Match, Weights, best
from reference_impl.events.embeddings.vector_table import VectorTable
from reference_impl.events.embeddings.vectors import Vector
from reference_impl.events.rules.eventlog import event_text
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import Change, Record
from reference_impl.events.services.events import EventService
from reference_impl.events.signals.model import LIVE, SignalChange, Status
from reference_impl.events.signals.service import SignalService
from reference_impl.events.storage.store import Records, Store

_BATCH = 100


class EmbeddingService:
    def __init__(
        self,
        store: Store,
        clock: Clock,
        events: EventService,
        signals: SignalService,
        embedders: Mapping[str, Embedder],
    ) -> None:
        self._store = store
        self._clock = clock
        self._events = events
        self._signals = signals
        self._embedders = embedders
        self._retired = Records(store, tables.retired_models)
        self._tables: dict[Entity, VectorTable] = {
            "signal": VectorTable(store, tables.signal_embeddings, lambda owner: signals.get(owner).content),
            "event": VectorTable(store, tables.event_embeddings, lambda owner: event_text(events.get(owner))),
        }
        signals.listeners.append(self._follow_signal)
        events.listeners.append(self._follow_event)

    def of(self, entity: Entity, owner: str) -> list[Record]:
        return self._tables[entity].of(owner)

    def current_version(self) -> Version:
        """The version that new records get: the first, or the one that migrations have led to from it."""
        version = FIRST_VERSION
        while retired := self._retired.get(modelVersion=version):
            version = retired["successor"]
        return version

    def put(
        self,
        entity: Entity,
        owner: str,
        version: Version,
        vector: Vector,
        text: str | None = None,
        compute_time_ms: float | None = None,
    ) -> None:
        """Store a vector. Give the text that it was computed from, and it is refused if that has changed."""
        with self._store.transaction():
            if text not in (self._tables[entity].text_of(owner), None):
                raise Refusal("CONFLICT", f"the text of {owner!r} has changed; compute its vector again")
            facts = {"generatedAt": stored_now(self._clock), "computeTimeMs": compute_time_ms}
            self._tables[entity].complete(owner, version, vector, facts)

    def compute_pending(self) -> int:
        """The background job: compute what is pending or stale, in each version in use. Gives the count."""
        versions = [each for each in get_args(Version) if not self._retired.get(modelVersion=each)]
        return sum(
            self._compute(entity, [owner for owner, status in statuses.items() if status != "valid"], version)
            for entity, table in self._tables.items()
            for version in versions
            if version in self._embedders and (statuses := table.statuses(version))
        )

    def generate(
        self, entity: Entity, owners: Sequence[str], version: Version, *, keep_old: bool = True
    ) -> None:
        table = self._tables[entity]
        for owner in owners:
            table.text_of(owner)
        self._compute(entity, owners, version)
        if not keep_old:
            with self._store.transaction():
                for owner in owners:
                    table.request(owner, version)
                    for other in set(get_args(Version)) - {version}:
                        table.remove(owner, modelVersion=other)

    def migrate(self, old: Version, new: Version, *, delete_old: bool = False) -> None:
        """The old version serves until every new vector is there. A run that failed can be resumed."""
        if old == new:
            raise Refusal("INVALID_ARGUMENT", f"a migration needs two versions, and both are {old}")
        for entity, table in self._tables.items():
            done = table.statuses(new)
            self._compute(entity, [each for each in table.statuses(old) if done.get(each) != "valid"], new)
        with self._store.transaction():
            for table in self._tables.values():
                for owner, status in table.statuses(old).items():
                    table.request(owner, new)
                    drops = delete_old or status == "pending"
                    (table.remove if drops else table.outdate)(owner, modelVersion=old)
            for version in (old, new):
                self._retired.remove(modelVersion=version)
            self._retired.add({"modelVersion": old, "successor": new})

    def rebuild(self) -> None:
        """Discard every vector, and queue each record in the current version for the background job."""
        with self._store.transaction():
            owners: dict[Entity, list[str]] = {
                "signal": [signal.id for signal in self._signals.find(statuses=get_args(Status))],
                "event": [event["id"] for event in self._events.find() if event_text(event)],
            }
            version = self.current_version()
            for entity, table in self._tables.items():
                table.clear()
                for owner in owners[entity]:
                    table.request(owner, version)

    def search(
        self,
        entity: Entity,
        query: str | Vector,
        version: Version | None = None,
        *,
        top_k: int = 10,
        min_similarity: float = 0,
        weights: Weights = DEFAULT_WEIGHTS,
    ) -> list[Match]:
        """An exact search, best first. The weights apply to events only."""
        version = version or self.current_version()
        vector = self._embedder(version).embed([query])[0] if isinstance(query, str) else query
        with self._store.transaction():
            weight: dict[str, float]
            if entity == "signal":
                weight = {signal.id: 1 for signal in self._signals.find(statuses=LIVE)}
            else:
                weight = {event["id"]: weights.of(event) for event in self._events.find()}
            found = self._tables[entity].similarities(version, vector)
            matches = (Match(owner, similarity, weight.get(owner, 0)) for owner, similarity in found)
            return best(matches, top_k, min_similarity)

    def _embedder(self, version: Version) -> Embedder:
        if version not in self._embedders:
            raise Refusal("NO_EMBEDDER", f"no embedder is set up for {version}; pass its vectors in")
        return self._embedders[version]

    def _compute(self, entity: Entity, owners: Sequence[str], version: Version) -> int:
        """The embedder may be slow, so it runs outside any transaction, while records change or go."""
        embedder, stored = self._embedder(version), 0
        for start in range(0, len(owners), _BATCH):
            texts = self._texts(entity, owners[start : start + _BATCH])
            computed = dict(zip(texts, embedder.embed(list(texts.values())), strict=True))
            with self._store.transaction():
                for owner, text in self._texts(entity, list(texts)).items():
                    if text == texts[owner]:
                        self.put(entity, owner, version, computed[owner])
                        stored += 1
        return stored

    def _texts(self, entity: Entity, owners: Sequence[str]) -> dict[str, str]:
        texts = {}
        with self._store.transaction():
            for owner in owners:
                with suppress(Refusal):
                    texts[owner] = self._tables[entity].text_of(owner)
        return texts

    def _follow_signal(self, change: SignalChange) -> None:
        if change.deletes:
            self._tables["signal"].remove(change.signal.id)
        elif change.before is None or change.before.content != change.signal.content:
            self._renew("signal", change.signal.id)

    def _follow_event(self, change: Change) -> None:
        before, after = event_text(change.before), event_text(change.after)
        if change.deletes or (before and not after):
            self._tables["event"].remove(change.id)
        elif before != after:
            self._renew("event", change.id)

    def _renew(self, entity: Entity, owner: str) -> None:
        self._tables[entity].outdate(owner)
        self._tables[entity].request(owner, self.current_version())
