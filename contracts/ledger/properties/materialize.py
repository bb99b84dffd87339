"""Which blobs a run takes, and what becomes of each."""

from typing import Any

from driftgate.verify import Target, expect, has, holds, one_of

from ._scenes import (
    GITLAB,
    STORE_SET_UP,
    Options,
    address_of,
    backends_of,
    covering,
    expect_status,
    given,
    sha256_of,
    use_backend,
)

MATERIALIZE, ROWS, BLOBS = "ledger.materialize_patch_blob", "ledger.rows", "scm.patch_blobs"
STORES, GUARD = "ledger.materialize-stores-key", "ledger.materialize-checksum-guard"
ERRORS, RETRY, EVIDENCE = (
    "ledger.materialize-errors",
    "ledger.materialize-retry",
    "ledger.evidence-uri-stored",
)
USES = [MATERIALIZE, ROWS, "ledger.ensure_repo", "ledger.insert_row", "ledger.script_svn"]
GIT = ["ledger.script_gitlab", "ledger.sync_gitlab_commits", "ledger.artifact_delete"]


@holds(
    *(STORES, GUARD, ERRORS, RETRY, EVIDENCE, "ledger.error-codes"),
    uses=[*USES, "ledger.artifact_read", "ledger.artifact_write"],
    may_use=[*STORE_SET_UP, *GIT, "ledger.exit_status"],
)
def a_run_does_what_its_options_say(target: Target) -> None:
    scenes = covering(source_type=(None, "svn", "git"), retry_failed=(None, True), batch_size=(None, 2))
    for number, options in enumerate([*map(given, scenes), {"blob_id": "sound"}, {"blob_id": "waiting"}]):
        target.reset()
        use_backend(target, (backends_of(target) * 12)[number])
        # The contract leaves open whether a blob whose content is lost is taken without retry_failed.
        kinds = _svn_blobs(target, "retry_failed" in options)
        kinds |= _git_blobs(target, "retry_failed" in options) if target.offers(*GIT) else {}
        before = {row["blob_id"]: row for row in target.call(ROWS, table=BLOBS)}
        if "blob_id" in options:
            chosen = [next(blob_id for blob_id, kind in kinds.items() if kind == options["blob_id"])]
            options = {"blob_id": chosen[0], "retry_failed": True}
        else:
            chosen = [
                blob_id
                for blob_id, row in before.items()
                if options.get("source_type") in (None, row["source_type"])
                and ("retry_failed" in options or not row["uri"])
            ]
        _run(target, options, kinds, before, chosen)


def _run(
    target: Target, options: Options, kinds: dict[Any, str], before: dict[Any, Options], chosen: list[Any]
) -> None:
    clause = RETRY if "retry_failed" in options and "blob_id" not in options else STORES
    reply = target.attempt(MATERIALIZE, **options, verbose=True)
    expect_status(target, reply, {"CHECKSUM_MISMATCH": 12, "MATERIALIZE_ERROR": 12})
    after = {row["blob_id"]: row for row in target.call(ROWS, table=BLOBS)}
    expect(list(after), list(before), clause=GUARD, about="the blobs")
    done = [blob_id for blob_id in after if after[blob_id]["uri"] != before[blob_id]["uri"]]
    for blob_id, row in after.items():
        expect(row, has(sha256=before[blob_id]["sha256"]), clause=GUARD)
        if kinds[blob_id] == "changed":
            expect(
                row,
                has(given(before[blob_id], "uri", "size_bytes")),
                clause=GUARD,
                about="a changed source's blob",
            )
            expect(blob_id in done, False, clause=GUARD, about="whether a changed source's blob got a uri")
    expect(
        [each for each in done if each not in chosen or kinds[each] == "sound"],
        [],
        about="blobs not asked for",
    )
    taken = min(len(chosen), options.get("batch_size", 50))
    if taken == len(chosen):
        for blob_id in (each for each in chosen if kinds[each] == "waiting"):
            _expect_materialized(target, after[blob_id], clause)
    if not reply.ok:
        expect(
            "changed" in map(kinds.get, chosen),
            True,
            clause=ERRORS,
            about=f"whether anything explains {reply}",
        )
        return
    statuses = {"waiting": "materialized", "sound": "skipped", "changed": "failed"}
    details = {detail["blob_id"]: detail["status"] for detail in reply.result["details"]}
    expect(
        details,
        {blob_id: statuses[kinds[blob_id]] for blob_id in details if blob_id in chosen},
        clause=clause,
    )
    for detail in (each for each in reply.result["details"] if each["status"] == "materialized"):
        expect(detail, has(given(after[detail["blob_id"]], "uri", "sha256", "size_bytes")), clause=clause)
    counts = {status: list(details.values()).count(status) for status in statuses.values()}
    expect(reply.result, has(counts, ok=True, total=taken), clause=clause)


def _expect_materialized(target: Target, blob: Options, clause: str) -> None:
    repo_id, version = blob["source_id"].split(":")
    key = f"scm/{blob['source_type']}-project/{repo_id}/{blob['source_type']}/{version}/{blob['sha256']}.diff"
    expect(blob, has(uri=key), clause=clause)
    content = target.attempt("ledger.artifact_read", path=key)
    expect(content.result, has(given(blob, "sha256", "size_bytes")), clause=clause, about=key)
    evidence = f"memory://patch_blobs/{blob['source_type']}/{blob['source_id']}/{blob['sha256']}"
    expect(blob, has(meta_json=has(evidence_uri=evidence)), clause=EVIDENCE)


def _svn_blobs(target: Target, with_lost: bool) -> dict[Any, str]:
    """By id: waiting for content, sound, or of a changed source. Two repositories share a revision."""
    kinds = {}
    target.given("ledger.artifact_write", path="kept", content="kept")
    lost = [(4, "waiting", "scm/gone.diff"), (5, "changed", "file:///gone/r5.diff")] if with_lost else []
    by_repository: dict[str, list[tuple[int, str, str | None]]] = {
        "a": [(1, "changed", None), (12345, "waiting", None), (3, "sound", "artifact://kept"), *lost],
        "b": [(12345, "waiting", ""), (3, "sound", address_of(target, "kept", "physical"))],
    }
    for name, blobs in by_repository.items():
        diffs = {rev: "kept" if kind == "sound" else f"{name} {rev} é\r\n" for rev, kind, _ in blobs}
        repo_id = _serve(target, name, diffs)
        for rev, kind, uri in blobs:
            sha256 = sha256_of("another" if kind == "changed" else diffs[rev])
            kinds[_insert(target, "svn", f"{repo_id}:r{rev}", sha256, uri)] = kind
    return kinds


def _git_blobs(target: Target, with_lost: bool) -> dict[Any, str]:
    """The text of a commit's patch is the target's own, so only a sync can tell its hash."""
    diff = [{"old_path": "a", "new_path": "a", "diff": "@@ -1 +1 @@\n-a\n+好\n"}]
    commit = {"id": "0123456789" * 4, "committed_date": "2025-01-01T00:00:00Z", "diff": diff}
    target.given(GIT[0], project_id=GITLAB["project_id"], commits=[commit])
    target.given(GIT[1], **GITLAB, project_key="git-project")
    (synced,) = (row for row in target.call(ROWS, table=BLOBS) if row["source_type"] == "git")
    if with_lost:
        target.given(GIT[2], path=synced["uri"])
    changed = _insert(target, "git", synced["source_id"], sha256_of("another"), None)
    return {synced["blob_id"]: "waiting" if with_lost else "sound", changed: "changed"}


def _serve(target: Target, name: str, diffs: dict[int, str]) -> Any:
    url = f"https://svn.example.com/{name}"
    target.given("ledger.script_svn", url=url, revisions=[{"rev": rev, "diff": diffs[rev]} for rev in diffs])
    return target.given("ledger.ensure_repo", repo_type="svn", url=url, project_key="svn-project")["repo_id"]


def _insert(target: Target, source_type: str, source_id: str, sha256: str, uri: str | None) -> Any:
    row = {"source_type": source_type, "source_id": source_id, "sha256": sha256, "uri": uri}
    return target.given("ledger.insert_row", table=BLOBS, row=given(row))


@holds(STORES, uses=USES)
def a_batch_is_fifty_by_default(target: Target) -> None:
    repo_id = _serve(target, "a", dict.fromkeys(range(1, 52), ""))
    for rev in range(1, 52):
        _insert(target, "svn", f"{repo_id}:r{rev}", sha256_of(""), None)
    expect(target.call(MATERIALIZE), has(total=one_of(50, 51), materialized=50))
    expect(sum(bool(row["uri"]) for row in target.call(ROWS, table=BLOBS)), 50, about="blobs that have a uri")
