"""Syncs the review events of one merge request."""

from functools import partial
from pathlib import Path

from reference_impl.errors import Refusal
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.identity import user_behind
from reference_impl.ledger.scm.merge_requests import mr_id
from reference_impl.ledger.scm.repos import REQUEST_TIMEOUT, open_gitlab
from reference_impl.ledger.scm.review_events import ReviewEvent, review_events
from reference_impl.ledger.scm.runs import Mode, Run
from reference_impl.ledger.values import JsonObject, iso, parse_instant, require_at_least


def sync_gitlab_review_events(
    ledger: Ledger,
    *,
    mr_iid: int,
    gitlab_url: str | None = None,
    project_id: str | int | None = None,
    private_token: str | None = None,
    project_key: str | None = None,
    since: str | None = None,
    overlap: int = 0,
    request_timeout: int = REQUEST_TIMEOUT,
    mode: Mode = "strict",
    error_log: Path | None = None,
) -> JsonObject:
    """Store a merge request's comments, approvals, assignments and changes of state.

    The watermark is shared by a repository's merge requests, so it is recorded but narrows nothing. Only
    `since` does, and `overlap` then adds that many earlier events.
    """
    require_at_least(0, mr_iid=mr_iid, overlap=overlap)
    start = None if since is None else parse_instant(since)
    source, repo = open_gitlab(ledger, gitlab_url, project_id, private_token, request_timeout, project_key)
    run = Run(ledger, "gitlab_review", repo, mode, error_log)
    parent = mr_id(run.known_id, mr_iid)
    with ledger.transaction() as rows:
        if not rows.find("scm.mrs", mr_id=parent):
            raise Refusal(
                "NOT_FOUND", f"merge request !{mr_iid} is not in the ledger; run scm_sync_gitlab_mrs"
            )
    events = review_events(source.notes(mr_iid), source.state_events(mr_iid))
    earlier = sum(event.at < start for event in events) if start else 0
    times = [
        event.at
        for index, event in enumerate(events)
        if index >= earlier - overlap or event.source_event_id in run.failed
        if run.attempt(event.source_event_id, partial(_store, run, parent, event))
    ]
    return run.finish(max(times, default=None)) | {
        "mr_id": parent,
        "inserted": run.outcomes["inserted"],
        "skipped": run.outcomes["unchanged"],
        "by_type": dict(run.tallies),
    }


def _store(run: Run, parent: str, event: ReviewEvent) -> str:
    key = {"mr_id": parent, "source_event_id": event.source_event_id}
    actor = event.actor.username if event.actor else None
    with run.ledger.transaction(f"repo {run.known_id}") as rows:
        if rows.find("scm.review_events", **key):
            return "unchanged"
        user_id = user_behind(rows, ["gitlab", "git"], actor)
        has_column = rows.has("scm.review_events", "actor_raw")
        values = {
            "event_type": event.event_type,
            "actor_raw": actor,
            "actor_user_id": user_id,
            "reviewer_user_id": user_id,
            "ts": iso(event.at),
            "payload_json": event.payload | ({} if has_column else {"actor_raw": actor}),
        }
        rows.insert("scm.review_events", key | values)
    run.tallies[event.event_type] += 1
    return "inserted"
