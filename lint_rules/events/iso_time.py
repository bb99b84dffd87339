import re
from collections.abc import Iterator

from driftgate.lint import (
    Breach,
    Examples,
    Field,
    Origin,
    Rewrite,
    Rule,
    Source,
    origins,
    shape,
    vocabulary,
    words,
    writes,
)

from ._events import Kinship, is_foreign, is_measurement, is_serialized, is_stored, kinship
from ._iso import MAKERS, is_aware, is_moment, iso_maker
from ._registry import TIMES
from ._usage import destinations, is_transient, stores

# Any record may have these, so an object with mostly unknown keys is taken for something else.
_COMMON = vocabulary("createdAt updatedAt deletedAt lastSyncTime checked unchecked")
# These count only inside an event's own structures, or on a signal.
_NESTED = vocabulary("timestamp capturedAt reviewedAt lastSignalTime pinnedAt timelineAnchor")
_TIME_SPEC = vocabulary("resolved start end")
_STRUCTURES = re.compile(r"event ?log|time spec|best snapshot|log doc|slate")
_PYTHON_CLOCKS = (["datetime", "now"], ["datetime", "utcnow"])
_REMOTE_TIMES = vocabulary("dateTime createdDateTime lastModifiedDateTime")
_TIME_NODE = re.compile(r"time-?(stamp|marker)")


class IsoTime(Rule):
    """Stored times are local text, and are sorted and compared as text.

    An ISO value among them sorts wrongly and is shown hours off. Cutting the T and the Z from `toISOString()`
    does not help, since the clock time is still UTC. ISO in a log, a search or a Graph payload is fine.
    """

    name = "iso-time"
    clause = "events.local-time"
    triggers = TIMES | _NESTED | MAKERS | {"timeSpec"}
    helper = "formatTimeForStorage"
    valid = Examples(
        typescript=[
            "event.updatedAt = formatTimeForStorage(new Date());",
            "console.log('moved', { startTime: start.toISOString() });",
            "repo.search({ where: { endTime: limit.toISOString() } });",
            "const body = { start: { dateTime: start.toISOString(), timeZone: 'UTC' } };",
        ],
        python=[
            "event.updated_at = now.isoformat(' ', 'seconds')",
            "log.info('moved', extra={'start_time': start.isoformat()})",
            "rows = repo.find(start_time=start.isoformat())",
        ],
    )
    invalid = Examples(
        typescript=[
            "const moved = { ...event, endTime: end.toISOString() };",
            "const now = d.toISOString().slice(0, 19).replace('T', ' ');\nrepo.put({ id, createdAt: now });",
            "db.run('UPDATE events SET end_time = ? WHERE id = ?', [end.toISOString(), id]);",
        ],
        python=[
            "event['updatedAt'] = now.isoformat()",
            "event = Event(id=key, start_time=start.strftime('%Y-%m-%dT%H:%M:%S'))",
            "event.checked.append(f'{day}T{clock}')",
        ],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        nested = _NESTED | _TIME_SPEC if source.has_any(vocabulary("timeSpec TimeSpec")) else _NESTED
        for field, value in writes(source, TIMES | nested | {"*"}, models=["Event", "CalendarEvent"]):
            lines = set()
            for origin in origins(value):
                what = iso_maker(origin) or _serialized_date(origin, field) or _remote_time(origin, field)
                if what and not _is_stored_elsewhere(origin, source) and _is_event_time(field):
                    breach = Breach.stored(origin, what, field, _rewrite(origin))
                    # A Z that is appended to ISO text is one fault.
                    if breach.node.line not in lines:
                        lines.add(breach.node.line)
                        yield breach


def _is_event_time(field: Field) -> bool:
    if field.table is not None:
        return kinship(field) >= Kinship.UNKNOWN
    if field.access == "declare":
        return field.name in TIMES and kinship(field) >= Kinship.RELATIVE
    if field.name not in TIMES:
        return _is_nested_time(field) and not is_transient(field)
    is_in_doubt = kinship(field) is Kinship.UNKNOWN and (field.name in _COMMON or is_measurement(field))
    if is_in_doubt and is_foreign(field):
        return False
    return is_stored(field, Kinship.UNKNOWN)


def _is_nested_time(field: Field) -> bool:
    found = shape(field.holder)
    around = {
        *found.names,
        *found.within,
        *found.types,
        *(name for call in destinations(found) for name in call.path),
    }
    if field.name in _TIME_SPEC:
        return any("time spec" in " ".join(words(name)) for name in around)
    if field.name != "timestamp":
        return any("snapshot" in words(name) for name in around) or kinship(field) >= Kinship.RELATIVE
    roles = [role.name for key in ("type", "role", "kind") if (role := field.holder.entry(key))]
    return (
        kinship(field) is Kinship.RELATIVE
        or any(map(_TIME_NODE.search, roles))
        or any(_STRUCTURES.search(" ".join(words(name))) for name in around)
    )


def _serialized_date(origin: Origin, field: Field) -> str | None:
    """JSON turns a Date into ISO text. A Python datetime in a column of that type is fine."""
    node = origin.node
    is_date = node.kind == "call" and (node.path == ["Date"] or node.path[-2:] in _PYTHON_CLOCKS)
    if not is_date or not origin.is_whole or origin.calls or field.table or field.name not in TIMES:
        return None
    kin = kinship(field)
    is_handed_over = node.name == "Date" and any(map(stores, shape(field.holder).passed_to))
    if (is_handed_over and kin is Kinship.CERTAIN) or (kin >= Kinship.LIKELY and is_serialized(field)):
        return "a date, which JSON turns into ISO text,"
    return None


def _remote_time(origin: Origin, field: Field) -> str | None:
    """Microsoft Graph's times are ISO. Any function on the way is taken to convert them."""
    if origin.node.kind != "member" or origin.node.name not in _REMOTE_TIMES or not origin.is_whole:
        return None
    is_untouched = all(node.kind != "call" for node in origin.trail)
    return "Microsoft Graph's ISO text" if is_untouched and kinship(field) >= Kinship.LIKELY else None


def _is_stored_elsewhere(origin: Origin, source: Source) -> bool:
    """A value that another file has already put into a time field is reported there."""
    return any(
        node.source is not source and node.kind == "entry" and node.name in TIMES for node in origin.trail
    )


def _rewrite(origin: Origin) -> Rewrite | None:
    """Safe only where the text goes straight into the field, so that nothing else sees it change."""
    call, *way = origin.trail
    moment = call.receiver
    if moment is None or call.arguments or call.name not in ("toISOString", "isoformat") or "?." in call.code:
        return None
    is_direct = all(node.kind in ("choice", "list", "cast") for node in way)
    is_plain_date = not is_aware(moment) and (moment.name == "toDate" or not is_moment(moment))
    return Rewrite(call, moment.code, in_helper=True) if is_direct and is_plain_date else None
