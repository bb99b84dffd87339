"""What the fields of a row say of one another, and the idempotency keys that are more than columns."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from driftgate.audit import Index, Problem, Record, Store, id_text, record_check, store_check

from ._names import COMMIT_SHA, TABLES, source_of

_KEYS, _REV = "ledger.idempotency-keys", "ledger.rev-num"
_SHA, _MRS = "ledger.commit-sha", "ledger.merge-requests"


def provenance_is_known(row: Record) -> Iterator[Problem]:
    if missing := [field for field in ("created_at", "created_by", "source") if not row.get(field)]:
        yield Problem("ledger.stored-provenance", f"this row has no {', '.join(missing)}", missing[0])


def _revision_number(value: Any) -> int | None:
    found = re.fullmatch("r?([0-9]{1,18})", str(value))
    return int(found[1]) if found else None


@record_check("scm.svn_revisions", clauses=[_REV])
def revision_numbers_agree(row: Record) -> Iterator[Problem]:
    numbers = {_revision_number(row.get(field)) for field in ("rev_num", "rev_id")} - {None}
    if len(numbers) > 1:
        yield Problem(_REV, f"rev_id says {row['rev_id']}", "rev_num", row["rev_num"])


@record_check("scm.git_commits", clauses=[_SHA])
def commit_shas_agree(row: Record) -> Iterator[Problem]:
    """Either may be the short form of the other."""
    shas = [row.get("commit_sha"), row.get("commit_id")]
    if all(map(COMMIT_SHA.holds, shas)):
        short, long = sorted((str(sha).lower() for sha in shas), key=len)
        if not long.startswith(short):
            yield Problem(_SHA, f"commit_id says {shas[1]}", "commit_sha", shas[0])


@record_check("scm.mrs", clauses=[_MRS])
def mr_id_names_its_own(row: Record) -> Iterator[Problem]:
    if found := re.fullmatch("([0-9]+):([0-9]+)", str(row.get("mr_id"))):
        for field, part in zip(("repo_id", "iid"), found.groups(), strict=True):
            if id_text(row.get(field)) not in (None, part):
                yield Problem(_MRS, f"mr_id says {part}", field, row[field])


def _either(row: Record, field: str, older: str) -> Any:
    return row.get(older) if row.get(field) in (None, "") else row[field]


def _unique(table: str, fields: str, key_of: Callable[[Record], tuple[Any, ...]]) -> object:
    """For a key that is not just its columns' values, or whose value must not be shown."""

    def check(store: Store) -> Iterator[Problem]:
        first_with: Index[str | None] = Index()
        for row in store.records(table):
            if None in (parts := tuple(map(id_text, key_of(row)))):
                continue
            own = store.tables[table].key_of(row)
            if (key := repr(parts)) in first_with:
                earlier = f"row {first}" if (first := first_with.get(key)) else "an earlier row"
                yield Problem(_KEYS, f"{earlier} has the same", fields, record=own)
            else:
                first_with[key] = own

    check.__name__ = f"unique {table}.{fields}"
    return store_check(table, clauses=[_KEYS])(check)


CHECKS = [
    *(record_check(table, clauses=["ledger.stored-provenance"])(provenance_is_known) for table in TABLES),
    _unique("scm.repos", "repo_type+url", lambda row: (row.get("repo_type"), row.get("url"))),
    _unique(
        "scm.svn_revisions",
        "repo_id+rev_num",
        lambda row: (row.get("repo_id"), _revision_number(_either(row, "rev_num", "rev_id"))),
    ),
    _unique(
        "scm.git_commits",
        "repo_id+commit_sha",
        lambda row: (row.get("repo_id"), _either(row, "commit_sha", "commit_id")),
    ),
    _unique(
        "scm.patch_blobs",
        "source_type+source_id+sha256",
        lambda row: (*(source_of(row) or [None]), str(row.get("sha256")).lower()),
    ),
]
