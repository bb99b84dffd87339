"""The tree, links and AI cards."""

from typing import Annotated

from msgspec import Meta

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.cards import CardSource, Point, Turn
from reference_impl.events.rules.types import Event, Record


@operations.add
def move(
    session: EventSession,
    id: str,
    parent_event_id: str | None = None,
    index: Annotated[int, Meta(ge=0)] | None = None,
) -> Event:
    return session.state.tree.move(id, parent_event_id, index)


@operations.add
def children(session: EventSession, id: str | None = None, include_cards: bool = False) -> list[Event]:
    tree = session.state.tree
    return tree.children(id) if include_cards else tree.visible_children(id)


@operations.add
def tree_context(session: EventSession, id: str) -> Record:
    return session.state.tree_index.context(id)


@operations.add
def link(session: EventSession, from_: str, to: str) -> None:
    session.state.tree.link(from_, to)


@operations.add
def unlink(session: EventSession, from_: str, to: str) -> None:
    session.state.tree.unlink(from_, to)


@operations.add
def create_root(
    session: EventSession,
    host_event_id: str,
    user_question: str,
    ai_response: str,
    source: CardSource = "local:ai_chat_card",
    ai_model: str | None = None,
    tokens: Record | None = None,
) -> Event:
    turn = Turn(user_question, ai_response)
    return session.state.cards.create_root(host_event_id, turn, source, ai_model, tokens)


@operations.add
def create_sprout(
    session: EventSession,
    host_event_id: str,
    root_event_ids: list[str],
    source: CardSource = "local:ai_chat_card",
    at: Point | None = None,
) -> Event:
    return session.state.cards.create_sprout(host_event_id, root_event_ids, source, at)


@operations.add
def summarize_sprout(session: EventSession, id: str) -> Event:
    return session.state.cards.summarize(id)
