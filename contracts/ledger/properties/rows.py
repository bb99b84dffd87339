"""What holds of every table."""

from driftgate.verify import Target, each, expect, has, holds, instant, matching, none_of

from ._scenes import GITLAB
from .sync import SVN

NOW = "2026-03-01T12:00:00Z"
TOKEN = "glpat-hunter2"
_ITEM_TOOLS = {
    "ledger.add_event": {"event_type": "note"},
    "ledger.attach": {"kind": "log", "uri": "a.log", "sha256": "0" * 64},
}
_SECRET_GITLAB = GITLAB | {"private_token": TOKEN}
_OTHER_TOOLS: dict[str, dict[str, object]] = {
    "ledger.set_kv": {"namespace": "app", "key": "key", "value_json": 1},
    "ledger.ensure_repo": {"repo_type": "git", "url": "https://example.com/a", "project_key": "proj_a"},
    "ledger.identity_sync": {
        "users": [{"user_id": "ann", "accounts": {"svn": ["ann"]}, "roles": ["dev"], "profile": "Imports"}]
    },
    "ledger.script_svn": {"url": SVN["svn_url"], "revisions": [{"rev": 1, "author": "ann"}]},
    "ledger.sync_svn_revisions": SVN,
    "ledger.script_gitlab": {
        "project_id": GITLAB["project_id"],
        "commits": [{"id": "abc123def", "committed_date": NOW}],
        "merge_requests": [
            {
                "iid": 1,
                "state": "opened",
                "updated_at": NOW,
                "notes": [{"id": 1, "body": "Hi", "created_at": NOW}],
            }
        ],
    },
    "ledger.sync_gitlab_commits": {**_SECRET_GITLAB, "project_key": "proj_a"},
    "ledger.sync_gitlab_mrs": {**_SECRET_GITLAB},
    "ledger.sync_gitlab_review_events": {**_SECRET_GITLAB, "mr_iid": 1},
}
_AGAIN: dict[str, dict[str, object]] = {
    "ledger.set_kv": {"value_json": 2},
    "ledger.sync_svn_revisions": {"overlap": 1},
    "ledger.sync_gitlab_commits": {"overlap": 1},
}
TABLES = (
    *(f"identity.{name}" for name in ("users", "accounts", "role_profiles")),
    *(f"logbook.{name}" for name in ("items", "events", "attachments", "kv")),
    *(
        f"scm.{name}"
        for name in ("repos", "svn_revisions", "git_commits", "mrs", "review_events", "patch_blobs")
    ),
)
USES = ["ledger.create_item", "ledger.rows", *_ITEM_TOOLS, *_OTHER_TOOLS]


@holds("ledger.provenance", "ledger.idempotency-keys", uses=[*USES, "clock.set"])
def every_row_says_when_who_and_how(target: Target) -> None:
    _fill_every_table(target)
    # Written again a day later, a row keeps its first time.
    first = {table: len(target.call("ledger.rows", table=table)) for table in TABLES}
    target.given("clock.set", now="2026-03-02T12:00:00Z")
    for op, arguments in _OTHER_TOOLS.items():
        target.call(op, **arguments | _AGAIN.get(op, {}))
    for table in TABLES:
        rows = target.call("ledger.rows", table=table)
        expect(rows, none_of([]), about=table)
        expect(
            len(rows), first[table], clause="ledger.idempotency-keys", about=f"the number of rows in {table}"
        )
        expect(
            rows,
            each(has(created_at=instant(NOW), created_by=matching(".+"), source=matching(".+"))),
            about=table,
        )


@holds("ledger.no-secrets", uses=USES)
def no_row_reply_or_error_holds_the_token(target: Target) -> None:
    seen = _fill_every_table(target)
    for url in (f"https://ann:{TOKEN}@svn.example.com/{name}" for name in "ab"):
        seen.append(target.attempt("ledger.sync_svn_revisions", **SVN | {"svn_url": url}))
    seen.append(target.attempt("ledger.sync_gitlab_mrs", **_SECRET_GITLAB | {"project_id": "team/gone"}))
    seen += [target.call("ledger.rows", table=table) for table in TABLES]
    expect([str(found) for found in seen if TOKEN in str(found)], [], about="what holds the token")


def _fill_every_table(target: Target) -> list[object]:
    target.reset(now=NOW)
    item_id = target.given("ledger.create_item", item_type="task", title="First")["item_id"]
    return [
        *(target.given(op, item_id=item_id, **arguments) for op, arguments in _ITEM_TOOLS.items()),
        *(target.given(op, **arguments) for op, arguments in _OTHER_TOOLS.items()),
    ]
