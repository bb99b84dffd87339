import json
import subprocess
from pathlib import Path

import pytest

from reference_impl import Refusal
from reference_impl.ledger.scm.gitlab import GitLabClient
from tests.ledger.gitlab_server import HUNK, PROJECT, TOKEN, GitLab, at

COMMITS = "SELECT commit_sha FROM scm.git_commits ORDER BY 1"


def drain(ok, line):
    return next(runs for runs in range(1, 20) if not ok(line)["has_more"])


@pytest.mark.parametrize("header", ["x-next-page", "link"])
def test_small_batches_reach_every_commit_and_a_late_merge(ok, sql, gitlab, database, header):
    gitlab.largest_page, gitlab.next_page_header = 2, header
    main = [gitlab.commit(10 * number) for number in range(6)]
    assert drain(ok, "scm_sync_gitlab --batch-size 4") == 2
    old = gitlab.commit(5, parents=main[:1])
    merge = gitlab.commit(60, parents=[main[-1], old])
    drain(ok, "scm_sync_gitlab --batch-size 1")

    assert sql(COMMITS) == [(sha,) for sha in [*main, old, merge]]
    assert ok("artifact_cli verify --db-table scm.patch_blobs")["valid"] == 8


def test_a_sync_that_is_up_to_date_reads_one_page(ok, gitlab):
    gitlab.largest_page = 2
    for minute in range(9):
        gitlab.commit(minute)
    ok("scm_sync_gitlab --no-fetch-diffs")
    gitlab.commit(9)
    gitlab.requests.clear()
    assert ok("scm_sync_gitlab --fetch-diffs false")["synced_count"] == 1
    assert gitlab.requests == ["repository/commits"]


def test_a_backfill_sends_its_offsets_intact(ok, gitlab):
    for minute in range(4):
        gitlab.commit(minute)
    period = "--since 2025-01-01T08:01:00+08:00 --until 2025-01-01T08:02:00+08:00"
    assert ok(f"scm_sync_gitlab --backfill {period}")["synced_count"] == 2


def test_git_applies_the_assembled_patch(ok, tool, sql, gitlab, write, program):
    def file(old, new, diff="", **more):
        return {"old_path": old, "new_path": new, "a_mode": "100644", "b_mode": "100644", "diff": diff} | more

    gitlab.largest_page = 3
    files = [
        file("changed", "changed", HUNK),
        file(
            "added", "added", "@@ -0,0 +1 @@\n+好\n\\ No newline at end of file\n", new_file=True, a_mode="0"
        ),
        file("removed", "removed", "@@ -1 +0,0 @@\n-old\n", deleted_file=True, b_mode="0"),
        file("before", "after", renamed_file=True),
    ]
    gitlab.commit(0, files=files)
    gitlab.commit(1, files=[file("huge", "huge")])
    for name in ("changed", "removed", "before"):
        write(f"tree/{name}", "old\n")
    ok("scm_sync_gitlab")
    (uri, _), (_, meta) = sql("SELECT uri, meta_json FROM scm.patch_blobs ORDER BY blob_id")

    patch = tool("artifact_cli read --path", uri).out
    subprocess.run(
        [program("git"), "-c", "core.autocrlf=false", "apply"], input=patch, cwd="tree", check=True
    )

    tree = {path.name: path.read_text("utf-8") for path in Path("tree").iterdir()}
    assert tree == {"changed": "new\n", "added": "好", "after": "old\n"}
    assert '"omitted_files": ["huge"]' in meta


def test_a_diff_that_gitlab_cut_short_is_marked(tool, sql, gitlab):
    def file(name, diff, **more):
        return {"old_path": name, "new_path": name, "diff": diff} | more

    gitlab.commit(
        0, files=[file("a", "@@ -1,2 +1,2 @@\n--- a\n+++ b\n same\n"), file("empty", "", new_file=True)]
    )
    gitlab.commit(1, files=[file(name, HUNK) for name in "abc"])
    gitlab.commit(2, files=[file("huge", "", new_file=True, lines=9000), file("a", HUNK)])
    gitlab.most_files = 2
    done = tool("scm_sync_gitlab")

    metas = [json.loads(meta) for (meta,) in sql("SELECT meta_json FROM scm.patch_blobs ORDER BY blob_id")]
    assert [(each.get("omitted_files"), each.get("omitted_lines")) for each in metas] == [
        (None, None),
        (None, {"additions": 1, "deletions": 1}),
        (["huge"], {"additions": 9000, "deletions": 0}),
    ]
    assert (done.reply["incomplete_count"], done.err.count("left out")) == (2, 2)


def test_an_unknown_ref_is_not_an_empty_history(ok, tool, gitlab):
    gitlab.commit(0)
    period = "--backfill --since 2025-06-01 --until 2025-07-01 --update-watermark"
    for options in ("", period):
        assert tool(f"scm_sync_gitlab --ref-name mian {options}").failure == (11, "NOT_FOUND")
    assert not Path(".agentx/ledger.db").exists()
    assert ok(f"scm_sync_gitlab --ref-name main {period}")["total_in_range"] == 0


def test_text_that_no_database_holds_does_not_stop_a_sync(ok, sql, gitlab, database):
    gitlab.commit(0)
    gitlab.commits[0]["message"] = "a\0b\ud83d"
    ok("scm_sync_gitlab")
    assert sql("SELECT message FROM scm.git_commits") == [("a\ufffdb\ufffd",)]


def test_the_client_waits_as_long_as_it_is_told_and_then_gives_up(gitlab):
    answers = [(429, {"Retry-After": "2.5"}), (429, {}), None, *[(429, {"Retry-After": "1"})] * 20]
    gitlab.interfere = lambda path, query: answers.pop(0)
    waits = []
    client = GitLabClient(gitlab.url, "team/sub/app", TOKEN, 5, waits.append)

    assert (client.notes(1), waits) == ([], [2.5, 0.5])
    with pytest.raises(Refusal, match="429"):
        client.notes(1)
    client.close()


def test_an_edit_between_two_pages_hides_no_merge_request(ok, sql, gitlab):
    gitlab.largest_page = 2
    gitlab.merge_requests = [
        {"iid": iid, "state": "opened", "updated_at": at(iid // 2 * 2)} for iid in range(1, 8)
    ]

    def edit_the_first(path, query):
        if len(gitlab.requests) == 2:
            gitlab.merge_requests[0] |= {"state": "merged", "updated_at": at(99)}

    gitlab.interfere = edit_the_first
    ok("scm_sync_gitlab_mrs")
    assert sql("SELECT mr_id, state FROM scm.mrs ORDER BY 1") == [
        (f"1:{iid}", "merged" if iid == 1 else "opened") for iid in range(1, 8)
    ]


@pytest.mark.parametrize("state_events", [None, [{"id": 1, "state": "merged", "created_at": at(9)}]])
def test_notes_go_on_after_an_empty_page(ok, sql, gitlab, state_events):
    gitlab.largest_page, gitlab.state_events = 2, state_events
    gitlab.merge_requests = [{"iid": 42, "state": "merged", "updated_at": at(9)}]
    gitlab.notes = [{"id": n, "body": "Hi", "created_at": at(n), "hidden": n in (3, 4)} for n in range(1, 6)]
    ok("scm_sync_gitlab_mrs")
    assert ok("scm_sync_gitlab_review_events --mr-iid 42")["mr_id"] == "1:42"
    ids = [found for (found,) in sql("SELECT source_event_id FROM scm.review_events ORDER BY 1")]
    assert ids == ["1", "2", "5", *(["state:1"] if state_events else [])]


def test_the_token_follows_a_moved_project_but_not_to_another_server(ok, tool, gitlab):
    gitlab.commit(0)
    moved = (301, {"Location": f"{PROJECT}repository/commits"})
    gitlab.interfere = lambda path, query: "old" in path and moved
    assert ok("scm_sync_gitlab --project-id old --no-fetch-diffs")["synced_count"] == 1
    with GitLab() as other:
        gitlab.interfere = lambda path, query: (302, {"Location": f"{other.url}{PROJECT}{path}"})
        assert tool("scm_sync_gitlab").failure == (12, "FETCH_ERROR")
        assert other.requests == []


def test_a_token_is_in_no_reply_log_or_file(tool, gitlab):
    gitlab.diffs[gitlab.commit(0)] = None
    gitlab.commit(1)
    runs = [
        tool("scm_sync_gitlab -v --mode best_effort --error-log errors.json"),
        tool(f"scm_sync_gitlab -v --private-token {TOKEN}-wrong"),
        tool("scm_sync_gitlab -v --private-token", f"{TOKEN}\nx"),
        tool(f"scm_sync_gitlab -v --private-tokn {TOKEN}"),
        tool(
            f"scm_sync_gitlab -v --project-id gone --gitlab-url {gitlab.url.replace('//', f'//u:{TOKEN}@')}"
        ),
    ]
    written = [path.read_bytes() for path in Path().rglob("*.*") if path.is_file() and path.suffix != ".toml"]
    assert [run.status for run in runs] == [0, 12, 6, 6, 12]
    assert TOKEN not in f"{runs}{written}"


def test_what_the_syncs_store_passes_the_audit(ok, gitlab, driftgate):
    gitlab.diffs[gitlab.commit(0)] = None
    gitlab.commit(1)
    gitlab.merge_requests = [{"iid": 1, "state": "opened", "updated_at": at(1)}]
    gitlab.notes = [{"id": 1, "body": "Hi", "created_at": at(1)}]
    for line in ("gitlab --mode best_effort", "gitlab_mrs", "gitlab_review_events --mr-iid 1"):
        ok(f"scm_sync_{line}")
    assert driftgate("audit", ".agentx/ledger.db")["findings"] == []
    assert driftgate("migrate", ".agentx/ledger.db", "--apply")["findings"] == []


def test_an_external_blob_is_probed_without_the_token(tool, ok, sql, gitlab):
    ok("scm_sync_gitlab")
    blob = (
        "INSERT INTO scm.patch_blobs (source_type, source_id, sha256, uri) VALUES ('git', '1:abcd', '', :uri)"
    )
    sql(blob, uri=f"{gitlab.url}{PROJECT}repository/commits")
    assert tool("scm_materialize_patch_blob --blob-id 1").failure == (12, "URI_NOT_RESOLVABLE")
    gitlab.interfere = lambda path, query: (200, {})
    assert ok("scm_materialize_patch_blob --blob-id 1")["skipped"] == 1
