from collections.abc import Iterator

from driftgate.lint import (
    Breach,
    DeclaredRule,
    Examples,
    Source,
    table_writes,
)


class SingleWriter(DeclaredRule):
    """An owner normalizes, validates and keeps derived stores in step. A write around it does not.

    The rule runs where [lint.owners] names a table, such as `events` or `signals`, or a field domain:
    `identity`, `content`, `time`, `task`, `context` or `structure`. Creating an event, and handing a change
    to a function that the owner's files define, are allowed anywhere.
    """

    name = "single-writer"
    clause = "events.single-writer"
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

    @classmethod
    def prepare(cls) -> None:
        super().prepare()
        cls.owners = {*cls.owners, *cls.tables}
        cls.triggers = ()

    def check(self, source: Source) -> Iterator[Breach]:
        tables = [table for table in self.tables if self.is_outside(table, source)]
        for write in table_writes(source, tables):
            yield Breach(write.token, f"the table {write.table} is written outside its owner")
        yield from super().check(source)
