"""Finds out whether a copy's item still exists. No single answer of Graph's settles that."""

from datetime import UTC, timedelta
from typing import NamedTuple

from reference_impl.errors import Refusal
from reference_impl.events.rules.types import Record
from reference_impl.events.sync.copies import Copy
from reference_impl.events.sync.graph_times import read_moment
from reference_impl.events.sync.remote import Container, RemoteError, Window
from reference_impl.events.sync.rounds import Round
from reference_impl.events.sync.series import is_master

# An all-day event has no zone, so Graph may place it up to a day away.
_MARGIN = timedelta(days=1)


class Found(NamedTuple):
    container: Container
    item: Record


def in_doubt(reason: str) -> RemoteError:
    """An error after which the queue tries again."""
    return RemoteError(409, f"{reason}; nothing was changed, and a later round will look again")


def find(turn: Round, copy: Copy) -> Found | None:
    """The item and where it is, or None if it is gone. Raises RemoteError when that cannot be told."""
    try:
        item = turn.remote.get(copy.container, copy.remote_id)
    except RemoteError as error:
        if error.status != 404:
            raise
        return _find_after_404(turn, copy)
    is_listed = item.get("id") in turn.listings.get(copy.container, ())
    if is_listed or is_master(item) or copy.resource == "todo" or not copy.container_id:
        return Found(copy.container, item)
    return _find_calendar(turn, copy, item)


def _find_after_404(turn: Round, copy: Copy) -> Found | None:
    """A 404 is also the answer under another account, and after a move to a list or a shared calendar."""
    own, *others = _containers(turn, copy)
    if copy.remote_id in turn.ids_in(own):
        raise in_doubt("the item is listed, but cannot be fetched")
    for container in others:
        if copy.resource == "todo":
            if copy.remote_id in turn.ids_in(container):
                return Found(container, turn.remote.get(container, copy.remote_id))
        # A calendar's listing ends with the window, so the calendar is asked for the event itself.
        elif item := _fetch(turn, container, copy.remote_id):
            return _find_calendar(turn, copy, item)
    return None


def _fetch(turn: Round, container: Container, remote_id: str) -> Record | None:
    """None where the container lacks the item, or is not this account's to read."""
    try:
        return turn.remote.get(container, remote_id)
    except RemoteError as error:
        if not error.is_permanent:
            raise
        return None


def _find_calendar(turn: Round, copy: Copy, item: Record) -> Found | None:
    """An event in Deleted Items may still answer to its id, but no calendar lists it at its own time."""
    span = _span(item)

    def lists_it(container: Container, *keys: str) -> bool:
        listed = turn.remote.items(container, span)
        return any(item.get(key) and each.get(key) == item[key] for each in listed for key in keys)

    try:
        # Its id may be listed in another form. In other calendars, the iCalUId may be a guest's copy's.
        if lists_it(copy.container, "id", "iCalUId"):
            return Found(copy.container, item)
    except RemoteError as error:
        if error.ends_round or copy.misses:
            raise
        # Nothing suggests a deletion, so a broken listing need not hold up a write.
        return Found(copy.container, item)
    return next((Found(each, item) for each in _containers(turn, copy)[1:] if lists_it(each, "id")), None)


def _containers(turn: Round, copy: Copy) -> list[Container]:
    """The account's containers, the copy's own first."""
    containers = turn.containers(copy.resource)
    if copy.container not in containers:
        raise in_doubt(f"this account shows neither the item nor its container {copy.container_id!r}")
    return sorted(containers, key=lambda each: each != copy.container)


def _span(item: Record) -> Window:
    try:
        start, end = (
            read_moment(item[key]["dateTime"], item[key].get("timeZone")) for key in ("start", "end")
        )
        return Window(start.astimezone(UTC) - _MARGIN, end.astimezone(UTC) + _MARGIN)
    except (KeyError, TypeError, OverflowError) as error:
        raise Refusal("INVALID_TIME", "the remote event has no usable start and end") from error
