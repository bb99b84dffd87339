"""One record on its way through a transform."""

from collections.abc import Container
from typing import Any

from driftgate.audit.checks import Problem
from driftgate.findings import ABSENT
from driftgate.values import Record, same

# A top-level field's name, or the keys and list offsets that lead to a nested value.
Field = str | tuple[str | int, ...]
# The clause, the dotted field (None for the whole record), and the values before and after.
FieldChange = tuple[str, str | None, Any, Any]


class Draft:
    """Read `record`, and change it only through the methods, so that each change has its clause."""

    __slots__ = ("_off", "added", "changes", "key", "left", "original", "record", "removed", "table")

    def __init__(self, table: str, key: str | None, original: Record, off: Container[str] = ()) -> None:
        self._off = off
        self.table = table
        self.key = key
        self.original = original
        self.record = dict(original)
        self.removed = False
        self.changes: list[FieldChange] = []
        # The clause, the table and the new record.
        self.added: list[tuple[str, str, Record]] = []
        self.left: list[Problem] = []

    def enforces(self, clause: str) -> bool:
        """False for a clause that the team has turned off. The methods then change nothing for its sake."""
        return clause not in self._off

    def set(self, clause: str, field: Field, value: Any) -> None:
        """Give a field a value. Setting the value that it has already is no change."""
        if clause in self._off:
            return
        holder: Any
        last: Any
        if isinstance(field, str):
            holder, name, last, before = self.record, field, field, self.record.get(field, ABSENT)
        else:
            holder, name, last = self._own_holder(field), dotted(field), field[-1]
            before = holder[last] if isinstance(holder, list) else holder.get(last, ABSENT)
        if not same(before, value):
            if value is ABSENT:
                del holder[last]
            else:
                holder[last] = value
            self.changes.append((clause, name, before, value))

    def unset(self, clause: str, field: Field) -> None:
        """Remove a field, if the record has it."""
        self.set(clause, field, ABSENT)

    def remove(self, clause: str) -> None:
        """Remove the whole record."""
        if self.enforces(clause):
            self.removed = True
            self.changes = [(clause, None, self.original, ABSENT)]

    def add(self, clause: str, table: str, record: Record) -> None:
        """Add a record to a table, which is created if the store lacks it."""
        if self.enforces(clause):
            self.added.append((clause, table, record))

    def leave(self, clause: str, message: str, field: Field | None = None, value: Any = ABSENT) -> None:
        """Report what cannot be decided, or warn. It covers the records that this draft adds, too."""
        self.left.append(Problem(clause, message, None if field is None else dotted(field), value))

    def _own_holder(self, path: tuple[str | int, ...]) -> Any:
        """The container of a nested value, copied on the way down so that the original stays as it was."""
        holder: Any = self.record
        for step in path[:-1]:
            child = holder.get(step, {}) if isinstance(holder, dict) else holder[step]
            holder[step] = child.copy()
            holder = holder[step]
        return holder


def dotted(field: Field) -> str:
    return field if isinstance(field, str) else ".".join(map(str, field))
