import re
from collections.abc import Iterator

from driftgate.lint import (
    Breach,
    DeclaredRule,
    Examples,
    Field,
    Origin,
    Source,
    shape,
    vocabulary,
    words,
    writes,
)

_GRAPH_TIMES = vocabulary("dateTime createdDateTime lastModifiedDateTime")
_TIME_NODE = re.compile(r"time-?(stamp|marker)")


class IsoTime(DeclaredRule):
    """Stored times are local text, and are sorted and compared as text.

    An ISO value or a count of milliseconds among them sorts wrongly and is shown hours off. Cutting the T and
    the Z from `toISOString()` does not help, since the clock time is still UTC. ISO in a log, a search or a
    Graph payload is fine.
    """

    name = "iso-time"
    clause = "events.local-time"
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
            "db.sky_store.add({ eventId, pinnedAt: Date.now() });",
            "db.run('UPDATE events SET end_time = ? WHERE id = ?', [end.toISOString(), id]);",
        ],
        python=[
            "event['updatedAt'] = now.isoformat()",
            "event = Event(id=key, start_time=start.strftime('%Y-%m-%dT%H:%M:%S'))",
            "event.checked.append(f'{day}T{clock}')",
        ],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        yield from super().check(source)
        for field, value in writes(source, ["timestamp"]):
            if _is_eventlog_node(field):
                yield from self.wrong_times(field, value, "local")

    def wrong_time(self, origin: Origin, form: str) -> str | None:
        """Microsoft Graph's times are ISO. Any function on the way is taken to convert them."""
        is_graphs = origin.node.kind == "member" and origin.node.name in _GRAPH_TIMES and origin.is_whole
        if is_graphs and all(node.kind != "call" for node in origin.trail):
            return "Microsoft Graph's ISO text"
        return super().wrong_time(origin, form)


def _is_eventlog_node(field: Field) -> bool:
    """The nodes of an eventlog's rich text are no fields of a table, but their times are stored with it."""
    roles = [role.name for key in ("type", "role", "kind") if (role := field.holder.entry(key))]
    if not roles:
        return False
    found = shape(field.holder)
    around = ("".join(words(name)) for name in (*found.names, *found.within))
    return any(map(_TIME_NODE.search, roles)) or any("eventlog" in name for name in around)
