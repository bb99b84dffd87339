"""The filters of the merge request sync, where they meet."""

from driftgate.verify import Target, expect, has, holds, includes, instant

from ._scenes import GITLAB, TIMES, covering, given

ROWS, MRS = "ledger.rows", "ledger.sync_gitlab_mrs"
BATCHES, WATERMARKS = "ledger.sync-batches", "ledger.watermarks"


@holds("ledger.merge-requests", BATCHES, WATERMARKS, uses=["ledger.script_gitlab", MRS, ROWS])
def filters_combine(target: Target) -> None:
    states = dict(zip((7, 1200, 9, 10, 11, 3), ("merged", "opened", "closed") * 2, strict=True))
    requests = [
        {"iid": iid, "state": states[iid], "updated_at": time}
        for iid, time in zip(states, TIMES, strict=True)
    ]
    scenes = covering(
        state=(None, "opened", "merged", "closed"),
        updated_after=(None, TIMES[3]),
        batch_size=(None, 1),
        mode=(None, "best_effort"),
    )
    for options in [dict.fromkeys(("state", "updated_after", "batch_size")), *scenes]:
        target.reset()
        for project in ("team/other", "team/app"):
            target.given("ledger.script_gitlab", project_id=project, merge_requests=requests)
        other = target.given(MRS, **GITLAB | {"project_id": "team/other"}, state="closed")["repo_id"]
        reply = target.call(MRS, **GITLAB, **given(options))
        recent = list(states)[3 if options["updated_after"] else 0 :]
        wanted = [f"{reply['repo_id']}:{iid}" for iid in recent if options["state"] in (None, states[iid])]
        taken = min(len(wanted), options["batch_size"] or 100)
        stored = [row["mr_id"] for row in target.call(ROWS, table="scm.mrs") if row["repo_id"] != other]
        expect(wanted, includes(*stored), about="the merge requests that pass the filters")
        expect(
            len(stored), taken, clause=BATCHES if options["batch_size"] else None, about="the number of rows"
        )
        expect(reply, has(ok=True, inserted=taken, updated=0, skipped=0))
        if not given(options, "state", "updated_after", "batch_size"):
            key, time = f"gitlab_mr_cursor:{reply['repo_id']}", instant(TIMES[-1])
            cursor = has(key=key, value_json=has(last_updated_at=time))
            expect(target.call(ROWS, table="logbook.kv"), includes(cursor), clause=WATERMARKS)
        if taken != options["batch_size"] or taken < len(wanted):
            expect(reply, has(has_more=taken < len(wanted)), clause=BATCHES)
