"""Each kind of run of the svn and commit syncs, with failures and options that meet."""

import re
from dataclasses import dataclass
from typing import Any

from driftgate.verify import (
    ABSENT,
    ANYTHING,
    Target,
    expect,
    has,
    holds,
    instant,
    matching,
    none_of,
    one_of,
    satisfying,
    unordered,
)

from ._scenes import GITLAB, TIMES, Options

ROWS = "ledger.rows"
ONCE, BATCHES, BULK = "ledger.sync-exactly-once", "ledger.sync-batches", "ledger.bulk-detection"
STRICT, BEST_EFFORT, WATERMARKS = "ledger.strict-mode", "ledger.best-effort-mode", "ledger.watermarks"
KEEPS, UPDATES = "ledger.backfill-keeps-watermark", "ledger.backfill-updates-watermark"
DRY_RUN, RANGE, DIFFS = "ledger.backfill-dry-run", "ledger.backfill-range", "ledger.commit-diffs"
KEYS, PATHS, EVIDENCE = "ledger.cursor-keys", "ledger.scm-path", "ledger.evidence-uri-stored"
OVERLAP, REPLIES = "ledger.overlap", "ledger.json-replies"
CLAUSES = (
    *(ONCE, BATCHES, BULK, STRICT, BEST_EFFORT, WATERMARKS, OVERLAP, REPLIES),
    *(KEEPS, UPDATES, DRY_RUN, RANGE, KEYS, PATHS, EVIDENCE),
)
# Of the six records, the first two may have been synced before, one is bulk and one may fail.
_EARLIER, _BULKY, _FAILING = 2, 2, 3
_SPANS = {"range": range(1, 5), "open range": range(1, 6), "full": range(6), "next": range(6)}
# The project whose commits are on a branch other than the default.
_ON_A_BRANCH = "App-2"
_UPDATE, _DRY, _LENIENT = {"update_watermark": True}, {"dry_run": True}, {"mode": "best_effort"}


@dataclass(frozen=True)
class _Run:
    kind: str
    options: Options
    was_synced: bool = True
    # Whether another repository has the first records too.
    has_neighbour: bool = False
    fails: bool = False


_RUNS = [
    _Run("next", {"batch_size": 2}, was_synced=False, has_neighbour=True),
    _Run("next", {"batch_size": 3, "overlap": 2}, has_neighbour=True),
    _Run("next", {"mode": "strict", "overlap": 1}, fails=True),
    _Run("next", {}, was_synced=False, fails=True),
    _Run("next", _LENIENT | {"batch_size": 4, "overlap": 2}, has_neighbour=True, fails=True),
    _Run("next", _LENIENT | {"batch_size": 5}, was_synced=False, fails=True),
    _Run("next", _LENIENT | {"batch_size": 2}, was_synced=False),
    _Run("next", {"mode": "strict", "batch_size": 1}),
    _Run("range", {"overlap": 1}, was_synced=False),
    _Run("range", _UPDATE | _LENIENT | {"batch_size": 2}, has_neighbour=True),
    _Run("range", _UPDATE | _DRY | {"batch_size": 2}, was_synced=False, has_neighbour=True),
    _Run("range", _LENIENT, fails=True),
    _Run("open range", {"force": True}),
    _Run("open range", _UPDATE | {"mode": "strict"}, was_synced=False),
    _Run("open range", _UPDATE, fails=True),
    _Run("open range", _DRY | _LENIENT),
    _Run("full", {"batch_size": 2}, has_neighbour=True),
    _Run("full", _LENIENT | _UPDATE, was_synced=False, fails=True),
    _Run("full", _UPDATE),
    _Run("full", _UPDATE | _DRY),
]


class Svn:
    op, table, column = "ledger.sync_svn_revisions", "scm.svn_revisions", "rev_num"
    cursor, field, range_type = "svn", "last_rev", "revision"
    source_type, bounds, bulk_reason = "svn", ("start_rev", "end_rev"), "large_changeset:250"
    reply_keys = ("repo_id", "synced_count", "start_rev", "end_rev", "last_rev", "has_more", "bulk_count")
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
    cursor, field, range_type = "gitlab", "last_commit_ts", none_of("revision")
    reply_keys = (
        "repo_id",
        "synced_count",
        "diff_count",
        "last_commit_sha",
        "last_commit_ts",
        "has_more",
        "bulk_count",
    )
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
    for run in _RUNS:
        target.reset()
        name, neighbour = _ON_A_BRANCH if run.has_neighbour else "proj_a", None
        if run.has_neighbour:
            other = source.serve(target, "other", _EARLIER, [])
            neighbour = target.given(source.op, **other, fetch_diffs=False)["repo_id"]
        if run.was_synced:
            target.given(source.op, **source.serve(target, name, _EARLIER, []), fetch_diffs=True)
        address = source.serve(target, name, len(TIMES), [source.ids[_FAILING]] if run.fails else [])
        repository = _Repository(target, source, name, neighbour)
        (_sync_on if run.kind == "next" else _backfill)(
            repository, run, address | run.options | {"fetch_diffs": True}
        )


def _attempt(repository: _Repository, run: _Run, arguments: Options) -> Options | None:
    """The reply, or None for a strict run that rightly stopped."""
    target, watermark = repository.target, repository.watermark()
    reply = target.attempt(repository.source.op, **arguments)
    is_lenient = run.options.get("mode") == "best_effort"
    if run.fails and not is_lenient and not reply.ok:
        expect(repository.watermark(), watermark, clause=STRICT, about="the watermark after a failure")
        return None
    target.expect_code(reply, None, clause=BEST_EFFORT if run.fails else None)
    expect(reply.result, has(ok=True), clause=REPLIES)
    if is_lenient and "dry_run" not in run.options:
        mode = "best_effort" if run.kind == "next" else "backfill"
        expect(reply.result, has(mode=mode, error_count=len(reply.result["errors"])), clause=BEST_EFFORT)
    return dict(reply.result)


def _expect_no_failure_passed_over(run: _Run, errors: list[Any]) -> None:
    expect(
        run.fails and "best_effort" not in run.options.values(),
        False,
        clause=STRICT,
        about="whether it went on",
    )
    expect(bool(errors), run.fails, clause=BEST_EFFORT, about="whether a failure was listed")


def _sync_on(repository: _Repository, run: _Run, arguments: Options) -> None:
    source, errors = repository.source, []
    for turn in range(12):
        known = repository.changes()
        if not (reply := _attempt(repository, run, arguments)):
            return
        expect(reply, has(dict.fromkeys(source.reply_keys, ANYTHING)), clause=REPLIES)
        new = repository.changes().keys() - known.keys()
        expect(len(new), _at_most(run.options.get("batch_size", 100)), clause=BATCHES, about="new rows")
        if turn == 0 and "overlap" in run.options:
            again = reply["synced_count"] - len(new - {source.ids[_FAILING]} if run.fails else new)
            expect(again, run.options["overlap"], clause=OVERLAP, about="the records that were synced again")
        if source.ids[_BULKY] in new:
            expect(reply, has(bulk_count=1), clause=BULK)
        errors += reply.get("errors", [])
        if not reply["has_more"]:
            break
    expect(reply, has(has_more=False), clause=BATCHES)
    _expect_no_failure_passed_over(run, errors)
    expect(repository.watermark(), source.watermarks[-1], clause=WATERMARKS, about="the watermark")
    _expect_stored(repository, set(_SPANS[run.kind]), run.fails, ONCE)


def _at_most(limit: int) -> Any:
    return satisfying(f"at most {limit}", lambda count: count <= limit)


def _backfill(repository: _Repository, run: _Run, arguments: Options) -> None:
    source, span = repository.source, _SPANS[run.kind]
    start, end = (
        {name: source.positions[at]} for name, at in zip(source.bounds, (span[0], span[-1]), strict=True)
    )
    bounds: Options = {"range": start | end, "open range": start}.get(run.kind, {"full": True, "force": True})
    known, blobs, watermark = repository.changes(), repository.blobs(), repository.watermark()
    if not (reply := _attempt(repository, run, arguments | bounds | {"backfill": True})):
        return
    _expect_no_failure_passed_over(run, reply.get("errors", []))
    expect(
        reply, has(mode="backfill", total_in_range=len(span), range=has(type=source.range_type)), clause=RANGE
    )
    if run.kind == "range":
        expect(
            reply["range"],
            has(start=source.watermarks[span[0]], end=source.watermarks[span[-1]]),
            clause=RANGE,
        )
    if "dry_run" in run.options:
        after = [repository.changes(), repository.blobs(), repository.watermark()]
        expect(after, [known, blobs, watermark], clause=DRY_RUN, about="the rows, blobs and watermark")
        return
    clause, wanted = (
        (UPDATES, source.watermarks[span[-1]]) if "update_watermark" in run.options else (KEEPS, watermark)
    )
    # A backfill with a failure is not complete, so it may leave the watermark.
    expect(
        repository.watermark(),
        one_of(wanted, watermark) if run.fails else wanted,
        clause=clause,
        about="the watermark",
    )
    if run.fails:
        expect(reply, has(error_count=1, synced_count=len(span) - 1), clause=BEST_EFFORT)
    else:
        unchanged = sum(source.ids[at] in known for at in span)
        counts = {"synced_count": len(span), "upserted": len(span) - unchanged, "unchanged": unchanged}
        expect(reply, has(counts, backfill_completed=True), clause=RANGE)
    _expect_stored(repository, {*span, *range(len(known))}, run.fails, RANGE)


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
