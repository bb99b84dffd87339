"""Names the records that have changed since a migration, which is what stops an undo."""

from collections.abc import Iterable, Iterator
from typing import Any

from driftgate.errors import GateError
from driftgate.findings import plural
from driftgate.stores.base import Store
from driftgate.stores.scratch import Index
from driftgate.values import Record, digest

_NAMED = 50


def changed_since(before: Store, entries: Iterable[Record], now: Store) -> Iterator[str]:
    """Compares the store as it is with the store as it was plus the journal's entries."""
    balances: Index[int] = Index(in_memory=500_000)

    def count(table: str, key: str | None, record: Any, sign: int) -> None:
        name = f"{table}[{key or ''}]"
        balances[name] = balances.get(name, 0) + sign * digest([record])

    for store, sign in ((before, 1), (now, -1)):
        for table in store.tables.values():
            for record in store.records(table.name):
                count(table.name, table.key_of(record), record, sign)
    for entry in entries:
        for side, sign in (("before", -1), ("after", 1)):
            if entry[side] is not None:
                count(entry["table"], entry["record"], entry[side], sign)
    return (name for name, balance in balances.items() if balance)


def refusal(store: str, changed: Iterable[str], backup: str) -> GateError:
    names, total = [], 0
    for total, name in enumerate(changed, 1):
        names += [name] if total <= _NAMED else []
    listed = ", ".join(names) + (f" and {total - _NAMED:,} more" if total > _NAMED else "")
    what = f"{plural(total, 'record')} of {store}" if total else f"the text around the records of {store}"
    return GateError(
        f"{what} changed after the migration{': ' if total else ''}{listed}",
        "an undo would lose that, so nothing was done; `undo --merge` keeps it, and reverts only the "
        f"migration's own changes. The old data is in {backup}",
    )
