"""Syncs a GitLab project's commits."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from reference_impl.errors import Refusal
from reference_impl.ledger import cursors
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.scm.changes import store_change
from reference_impl.ledger.scm.history import check_backfill, next_commits
from reference_impl.ledger.scm.patches import BULK_LINES, assemble, bulk_reason
from reference_impl.ledger.scm.repos import REQUEST_TIMEOUT, open_gitlab, required_project_key
from reference_impl.ledger.scm.runs import Mode, Run
from reference_impl.ledger.scm.sources import Commit, GitLabSource, Stats
from reference_impl.ledger.values import JsonObject, iso, parse_instant, require_at_least


def sync_gitlab_commits(
    ledger: Ledger,
    *,
    gitlab_url: str | None = None,
    project_id: str | int | None = None,
    private_token: str | None = None,
    project_key: str | None = None,
    batch_size: int = 100,
    ref_name: str | None = None,
    fetch_diffs: bool = True,
    request_timeout: int = REQUEST_TIMEOUT,
    overlap: int = 0,
    mode: Mode = "strict",
    error_log: Path | None = None,
    backfill: bool = False,
    since: str | None = None,
    until: str | None = None,
    full: bool = False,
    force: bool = False,
    dry_run: bool = False,
    update_watermark: bool = False,
) -> JsonObject:
    """Store the oldest commits that the ledger lacks, with their diffs, or with `backfill` a whole period."""
    require_at_least(1, batch_size=batch_size)
    require_at_least(0, overlap=overlap)
    start, end = (None if bound is None else parse_instant(bound) for bound in (since, until))
    check_backfill(backfill, start, end, full, force, dry_run)
    project_key = required_project_key(ledger, project_key)
    source, repo = open_gitlab(ledger, gitlab_url, project_id, private_token, request_timeout, project_key)
    run = Run(ledger, "gitlab", repo, mode, error_log)
    sync = _CommitSync(run, source, ref_name or ledger.settings.gitlab.ref_name, fetch_diffs)
    if backfill:
        return sync.backfill(start, end, dry_run, update_watermark)
    return sync.next_batch(batch_size, overlap)


@dataclass
class _CommitSync:
    run: Run
    source: GitLabSource
    ref_name: str | None
    fetch_diffs: bool

    def next_batch(self, batch_size: int, overlap: int) -> JsonObject:
        run = self.run
        since = run.watermark
        stored = {row["commit_sha"] for row in run.stored("scm.git_commits", "commit_sha")}
        batch = next_commits(
            self._pages(),
            heads=_heads(run.cursor or {}).values(),
            stored=stored,
            failed=run.failed,
            overlap=overlap,
            batch_size=batch_size,
        )
        stored |= {commit.id for commit in batch.repeated + batch.new if self._attempt(commit)}
        synced = [commit for commit in batch.listed if commit.id in stored]
        latest = max(synced[::-1], key=lambda commit: commit.committed_date, default=None)

        def amend(cursor: JsonObject) -> JsonObject:
            if latest and latest.committed_date == cursors.watermark("gitlab", cursor):
                cursor = cursors.with_marks(cursor, last_commit_sha=latest.id)
            if not batch.has_more and not self._is_range:
                cursor = cursor | {"heads": _heads(cursor) | {self.ref_name or "HEAD": batch.listed[-1].id}}
            return cursor

        return run.finish(latest and latest.committed_date, amend) | {
            "synced_count": run.outcomes.total(),
            "diff_count": run.tallies["diff_count"],
            "incomplete_count": run.tallies["incomplete_count"],
            "since": since and iso(since),
            "last_commit_sha": cursors.marks(run.cursor).get("last_commit_sha"),
            "last_commit_ts": run.watermark and iso(run.watermark),
            "has_more": batch.has_more,
            "bulk_count": run.tallies["bulk_count"],
        }

    def backfill(
        self, since: datetime | None, until: datetime | None, dry_run: bool, update_watermark: bool
    ) -> JsonObject:
        pages = self._pages(since, until)
        commits = list({commit.id: commit for page in pages for commit in page}.values())[::-1]
        for commit in [] if dry_run else commits:
            self._attempt(commit)
        dates = [commit.committed_date for commit in commits]
        start, end = since or min(dates, default=None), until or max(dates, default=None)
        span = {"start": start and iso(start), "end": end and iso(end), "type": "timestamp"}
        position = min(end, self.run.ledger.clock.now()) if end and update_watermark else None
        return self.run.finish_backfill(span, len(commits), position, dry_run)

    @property
    def _is_range(self) -> bool:
        """Such as v1..v2, which may be empty, and says nothing of its first commit's ancestors."""
        return ".." in (self.ref_name or "")

    def _pages(self, since: datetime | None = None, until: datetime | None = None) -> Iterator[list[Commit]]:
        """GitLab lists no commits for an unknown ref, whereas a ref that exists has at least one."""
        ref, is_known = self.ref_name, not self.ref_name or self._is_range
        for page in self.source.commit_pages(ref, since, until):
            is_known = is_known or bool(page)
            yield page
        if not is_known and not any(self.source.commit_pages(ref)):
            raise Refusal("NOT_FOUND", f"the project has no branch or tag {ref}; check ref_name")

    def _attempt(self, commit: Commit) -> bool:
        return self.run.attempt(commit.id, lambda: self._store(commit))

    def _store(self, commit: Commit) -> str:
        stats = commit.stats or Stats()
        values = {
            "author_raw": commit.author_name,
            "ts": iso(commit.committed_date),
            "message": commit.message,
            "is_merge": len(commit.parent_ids) > 1,
            "bulk_reason": bulk_reason(stats.additions + stats.deletions, BULK_LINES),
            "meta_json": {
                "author_email": commit.author_email,
                "parent_ids": commit.parent_ids,
                "stats": {"additions": stats.additions, "deletions": stats.deletions},
                "web_url": commit.web_url,
            },
        }
        patch = assemble(self.source.commit_diff(commit.id), stats) if self.fetch_diffs else None
        return store_change(self.run, commit.id, values, [commit.author_email, commit.author_name], patch)


def _heads(cursor: JsonObject) -> dict[str, str]:
    """Each ref's tip when it was last synced in full. Only a short cut, so a damaged one is ignored."""
    heads = cursor.get("heads")
    return {ref: str(sha) for ref, sha in heads.items()} if isinstance(heads, dict) else {}
