"""Which records a sync takes next."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from reference_impl.ledger.scm.sources import Commit
from reference_impl.ledger.values import invalid


@dataclass(frozen=True)
class CommitBatch:
    """All oldest first. `repeated` are overlap and retries, which take no room from the `new`."""

    listed: list[Commit]
    repeated: list[Commit]
    new: list[Commit]
    has_more: bool


def next_commits(
    pages: Iterable[Sequence[Commit]],
    *,
    heads: Iterable[str],
    stored: Collection[str],
    failed: Collection[str],
    overlap: int,
    batch_size: int,
) -> CommitBatch:
    """Goes by ids and parents, never by dates. Every ancestor of one of `heads` is stored or failed.

    The listing, newest first, is read only until each new commit has been traced to such an ancestor.
    """
    listed: dict[str, Commit] = {}
    settled = set(heads)
    awaited: set[str] = set()
    again: list[Commit] = []
    for page in pages:
        for commit in page:
            if commit.id in stored and commit.id not in listed and len(again) < overlap:
                again.append(commit)
            listed[commit.id] = commit
            (settled if commit.id in settled else awaited).update(commit.parent_ids)
        awaited = {sha for sha in awaited if sha not in listed and sha not in settled}
        is_traced = page and page[-1].parent_ids and not awaited
        if is_traced and len(again) == overlap and all(sha in listed for sha in failed):
            break
    oldest_first = list(listed.values())[::-1]
    repeated = {*failed, *(commit.id for commit in again)}
    new = [commit for commit in oldest_first if commit.id not in stored and commit.id not in repeated]
    return CommitBatch(
        oldest_first,
        [commit for commit in oldest_first if commit.id in repeated],
        new[:batch_size],
        len(new) > batch_size,
    )


def check_backfill(backfill: bool, start: Any, end: Any, full: bool, force: bool, dry_run: bool) -> None:
    if not backfill:
        if start is not None or end is not None or full or dry_run:
            raise invalid("a range, full and dry_run belong to a backfill; add backfill")
    elif full == (start is not None):
        raise invalid("a backfill needs either its start or full")
    elif full and not (force or dry_run):
        raise invalid("a full backfill reads the whole history again; add force to confirm it")
    elif start is not None and end is not None and start > end:
        raise invalid(f"the backfill starts at {start}, after its end at {end}")
