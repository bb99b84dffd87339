"""Each kind of run of the svn and commit syncs, with failures and options that meet."""

import re
from dataclasses import dataclass
from typing import Any

from driftgate.verify import (
    ABSENT,
    Target,
    expect,
    has,
    holds,
    includes,
    instant,
    matching,
    one_of,
    unordered,
)

from ._scenes import GITLAB, Options, covering, given

ROWS, MRS = "ledger.rows", "ledger.sync_gitlab_mrs"
ONCE, BATCHES, BULK = "ledger.sync-exactly-once", "ledger.sync-batches", "ledger.bulk-detection"
STRICT, BEST_EFFORT, WATERMARKS = "ledger.strict-mode", "ledger.best-effort-mode", "ledger.watermarks"
KEEPS, UPDATES = "ledger.backfill-keeps-watermark", "ledger.backfill-updates-watermark"
DRY_RUN, RANGE, DIFFS = "ledger.backfill-dry-run", "ledger.backfill-range", "ledger.commit-diffs"
KEYS, PATHS, EVIDENCE = "ledger.cursor-keys", "ledger.scm-path", "ledger.evidence-uri-stored"
CLAUSES = (
    ONCE,
    BATCHES,
    BULK,
    STRICT,
    BEST_EFFORT,
    WATERMARKS,
    KEEPS,
    UPDATES,
    DRY_RUN,
    RANGE,
    KEYS,
    PATHS,
    EVIDENCE,
)
# In order as instants, but not as text.
TIMES = [
    "1999-12-31T23:00:00-02:00",
    "2025-01-01T08:00:00+08:00",
    "2025-01-01T01:00:00Z",
    "2025-01-01T10:00:00+08:00",
    "2024-12-31T22:00:00-05:00",
    "2025-01-01T04:00:00Z",
]
# Of the six records, the first two may have been synced before, one is bulk and one may fail.
_EARLIER, _BULKY, _FAILING = 2, 2, 3
_SPANS = {"range": range(1, 5), "open range": range(1, 6), "full": range(6), "next": range(6)}
# The project whose commits are on a branch other than the default.
_ON_A_BRANCH = "App-2"
_UPDATE, _DRY = {"update_watermark": True}, {"dry_run": True}
# Whether the first records were synced before, the batch size, and whether another repository has them too.
_FRESH, _LATER, _CROWDED = (False, None, False), (True, None, False), (True, 2, True)
# Where a run names its mode, or None for the default, one record fails.
_RUNS: list[tuple[str, Options, tuple[bool, int | None, bool]]] = [
    ("next", {}, (False, 2, True)),
    ("next", {"overlap": 1}, _CROWDED),
    ("next", {"mode": "strict", "overlap": 1}, _LATER),
    ("next", {"mode": "strict"}, _FRESH),
    ("next", {"mode": "best_effort"}, _CROWDED),
    ("range", {"overlap": 1}, _FRESH),
    ("range", _UPDATE, _CROWDED),
    ("range", _UPDATE | _DRY, (False, 2, True)),
    ("range", {"mode": "best_effort"}, _LATER),
    ("open range", {"force": True}, _LATER),
    ("open range", _UPDATE, _FRESH),
    ("open range", _UPDATE | {"mode": None}, _LATER),
    ("open range", _DRY, _LATER),
    ("full", {}, _CROWDED),
    ("full", {"mode": "best_effort"}, _FRESH),
    ("full", _UPDATE, _LATER),
    ("full", _UPDATE | _DRY, _LATER),
]


class Svn:
    op, table, column, cursor, field = (
        "ledger.sync_svn_revisions",
        "scm.svn_revisions",
        "rev_num",
        "svn",
        "last_rev",
    )
    source_type, bounds, bulk_reason = "svn", ("start_rev", "end_rev"), "large_changeset:250"
    ids: list[Any] = list(range(8, 14))  # noqa: RUF012
    positions, watermarks, versions = ids, ids, [f"r{rev}" for rev in ids]

    def serve(self, target: Target, name: str, count: int, failing: list[Any]) -> Options:
        url = f"https://svn.example.com/{name}"
        revisions = [
            {"rev": rev, "date": TIMES[at], "message": "Same", "diff": "Index: a\n@@ -1 +1 @@\n-a\n+b\n"}
            | {
                "changed_paths": [
                    {"path": f"/{n}", "action": "AMD"[n % 3]} for n in range(250 if at == _BULKY else 1)
                ]
            }
            for at, rev in enumerate(self.ids[:count])
        ]
        target.given("ledger.script_svn", url=url, revisions=revisions, failing=failing)
        return {"svn_url": url, "project_key": name}


class Git:
    op, table, column = "ledger.sync_gitlab_commits", "scm.git_commits", "commit_sha"
    cursor, field = "gitlab", "last_commit_ts"
    source_type, bounds, bulk_reason = "git", ("since", "until"), "large_changeset:2500"
    ids: list[Any] = [f"{'0123456789ab' * 3}cde{digit}" for digit in "fa9b10"]  # noqa: RUF012
    positions, watermarks, versions = TIMES, [instant(time) for time in TIMES], ids

    def serve(self, target: Target, name: str, count: int, failing: list[Any]) -> Options:
        commits = [
            {"id": sha, "committed_date": TIMES[at], "parent_ids": self.ids[:at][-1:], "message": "Same"}
            | {"stats": {"additions": 0, "deletions": 2500 if at == _BULKY else 1}}
            | {"diff": [{"old_path": "a", "new_path": "a", "diff": "@@ -1 +0,0 @@\n-a\n"}]}
            for at, sha in enumerate(self.ids[:count])
        ]
        project = {"project_id": f"team/{name}"}
        ref = {"ref_name": "release/2.0"} if name == _ON_A_BRANCH else {}
        history = (
            {"commits": commits[:1], "branches": {"release/2.0": commits[::-1]}}
            if ref
            else {"commits": commits[::-1]}
        )
        target.given("ledger.script_gitlab", **project, **history, failing=failing)
        return GITLAB | project | ref | {"project_key": name}


@dataclass
class _Repository:
    """One repository's rows, beside those of a neighbour that has the same history."""

    target: Target
    source: Svn | Git
    name: str
    neighbour: Any

    def changes(self) -> dict[Any, Options]:
        rows = [
            row for row in self.target.call(ROWS, table=self.source.table) if row["repo_id"] != self.neighbour
        ]
        found = {row[self.source.column]: row for row in rows}
        expect(len(rows), len(found), clause=ONCE, about="the number of rows, against that of their keys")
        return found

    def watermark(self) -> Any:
        cursors = {
            row["key"]: row["value_json"].get(self.source.field)
            for row in self.target.call(ROWS, table="logbook.kv")
            if row["namespace"] == "scm.sync" and "_cursor:" in row["key"]
        }
        if self.neighbour is not None:
            other = cursors.pop(f"{self.source.cursor}_cursor:{self.neighbour}", ABSENT)
            expect(other, self.source.watermarks[1], clause=KEYS, about="another repository's watermark")
        expect(list(cursors), one_of([], [matching(rf"{self.source.cursor}_cursor:\d+")]), clause=KEYS)
        return next(iter(cursors.values()), None)

    def blobs(self) -> list[Options]:
        rows = self.target.call(ROWS, table="scm.patch_blobs")
        return [row for row in rows if not row["source_id"].startswith(f"{self.neighbour}:")]


def _run_each_kind(target: Target, source: Svn | Git) -> None:
    for kind, switches, (was_synced, batch_size, has_neighbour) in _RUNS:
        target.reset()
        name, neighbour = _ON_A_BRANCH if has_neighbour else "proj_a", None
        if has_neighbour:
            neighbour = target.given(source.op, **source.serve(target, "other", 2, []), fetch_diffs=False)[
                "repo_id"
            ]
        if was_synced:
            target.given(source.op, **source.serve(target, name, _EARLIER, []), fetch_diffs=True)
        fails = "mode" in switches
        options = source.serve(target, name, 6, [source.ids[_FAILING]] if fails else [])
        options |= given(switches | {"batch_size": batch_size, "fetch_diffs": True})
        repository = _Repository(target, source, name, neighbour)
        if kind == "next":
            _sync_on(repository, options, fails)
        else:
            _backfill(repository, kind, options, fails)


def _is_strict(options: Options) -> bool:
    return options.get("mode") != "best_effort"


def _sync_on(repository: _Repository, options: Options, fails: bool) -> None:
    target, source = repository.target, repository.source
    errors = []
    for _ in range(12):
        known, watermark = repository.changes(), repository.watermark()
        reply = target.attempt(source.op, **options)
        if not reply.ok and fails and _is_strict(options):
            expect(repository.watermark(), watermark, clause=STRICT, about="the watermark after a failure")
            return
        target.expect_code(reply, None, clause=BEST_EFFORT if fails else ONCE)
        new = repository.changes().keys() - known.keys()
        expect(
            len(new) <= options.get("batch_size", 100),
            True,
            clause=BATCHES,
            about="whether the batch is kept to",
        )
        if source.ids[_BULKY] in new:
            expect(reply.result, has(bulk_count=1), clause=BULK)
        errors += reply.result.get("errors", [])
        if not reply.result["has_more"]:
            break
    expect(reply.result, has(has_more=False), clause=BATCHES)
    expect(bool(errors), fails, clause=BEST_EFFORT, about="whether a failure was listed")
    expect(fails and _is_strict(options), False, clause=STRICT, about="whether a failure was passed over")
    expect(repository.watermark(), source.watermarks[-1], clause=WATERMARKS, about="the watermark")
    _expect_stored(repository, set(range(6)), fails, ONCE)


def _backfill(repository: _Repository, kind: str, options: Options, fails: bool) -> None:
    target, source, span = repository.target, repository.source, _SPANS[kind]
    bounds = dict(
        zip(source.bounds, [source.positions[1], source.positions[4]][: 1 + (kind == "range")], strict=False)
    )
    known, blobs, watermark = repository.changes(), repository.blobs(), repository.watermark()
    reply = target.attempt(
        source.op, backfill=True, **options | ({"full": True, "force": True} if kind == "full" else bounds)
    )
    if fails and _is_strict(options):
        expect(reply.ok, False, clause=STRICT, about="whether a failure was passed over")
        expect(repository.watermark(), watermark, clause=STRICT, about="the watermark after a failure")
        return
    target.expect_code(reply, None, clause=BEST_EFFORT if fails else RANGE)
    expect(reply.result, has(total_in_range=len(span)), clause=RANGE)
    if "dry_run" in options:
        after = [repository.changes(), repository.blobs(), repository.watermark()]
        expect(after, [known, blobs, watermark], clause=DRY_RUN, about="the rows, blobs and watermark")
        return
    if "update_watermark" not in options:
        expect(repository.watermark(), watermark, clause=KEEPS, about="the watermark")
    elif not fails:
        expect(repository.watermark(), source.watermarks[span[-1]], clause=UPDATES, about="the watermark")
    unchanged = sum(source.ids[at] in known for at in span)
    if fails:
        expect(reply.result, has(error_count=1, synced_count=len(span) - 1), clause=BEST_EFFORT)
    else:
        counts = {"synced_count": len(span), "upserted": len(span) - unchanged, "unchanged": unchanged}
        expect(reply.result, has(counts, mode="backfill", backfill_completed=True), clause=RANGE)
    _expect_stored(repository, {*span, *range(len(known))}, fails, RANGE)


def _expect_stored(repository: _Repository, positions: set[int], fails: bool, clause: str) -> None:
    """The row of a change whose diff failed may be there or not."""
    source, rows = repository.source, repository.changes()
    if fails:
        rows.pop(source.ids[_FAILING], None)
        positions.discard(_FAILING)
    expect(list(rows), unordered([source.ids[at] for at in positions]), clause=clause, about=source.table)
    for key, row in rows.items():
        reason = source.bulk_reason if key == source.ids[_BULKY] else one_of(None, ABSENT)
        expect(row, has(bulk_reason=reason), clause=BULK, about=str(key))
    blobs, repo_id = [blob for blob in repository.blobs() if blob["uri"]], row["repo_id"]
    source_ids = {f"{repo_id}:{source.versions[at]}": at for at in positions}
    stored = [blob["source_id"] for blob in blobs]
    expect(
        stored,
        unordered(list(source_ids)),
        clause=DIFFS if source.source_type == "git" else PATHS,
        about="blobs",
    )
    for blob in blobs:
        at, sha256 = source_ids[blob["source_id"]], blob["sha256"]
        stem = re.escape(
            f"scm/{repository.name}/{repo_id}/{source.source_type}/{source.versions[at]}/{sha256}."
        )
        expect(blob["uri"], matching(stem + ("(diff|mini)stat" if at == _BULKY else "diff")), clause=PATHS)
        evidence = f"memory://patch_blobs/{source.source_type}/{blob['source_id']}/{sha256}"
        expect(blob, has(meta_json=has(evidence_uri=evidence)), clause=EVIDENCE)


@holds(*CLAUSES, uses=["ledger.script_svn", Svn.op, ROWS])
def an_svn_run_does_what_its_options_say(target: Target) -> None:
    _run_each_kind(target, Svn())


@holds(*CLAUSES, DIFFS, uses=["ledger.script_gitlab", Git.op, ROWS])
def a_commit_run_does_what_its_options_say(target: Target) -> None:
    _run_each_kind(target, Git())


@holds("ledger.merge-requests", BATCHES, WATERMARKS, uses=["ledger.script_gitlab", MRS, ROWS])
def filters_of_merge_requests_combine(target: Target) -> None:
    states = dict(zip((7, 1200, 9, 10, 11, 3), ("merged", "opened", "closed") * 2, strict=True))
    requests = [
        {"iid": iid, "state": states[iid], "updated_at": time}
        for iid, time in zip(states, TIMES, strict=True)
    ]
    scenes = covering(
        state=(None, "opened", "merged", "closed"), updated_after=(None, TIMES[3]), batch_size=(None, 1)
    )
    for options in scenes:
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
        expect(reply, has(inserted=taken, updated=0, skipped=0))
        if not given(options):
            key, time = f"gitlab_mr_cursor:{reply['repo_id']}", instant(TIMES[-1])
            cursor = has(key=key, value_json=has(last_updated_at=time))
            expect(target.call(ROWS, table="logbook.kv"), includes(cursor), clause=WATERMARKS)
        if taken != options["batch_size"] or taken < len(wanted):
            expect(reply, has(has_more=taken < len(wanted)), clause=BATCHES)
