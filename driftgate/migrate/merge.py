"""`undo --merge`: takes back a migration's own changes, field by field, and keeps what was written since.

A store's own code finds each journaled record as it is now, asks `Merge.revert` what it should be, and writes
that. Objects are merged key by key. A list is one value, since its items have no identity.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from driftgate.catalog import Catalog
from driftgate.findings import ABSENT, Report, plural
from driftgate.report.wording import literal
from driftgate.values import Record, same

_CLAUSE = "driftgate.undo-conflict"


class Conflict(NamedTuple):
    """A value that both the migration and the app changed. An empty path stands for the whole record."""

    table: str
    key: str | None
    path: tuple[str, ...]
    before: Any
    after: Any
    now: Any


class Merge:
    def __init__(self) -> None:
        self.conflicts: list[Conflict] = []
        # How many records were changed, put back or removed.
        self.reverted = 0

    def revert(
        self, table: str, key: str | None, before: Record | None, after: Record | None, now: Record | None
    ) -> Record | None:
        """What the record should be; `now` itself when it is to stay. None stands for no record.

        `before` and `after` may both leave out the fields that the migration did not change.
        """
        sides = (ABSENT if record is None else record for record in (before, after, now))
        merged = self._revert(Conflict(table, key, (), *sides))
        result: Record | None = None if merged is ABSENT else merged
        if same(result, now):
            return now
        self.reverted += 1
        return result

    def keep(self, table: str, key: str | None, now: Record) -> None:
        """For a record that the migration added and that must stay, because a newer one refers to it."""
        self.conflicts.append(Conflict(table, key, (), ABSENT, now, now))

    def detach(self, table: str, key: str | None, field: str, parent: str) -> None:
        """For a record that the migration removed, and that comes back without its deleted parent."""
        self.conflicts.append(Conflict(table, key, (field,), parent, ABSENT, ABSENT))

    def _revert(self, at: Conflict) -> Any:
        before, after, now = at.before, at.after, at.now
        if same(before, after) or same(before, now):
            return now
        if not type(before) is type(after) is type(now) is dict:
            if same(after, now):
                return before
            self.conflicts.append(at)
            return now
        merged = {}
        for field in {**before, **now, **after}:
            sides = (side.get(field, ABSENT) for side in (before, after, now))
            merged[field] = self._revert(Conflict(at.table, at.key, (*at.path, field), *sides))
        return {field: value for field, value in merged.items() if value is not ABSENT}

    def remainder(self) -> Iterator[Record]:
        """Journal entries for the changes that stay in force. A later `--assume-tz` must know of them."""
        for table, key, path, before, after, _ in self.conflicts:
            for field in reversed(path):
                before, after = ({} if side is ABSENT else {field: side} for side in (before, after))
            sides = {"before": before, "after": after}
            yield {"table": table, "record": key} | {
                name: None if side is ABSENT else side for name, side in sides.items()
            }

    def report(self, store: str, catalog: Catalog) -> Report:
        headline = (
            f"reverted {plural(self.reverted, 'record')} of {store}, and kept what was written "
            "after its last migration"
        )
        summary = {"store": store, "reverted": self.reverted, "conflicts": len(self.conflicts)}
        findings = [
            catalog.clause(_CLAUSE).finding(
                _explained(conflict),
                path=store,
                table=conflict.table,
                record=conflict.key,
                field=".".join(conflict.path) or None,
                value=conflict.now,
            )
            for conflict in self.conflicts
        ]
        return Report("undo", headline, findings, summary=summary)


def _explained(conflict: Conflict) -> str:
    if conflict.path and conflict.after is conflict.now is ABSENT:
        return f"its parent {literal(conflict.before)} was deleted since, so this record is back without one"
    if conflict.path:
        return f"this changed after the migration, so it stays; before, it was {literal(conflict.before)}"
    if conflict.now is ABSENT:
        return "this record was deleted after the migration, so it stays deleted"
    if conflict.after is ABSENT:
        return "the migration removed this record, and another has its key now, so that one stays"
    since = "another record refers to it now" if conflict.now is conflict.after else "it has changed since"
    return f"the migration added this record, but {since}, so it stays"
