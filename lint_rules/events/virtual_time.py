from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Field, Node, Rule, Source, fields, origins, vocabulary, writes

from ._events import Kinship, is_stored, uses_on_event
from ._usage import is_for_display

_CREATED = vocabulary("createdAt created_at")
_CONVERSIONS = vocabulary("formatTimeForStorage format_time_for_storage parseLocalTimeString Date")


class VirtualTime(Rule):
    """Once stored, a made-up time cannot be told from one that the user chose, and it reaches their calendar.

    Sort by the timeline anchor instead. A stand-in time in an outbound payload or a view model is fine.
    """

    name = "virtual-time"
    clause = "events.no-virtual-time"
    triggers = ("createdAt", "_isVirtualTime")
    valid = Examples(
        typescript=[
            "const anchor = event.startTime ?? event.createdAt;",
            "const payload = { subject, start: { dateTime: event.startTime ?? event.createdAt } };",
            "const viewModel = { ...event, startTime: event.startTime ?? event.createdAt };",
        ],
        python=["rows.sort(key=lambda event: event.start_time or event.created_at)"],
    )
    invalid = Examples(
        typescript=[
            "note.startTime = note.createdAt;",
            "repo.put({ ...item, startTime: item.startTime || item.createdAt });",
            "repo.put({ ...event, _isVirtualTime: true });",
        ],
        python=["event['startTime'] = event['createdAt']"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, ["startTime", "endTime"]):
            if _comes_from_creation(value) and _is_kept(field):
                yield Breach(field.token, f"{field.name} is made up from createdAt")
        for field in uses_on_event(fields(source, ["_isVirtualTime"])):
            if _is_kept(field):
                yield Breach(field.token, "_isVirtualTime marks a made-up time on a stored event")


def _comes_from_creation(value: Node, depth: int = 2) -> bool:
    for origin in origins(value):
        node = origin.node
        # What a helper falls back to is a resolver's result, which has a rule of its own.
        if origin.calls:
            continue
        if node.kind in ("name", "member") and node.name in _CREATED:
            return True
        if (
            depth
            and node.name in _CONVERSIONS
            and any(_comes_from_creation(given, depth - 1) for given in node.arguments)
        ):
            return True
    return False


def _is_kept(field: Field) -> bool:
    return is_stored(field, Kinship.UNKNOWN) and not is_for_display(field)
