import re
from collections.abc import Iterator

from driftgate.lint import Breach, DeclaredRule, Examples, Field, Node, Source, values, words, writes

from ._conversions import converted_from

_FIELDS = ("startTime", "endTime", "_isVirtualTime")
_BLOCK = {("start", "time"), ("end", "time")}
_CREATED = ("created", "at")
_CREATED_SPELLINGS = frozenset(("createdAt", "_createdAt", "CreatedAt", "CREATED_AT"))
_DEADLINE = ("due", "date", "time")
_CLOCKS = (["Date"], ["Date", "now"], ["datetime", "now"], ["dayjs"], ["moment"])
_DAY_BOUND = re.compile(r"(^|[ T])(00:00|23:59)(:\d\d)?$")


class VirtualTime(DeclaredRule):
    """Once stored, a made-up time cannot be told from one that the user chose, and it reaches their calendar.

    A missing time must not be filled from `createdAt`, the clock, the deadline or the bounds of a day. Sort
    by the timeline anchor instead. A stand-in time in an outbound payload or a view model is fine.
    """

    name = "virtual-time"
    clause = "events.no-virtual-time"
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
            "repo.put({ ...event, endTime: event.endTime ?? `${day} 23:59:00` });",
            "repo.put({ ...event, _isVirtualTime: true });",
        ],
        python=["event['startTime'] = event['createdAt']"],
    )

    @classmethod
    def prepare(cls) -> None:
        cls.watch(_FIELDS)

    def check(self, source: Source) -> Iterator[Breach]:
        # The retired marker may be read, and be set on a payload or a view model, as a stand-in time may.
        for field, value in writes(source, _FIELDS):
            is_marker = field.name == "_isVirtualTime"
            stand_in = None if is_marker else _made_up_from(field, value)
            if (stand_in or is_marker) and (record := self.record(field, "events")) and record.is_kept:
                said = f"is made up from {stand_in}" if stand_in else "marks a made-up time on a stored event"
                yield Breach(field.token, f"{field.name} {said}")


def _made_up_from(field: Field, value: Node) -> str | None:
    stands_in = _stands_in(field, value)
    is_task = field.holder.entry("checkType") is not None and field.holder.entry("isAllDay") is None
    # The search for inputs is slow, and for most writes only one word could come of it.
    if not stands_in and not is_task and not value.source.has_any(_CREATED_SPELLINGS):
        return None
    # What a helper falls back to is a resolver's result, which has a rule of its own.
    made_from = [each.node for each in converted_from(value) if not each.calls]
    names = {words(node.name) for node in made_from if node.kind in ("name", "member")}
    if _CREATED in names:
        return "createdAt"
    is_bounded = any(map(_is_day_bound, made_from))
    if not stands_in:
        return "the bounds of a day" if is_bounded and is_task else None
    created = field.holder.entry("createdAt") or field.holder.entry("created_at")
    if created and not {*values(created)}.isdisjoint(made_from):
        return "createdAt"
    if _DEADLINE in names:
        return "dueDateTime"
    if any(node.kind == "call" and node.path in _CLOCKS and not node.arguments for node in made_from):
        return "the clock"
    return "the bounds of a day" if is_bounded else None


def _is_day_bound(node: Node) -> bool:
    return (
        bool(_DAY_BOUND.search(node.name)) if node.kind == "text" else node.name in ("startOfDay", "endOfDay")
    )


def _stands_in(field: Field, value: Node) -> bool:
    """Whether the value is the event's own time if it has one, or is written only when it has none."""
    alternatives = values(value, is_local=True)
    is_own = any(node.kind == "member" and words(node.name) == words(field.name) for node in alternatives)
    if field.token.parent.parent.name == "or=" or is_own:
        return True
    tests = (arm.parent.child("test") for arm in field.token.ancestors() if arm.role == "then")
    return any(map(_finds_no_time, filter(None, tests)))


def _finds_no_time(test: Node) -> bool:
    if test.kind == "choice":
        return any(map(_finds_no_time, test.children))
    is_negation = test.name == "not" or test.code.endswith(" is None")
    return is_negation and test.children[0].kind == "member" and words(test.children[0].name) in _BLOCK
