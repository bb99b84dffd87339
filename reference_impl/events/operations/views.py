"""The views, the shelves and the derived stores behind them."""

from typing import Annotated

from msgspec import Meta

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.types import Event, Record
from reference_impl.events.rules.views import CalendarFilter, Shelf, View


@operations.add
def list_view(
    session: EventSession, view: View, start: str | None = None, end: str | None = None
) -> list[Event]:
    return session.state.views.list_view(view, start, end)


@operations.add
def list_calendar(
    session: EventSession,
    start: str,
    end: str,
    calendar_ids: list[str] | None = None,
    tags: list[str] | None = None,
    local: bool = False,
) -> list[Event]:
    return session.state.views.calendar(CalendarFilter(calendar_ids or [], tags or [], local), start, end)


@operations.add
def view_membership(session: EventSession) -> list[Record]:
    return session.state.views.membership()


@operations.add
def tree_index(session: EventSession) -> list[Record]:
    return session.state.tree_index.rows()


@operations.add
def rebuild_indexes(session: EventSession) -> None:
    session.state.rebuild_indexes()


@operations.add
def shelve(session: EventSession, shelf: Shelf, id: str, group: str | None = None) -> None:
    session.state.shelves.add(shelf, id, group)


@operations.add
def unshelve(session: EventSession, shelf: Shelf, id: str) -> None:
    session.state.shelves.remove(shelf, id)


@operations.add
def reorder_shelf(session: EventSession, shelf: Shelf, id: str, index: Annotated[int, Meta(ge=0)]) -> None:
    session.state.shelves.move(shelf, id, index)


@operations.add
def list_shelf(session: EventSession, shelf: Shelf) -> list[Record]:
    return session.state.shelves.entries(shelf)
