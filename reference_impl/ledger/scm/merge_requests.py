"""Syncs a GitLab project's merge requests."""

from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Literal

from reference_impl.errors import Refusal
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.identity import user_behind
from reference_impl.ledger.scm.repos import REQUEST_TIMEOUT, open_gitlab
from reference_impl.ledger.scm.runs import Mode, Run
from reference_impl.ledger.scm.sources import GitLabSource, MergeRequest
from reference_impl.ledger.values import JsonObject, iso, parse_instant, require_at_least

_DETAILS = ("source_branch", "target_branch", "merge_commit_sha", "created_at", "merged_at")


def sync_gitlab_mrs(
    ledger: Ledger,
    *,
    gitlab_url: str | None = None,
    project_id: str | int | None = None,
    private_token: str | None = None,
    project_key: str | None = None,
    state: Literal["all", "opened", "merged", "closed", "locked"] = "all",
    updated_after: str | None = None,
    batch_size: int = 100,
    overlap: int = 0,
    request_timeout: int = REQUEST_TIMEOUT,
    mode: Mode = "strict",
    error_log: Path | None = None,
) -> JsonObject:
    """Store the merge requests that changed since the watermark, or since updated_after."""
    require_at_least(1, batch_size=batch_size)
    require_at_least(0, overlap=overlap)
    source, repo = open_gitlab(ledger, gitlab_url, project_id, private_token, request_timeout, project_key)
    run = Run(ledger, "gitlab_mr", repo, mode, error_log)
    start = watermark = run.watermark
    if updated_after is not None:
        start = parse_instant(updated_after)
    elif overlap and watermark:
        start = min([watermark, *_stored_times(run)[-overlap:]])
    position, has_more, taken = None, False, 0
    unvisited = list(run.failed)
    for each in source.merge_requests(state, start):
        is_retry = each.iid in run.failed
        # Only news takes room in the batch, or a batch's worth that share one time would stop all progress.
        if not is_retry and not _is_stored(run, each):
            if has_more := taken == batch_size:
                break
            taken += 1
        unvisited = [iid for iid in unvisited if iid != each.iid]
        if run.attempt(each.iid, partial(_store, run, each)):
            position = each.updated_at
    for iid in unvisited:
        run.attempt(iid, partial(_retry, run, source, iid))
    # A narrowed run has not seen everything before its position, so it must not move the watermark.
    saw_all = state == "all" and (start is None or (watermark is not None and start <= watermark))
    return run.finish(position if saw_all else None) | {
        "inserted": run.outcomes["inserted"],
        "updated": run.outcomes["updated"],
        "skipped": run.outcomes["unchanged"],
        "has_more": has_more,
    }


def mr_id(repo_id: int | None, iid: int) -> str:
    return f"{repo_id}:{iid}"


def _stored_times(run: Run) -> list[datetime]:
    stored = run.stored("scm.mrs", "updated_at", "meta_json")
    return sorted(_seen_at(row) or parse_instant(row["updated_at"]) for row in stored if row["updated_at"])


def _is_stored(run: Run, request: MergeRequest) -> bool:
    with run.ledger.transaction() as rows:
        return _is_current(rows.find("scm.mrs", mr_id=mr_id(run.known_id, request.iid)) or {}, request)


def _is_current(row: JsonObject, request: MergeRequest) -> bool:
    return request.updated_at == _seen_at(row) or iso(request.updated_at) == row.get("updated_at")


def _seen_at(row: JsonObject) -> datetime | None:
    """GitLab's time. In the column, a team's scripts or triggers may put the time of their own write."""
    with suppress(Refusal, KeyError, TypeError):
        return parse_instant(row["meta_json"]["updated_at"])
    return None


def _retry(run: Run, source: GitLabSource, iid: int) -> str:
    return _store(run, source.merge_request(iid))


def _store(run: Run, request: MergeRequest) -> str:
    repo_id = run.repo["repo_id"]
    key = {"mr_id": mr_id(repo_id, request.iid)}
    author = request.author.username if request.author else None
    with run.ledger.transaction(f"repo {repo_id}") as rows:
        found = rows.find("scm.mrs", **key) or {}
        if (
            seen_at := _seen_at(found)
        ) and seen_at > request.updated_at:  # A faster run stored a later state.
            return "unchanged"
        time = {} if _is_current(found, request) else {"updated_at": iso(request.updated_at)}
        details = {"iid": request.iid, "title": request.title, "author_raw": author}
        meta = {name: getattr(request, name) for name in _DETAILS}
        meta |= {name: value for name, value in details.items() if not rows.has("scm.mrs", name)}
        values = {
            "repo_id": repo_id,
            "state": request.state,
            "status": request.state,
            "author_user_id": user_behind(rows, ["gitlab", "git"], author) or found.get("author_user_id"),
            "url": request.web_url,
            "meta_json": meta | time,
        }
        return rows.upsert("scm.mrs", key, values | details | time, source_id=key["mr_id"])
