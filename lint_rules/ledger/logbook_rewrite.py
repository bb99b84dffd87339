from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Rule, Source, table_writes


class LogbookRewrite(Rule):
    """The logbook is the record of what happened, and is worth that only while nothing can change it.

    To correct an event, add another.
    """

    name = "logbook-rewrite"
    clause = "ledger.append-only-events"
    is_default = False
    valid = Examples(
        typescript=[
            "await pool.query('INSERT INTO logbook.events (item_id, event_type) VALUES ($1, $2)', row);"
        ],
        python=[
            "cursor.execute('UPDATE logbook.items SET status = %s WHERE item_id = %s', (status, key))",
            "cursor.execute('DELETE FROM analytics.events WHERE day < %s', (day,))",
            "events.clear()",
        ],
    )
    invalid = Examples(
        typescript=["await pool.query('DELETE FROM logbook.events WHERE item_id = $1', [id]);"],
        python=[
            "cursor.execute(f'UPDATE {schema}.events SET payload_json = %s', (payload,))",
            "connection.execute(logbook_events.update().values(status_to='done'))",
        ],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for write in table_writes(source, ["events", "logbook_events"]):
            if write.verb != "insert" and write.schema in ("", "*", "logbook", "main"):
                yield Breach(write.token, f"logbook events are {write.verb}d")
