"""The one writer of summaries. The summarizer may be slow, so it runs outside any transaction."""

from collections.abc import Mapping
from itertools import groupby
from typing import get_args

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.eventlog import event_text
from reference_impl.events.rules.facets import is_ai_card
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import Change, Event, Record
from reference_impl.events.services.events import EventService
from reference_impl.events.services.tree import Tree
from reference_impl.events.signals.model import LIVE
from reference_impl.events.signals.service import SignalService
from reference_impl.events.storage.store import Records, Store
from reference_impl.events.summaries import schedule, tables
from reference_impl.events.summaries.schedule import ChatScope, Period
from reference_impl.events.summaries.summarizer import Summarizer


class SummaryService:
    def __init__(
        self,
        store: Store,
        clock: Clock,
        events: EventService,
        tree: Tree,
        signals: SignalService,
        summarizer: Summarizer,
    ) -> None:
        self._store = store
        self._clock = clock
        self._events = events
        self._tree = tree
        self._signals = signals
        self._summarizer = summarizer
        self._rows = Records(store, tables.summaries)
        self._progress = Records(store, tables.progress)
        events.listeners.append(self._cascade)

    def find(self, **equal: str) -> list[Record]:
        """The summaries with these values, such as `scope="weekly"`."""
        return self._rows.find(**equal)

    def run_schedule(self) -> list[Record]:
        """Make what fell due since the last run. After a failure, the next run goes on from that evening."""
        now = stored_now(self._clock)
        if progress := self._progress.get():
            after = progress["ranUntil"]
        else:
            after = min((signal.timestamp for signal in self._signals.find(statuses=LIVE)), default=now)
        made: list[Record] = []
        for due_at, periods in groupby(schedule.due_between(after, now), key=lambda period: period.due_at):
            made += filter(None, map(self.summarize_period, periods))
            with self._store.transaction():
                self._progress.remove()
                self._progress.add({"ranUntil": due_at})
        return made

    def summarize_period(self, period: Period) -> Record | None:
        """Make or remake a period's summary from what there is now. With no sources there is none."""
        if period.scope == "daily":
            signals = self._signals.find(start=period.opens_at, end=period.due_at, statuses=LIVE)
            sources = {signal.id: signal.content for signal in signals if signal.timestamp < period.due_at}
        else:
            parts = (self._rows.get(id=part.id) for part in schedule.parts(period))
            sources = {part["id"]: part["text"] for part in parts if part}
        if not sources:
            self._rows.remove(id=period.id)
            return None
        return self._save(self._written(period.id, period.scope, sources))

    def summarize_chat(
        self, event_id: str, conversation_id: str, scope: ChatScope, *, include_context: bool = False
    ) -> Record:
        """A conversation is a Sprout with its Roots, or one Root. A session is all of the event's."""
        host = self._events.get(event_id)
        cards = {card["id"]: card for card in self._cards(host)}
        if conversation_id not in cards:
            raise Refusal("NOT_FOUND", f"the event {event_id!r} has no conversation {conversation_id!r}")
        chosen = cards[conversation_id]
        talk = cards.values() if scope == "session" else [chosen, *self._cards(chosen)]
        read = [host] * include_context + [card for card in talk if card["conversationType"] == "root"]
        summary = self._written(f"ai_chat_{conversation_id}", scope, {e["id"]: event_text(e) for e in read})
        with self._store.transaction():
            # One that was deleted meanwhile must not live on in the summary.
            for event in (host, *read):
                self._events.get(event["id"])
            return self._save(summary | {"eventId": event_id})

    def _cards(self, parent: Event) -> list[Event]:
        """The AI cards under an event, in the order of the conversation."""
        children = filter(is_ai_card, self._tree.children(parent["id"]))
        return [card for child in children for card in (child, *self._cards(child))]

    def _written(self, summary_id: str, scope: str, sources: Mapping[str, str]) -> Record:
        text, now = self._summarizer.summarize(scope, list(sources.values())), stored_now(self._clock)
        return {"id": summary_id, "scope": scope, "text": text, "sources": list(sources), "generatedAt": now}

    def _save(self, summary: Record) -> Record:
        with self._store.transaction():
            self._rows.remove(id=summary["id"])
            self._rows.add(summary)
            return summary

    def _cascade(self, change: Change) -> None:
        if change.deletes:
            for summary in (each for scope in get_args(ChatScope) for each in self.find(scope=scope)):
                if change.id in (summary["eventId"], *summary["sources"]):
                    self._rows.remove(id=summary["id"])
