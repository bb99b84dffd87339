"""Syncs an svn log."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from reference_impl.errors import Refusal
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.scm.changes import store_change
from reference_impl.ledger.scm.history import check_backfill
from reference_impl.ledger.scm.patches import BULK_PATHS, Patch, bulk_reason, in_path_order
from reference_impl.ledger.scm.repos import Repo, required_project_key
from reference_impl.ledger.scm.runs import Mode, Run
from reference_impl.ledger.scm.sources import NoLocation, Revision, SvnSource
from reference_impl.ledger.values import JsonObject, invalid, iso, require_at_least, required


def sync_svn_revisions(
    ledger: Ledger,
    *,
    svn_url: str | None = None,
    project_key: str | None = None,
    batch_size: int = 100,
    overlap: int = 0,
    fetch_diffs: bool = False,
    mode: Mode = "strict",
    error_log: Path | None = None,
    backfill: bool = False,
    start_rev: int | None = None,
    end_rev: int | None = None,
    full: bool = False,
    force: bool = False,
    dry_run: bool = False,
    update_watermark: bool = False,
) -> JsonObject:
    """Store the next batch of revisions after the watermark, or with `backfill` a whole range."""
    require_at_least(1, batch_size=batch_size)
    require_at_least(0, overlap=overlap, start_rev=start_rev, end_rev=end_rev)
    check_backfill(backfill, start_rev, end_rev, full, force, dry_run)
    url = required("svn_url", svn_url or ledger.settings.svn.url).strip()
    repo = Repo("svn", url, required_project_key(ledger, project_key))
    source = ledger.services.svn(url, ledger.settings)
    sync = _SvnSync(Run(ledger, "svn", repo, mode, error_log), source, source.head(), batch_size, fetch_diffs)
    if backfill:
        return sync.backfill(start_rev, end_rev, dry_run, update_watermark)
    return sync.next_batch(overlap)


@dataclass
class _SvnSync:
    run: Run
    source: SvnSource
    head: int
    batch_size: int
    fetch_diffs: bool

    def next_batch(self, overlap: int) -> JsonObject:
        run = self.run
        watermark = run.watermark or 0
        synced_to = min(watermark, self.head)
        again = self._log(synced_to, 1, overlap)[::-1] if overlap and synced_to else []
        for revision in again:
            self._attempt(revision)
        for rev in run.failed:
            if rev <= watermark and all(rev != revision.rev for revision in again):
                run.attempt(rev, partial(self._retry, rev))
        # Those that failed take no room in the batch, or enough of them would stop all progress.
        limit = self.batch_size + sum(rev > watermark for rev in run.failed)
        batch = self._log(watermark + 1, self.head, limit) if watermark < self.head else []
        scanned = batch[-1].rev if len(batch) == limit else max(self.head, watermark)
        succeeded = [revision.rev for revision in batch if self._attempt(revision)]
        ends_well = not batch or batch[-1].rev in succeeded
        return run.finish(scanned if ends_well else max(succeeded, default=watermark)) | {
            "synced_count": run.outcomes.total(),
            "start_rev": again[0].rev if again else watermark + 1,
            "end_rev": scanned,
            "last_rev": run.watermark,
            "has_more": scanned < self.head,
            "remaining": max(self.head - scanned, 0),
            "bulk_count": run.tallies["bulk_count"],
            "diff_count": run.tallies["diff_count"],
        }

    def backfill(
        self, start: int | None, end: int | None, dry_run: bool, update_watermark: bool
    ) -> JsonObject:
        if start and start > self.head:
            raise invalid(f"the backfill starts at {start}, after the latest revision, {self.head}")
        first, last = start or 1, self.head if end is None else min(end, self.head)
        total = 0
        for revision in self._whole_log(first, last):
            total += 1
            if not dry_run:
                self._attempt(revision)
        span = {"start": first, "end": last, "type": "revision"}
        return self.run.finish_backfill(span, total, last if update_watermark else None, dry_run)

    def _log(self, first: int, last: int, limit: int) -> list[Revision]:
        """svn refuses a range that ends before the URL was made, even where a copy gave it history there.

        The range is then widened to the revision that made it.
        """
        try:
            return self.source.log(first, last, limit)
        except NoLocation:
            if not (later := self.source.log(max(first, last), self.head, 1)):
                raise
        made = later[0].rev
        bounds = (first, made) if first <= last else (made, last)
        return [each for each in self.source.log(*bounds, limit + 1) if each.rev != made][:limit]

    def _whole_log(self, first: int, last: int) -> Iterator[Revision]:
        while first <= last and (batch := self._log(first, last, self.batch_size)):
            yield from batch
            first = batch[-1].rev + 1

    def _retry(self, rev: int) -> str:
        if not (found := self._log(rev, rev, 1)):
            raise Refusal("FETCH_ERROR", f"r{rev} is no longer in the log")
        return self._store(found[0])

    def _attempt(self, revision: Revision) -> bool:
        return self.run.attempt(revision.rev, lambda: self._store(revision))

    def _store(self, revision: Revision) -> str:
        values = {
            "author_raw": revision.author,
            "ts": revision.date and iso(revision.date),
            "message": revision.message,
            "bulk_reason": bulk_reason(len(revision.changed_paths), BULK_PATHS),
            "meta_json": {"changed_paths": revision.changed_paths},
        }
        patch = Patch(in_path_order(self.source.diff(revision.rev))) if self.fetch_diffs else None
        return store_change(self.run, revision.rev, values, [revision.author], patch)
