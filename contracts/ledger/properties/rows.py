"""What holds of every table."""

from driftgate.verify import Target, each, expect, has, holds, instant, matching, none_of

from .sync import GITLAB, SVN

NOW = "2026-03-01T12:00:00Z"
TOKEN = "glpat-hunter2"
_ITEM_TOOLS = {
    "ledger.add_event": {"event_type": "note"},
    "ledger.attach": {"kind": "log", "uri": "a.log", "sha256": "0" * 64},
}
_SECRET_GITLAB = GITLAB | {"private_token": TOKEN}
_OTHER_TOOLS: dict[str, dict[str, object]] = {
    "ledger.identity_sync": {"users": [{"user_id": "ann", "accounts": {"svn": ["ann"]}, "roles": ["dev"]}]},
    "ledger.script_svn": {"url": SVN["svn_url"], "revisions": [{"rev": 1, "author": "ann"}]},
    "ledger.sync_svn_revisions": SVN | {"svn_url": f"https://ann:{TOKEN}@svn.example.com/a"},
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
TABLES = (
    *(f"identity.{name}" for name in ("users", "accounts", "role_profiles")),
    *(f"logbook.{name}" for name in ("items", "events", "attachments", "kv")),
    *(
        f"scm.{name}"
        for name in ("repos", "svn_revisions", "git_commits", "mrs", "review_events", "patch_blobs")
    ),
)
USES = ["ledger.create_item", "ledger.rows", *_ITEM_TOOLS, *_OTHER_TOOLS]


@holds("ledger.provenance", uses=USES)
def every_row_says_when_who_and_how(target: Target) -> None:
    _fill_every_table(target)
    for table in TABLES:
        rows = target.call("ledger.rows", table=table)
        expect(rows, none_of([]), about=table)
        expect(
            rows,
            each(has(created_at=instant(NOW), created_by=matching(".+"), source=matching(".+"))),
            about=table,
        )


@holds("ledger.no-secrets", uses=USES)
def no_row_reply_or_error_holds_the_token(target: Target) -> None:
    seen = _fill_every_table(target)
    seen.append(
        target.attempt(
            "ledger.sync_svn_revisions", **SVN | {"svn_url": f"https://ann:{TOKEN}@svn.example.com/b"}
        )
    )
    seen.append(target.attempt("ledger.sync_gitlab_mrs", **_SECRET_GITLAB | {"project_id": "team/gone"}))
    seen += [target.call("ledger.rows", table=table) for table in TABLES]
    expect([str(found) for found in seen if TOKEN in str(found)], [], about="what holds the token")


def _fill_every_table(target: Target) -> list[object]:
    target.reset(now=NOW)
    item_id = target.call("ledger.create_item", item_type="task", title="First")["item_id"]
    return [
        *(target.call(op, item_id=item_id, **arguments) for op, arguments in _ITEM_TOOLS.items()),
        *(target.call(op, **arguments) for op, arguments in _OTHER_TOOLS.items()),
    ]
