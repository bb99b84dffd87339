from collections.abc import Iterator

from driftgate.lint import (
    Breach,
    Examples,
    Field,
    Rule,
    Source,
    shape,
    table_writes,
    values,
    vocabulary,
    writes,
)

from ._events import Kinship, is_stored
from ._nouns import mentions

_TABLES = vocabulary(
    "events activities signals event_signal_index signal_embeddings event_embeddings event_tree "
    "view_membership sync_queue tags lib_store workspace_store sky_store user_manners manner_applications"
)
_DOMAINS = {
    "identity": vocabulary("source deletedAt"),
    "content": vocabulary("title eventlog description"),
    "time": vocabulary("startTime endTime isAllDay timeSpec"),
    "task": vocabulary("checkType checked unchecked isCompleted dueDateTime recurringConfig"),
    "context": vocabulary("tags location organizer attendees reminder"),
    "structure": vocabulary("parentEventId position linkedEventIds backlinks"),
}
_UPDATES = vocabulary("update patch put modify save")


class SingleWriter(Rule):
    """An owner normalizes, validates and keeps derived stores in step. A write around it does not.

    The rule runs where [lint.owners] names a table, such as `events` or `signals`, or a field domain:
    `identity`, `content`, `time`, `task`, `context` or `structure`. Creating an event, and handing a change
    to a function that the owner's files define, are allowed anywhere.
    """

    name = "single-writer"
    clause = "events.single-writer"
    owners = _TABLES | _DOMAINS.keys()
    valid = Examples(
        typescript=[
            "await SignalService.createSignal({ eventId, type: 'highlight' });",
            "const recent = await db.signals.where('eventId').equals(id).toArray();",
            "TimeHub.setEventTime(id, { startTime, endTime });",
        ],
        python=["events.append(Event(id=key, start_time=start))"],
    )
    invalid = Examples(
        typescript=[
            "await storageManager.db.signals.add(signal);",
            "EventService.updateEvent(id, { startTime, endTime });",
        ],
        python=[
            "cursor.execute('DELETE FROM activities WHERE id = ?', (key,))",
            "event.parent_event_id = key",
        ],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for write in table_writes(
            source, [table for table in sorted(_TABLES) if self.is_outside(table, source)]
        ):
            yield Breach(write.token, f"the table {write.table} is written outside its owner")
        for domain, names in _DOMAINS.items():
            for field, _ in writes(source, names) if self.is_outside(domain, source) else ():
                if (
                    field.table is None
                    and self._goes_around(domain, field)
                    and is_stored(field, Kinship.LIKELY)
                ):
                    yield Breach(field.token, f"{field.name} is written outside the owner of {domain}")

    def _goes_around(self, domain: str, field: Field) -> bool:
        if field.holder.kind != "record":
            return True
        updates = [call for call in shape(field.holder).passed_to if mentions([call.name], _UPDATES)]
        return any(
            all(self.is_outside(domain, node.source) for node in values(callee))
            for call in updates
            for callee in call.each("callee")
        )
