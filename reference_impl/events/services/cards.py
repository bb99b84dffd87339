"""AI cards are ordinary events in their host's subtree. A Sprout's id is the id of its conversation."""

from collections.abc import Sequence

from reference_impl.errors import Refusal
from reference_impl.events.rules import cards as rules
from reference_impl.events.rules import eventlog
from reference_impl.events.rules.cards import CardSource, ConversationSummarizer, Point, Turn
from reference_impl.events.rules.types import Event, Record
from reference_impl.events.services.events import EventService
from reference_impl.events.services.tree import Tree
from reference_impl.events.storage.store import Store


class Cards:
    def __init__(self, store: Store, events: EventService, tree: Tree) -> None:
        self._store = store
        self._events = events
        self._tree = tree

    def create_root(
        self,
        host_id: str,
        turn: Turn,
        source: CardSource = "local:ai_chat_card",
        ai_model: str | None = None,
        tokens: Record | None = None,
    ) -> Event:
        """With a Sprout as its host, the Root carries that conversation on, and takes its source."""
        with self._store.transaction():
            host = self._events.get(host_id)
            origin = host["source"] if host.get("conversationType") == "sprout" else source
            details = {"source": origin, "aiModel": ai_model, "tokens": tokens}
            return self._append(host_id, rules.root_fields(turn) | details)

    def create_sprout(
        self,
        host_id: str,
        root_ids: Sequence[str],
        source: CardSource = "local:ai_chat_card",
        at: Point | None = None,
    ) -> Event:
        """Gather Roots of the host, in their order. An inline Sprout is mentioned in the host's eventlog."""
        with self._store.transaction():
            host = self._events.get(host_id)
            roots = [root for root in self.roots(host_id) if root["id"] in root_ids]
            if not roots or len(roots) < len(set(root_ids)):
                raise Refusal("INVALID_ARGUMENT", "a Sprout gathers one or more of its host's own Roots")
            sprout = self._append(host_id, {"conversationType": "sprout", "source": source})
            for root in roots:
                self._tree.move(root["id"], sprout["id"], writer="ai-chat")
            if source == "local:ai_inline":
                log = host.get("eventlog", {})
                blocks = rules.with_mention(eventlog.blocks_of(log), sprout["id"], at)
                self._events.update(host_id, {"eventlog": log | eventlog.from_blocks(blocks)}, "ai-chat")
            return sprout

    def roots(self, parent_id: str) -> list[Event]:
        return [child for child in self._tree.children(parent_id) if child.get("conversationType") == "root"]

    def summarize(self, sprout_id: str, summarizer: ConversationSummarizer = rules.first_sentences) -> Event:
        """The summarizer may be slow, so it runs outside any transaction."""
        is_sprout = self._events.get(sprout_id).get("conversationType") == "sprout"
        turns = [
            Turn(each.get("userQuestion", ""), each.get("aiResponse", "")) for each in self.roots(sprout_id)
        ]
        if not is_sprout or not turns:
            raise Refusal("INVALID_ARGUMENT", f"the event {sprout_id!r} is not a Sprout with Roots")
        digest = summarizer(turns)
        summary = {"title": digest.title, "eventlog": {"plainText": digest.text}, "aiModel": digest.model}
        return self._events.update(sprout_id, summary, "ai-chat")

    def _append(self, host_id: str, fields: Event) -> Event:
        """A card follows the host's placed children, so that making one changes no other event."""
        last = max((child.get("position", -1) for child in self._tree.children(host_id)), default=-1)
        return self._events.create(fields | {"parentEventId": host_id, "position": last + 1}, "ai-chat")
