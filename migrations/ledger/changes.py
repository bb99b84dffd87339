"""Fills rev_num and commit_sha from the older columns that held them."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from driftgate.audit import Index, Record, Store
from driftgate.migrate import Draft


def _revision(value: Any) -> int | None:
    found = re.fullmatch("r?([0-9]{1,18})", str(value))
    return int(found[1]) if found else None


def _sha(value: Any) -> str | None:
    """A number in commit_id counts rows, and is no SHA."""
    return value if isinstance(value, str) and re.fullmatch("[0-9a-fA-F]{4,64}", value) else None


class Backfill(NamedTuple):
    clause: str
    field: str
    older: str
    read: Callable[[Any], Any]

    def is_due(self, row: Record) -> bool:
        return row.get(self.field) in (None, "")

    def value(self, row: Record) -> Any:
        return self.read(row.get(self.older if self.is_due(row) else self.field))

    def key(self, row: Record) -> str:
        return f"{self.field} {row.get('repo_id')} {self.value(row)}"


BACKFILLS = {
    "scm.svn_revisions": Backfill("ledger.rev-num", "rev_num", "rev_id", _revision),
    "scm.git_commits": Backfill("ledger.commit-sha", "commit_sha", "commit_id", _sha),
}


def repeated_keys(store: Store) -> set[str]:
    """Those that several rows would have once filled, which a unique index may forbid."""
    seen: Index[None] = Index()
    repeated = set()
    for table, backfill in BACKFILLS.items():
        for key in map(backfill.key, store.records(table)):
            if key in seen:
                repeated.add(key)
            seen[key] = None
    return repeated


def fill(draft: Draft, repeated: set[str]) -> None:
    backfill, row = BACKFILLS[draft.table], draft.record
    if not backfill.is_due(row):
        return
    if (value := backfill.value(row)) is None:
        draft.leave(
            backfill.clause, f"this is missing, and {backfill.older} does not give it", backfill.field
        )
    elif backfill.key(row) in repeated:
        draft.leave(backfill.clause, f"this stays empty, as another row is {value} too", backfill.field)
    else:
        draft.set(backfill.clause, backfill.field, value)
