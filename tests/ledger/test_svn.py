import hashlib
import json
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest

REVISIONS = "SELECT rev_num FROM scm.svn_revisions ORDER BY 1"
BLOB = "INSERT INTO scm.patch_blobs (source_type, source_id, sha256) VALUES ('svn', :id, :sha256)"


def test_batches_follow_the_log_to_its_end(ok, sql, svn, database, write):
    assert ok("scm_sync_svn")["synced_count"] == 0
    for number in range(3):
        svn.commit({"文件.txt": f"{number}\n"}, f"提交 <{number}>\nmore")
    write(".agentx/user.config.toml", '[[users]]\nuser_id = "u1"\naccounts.svn = "ann"\n')
    ok("identity_sync")

    replies = [ok("scm_sync_svn --mode strict --batch-size 2") for _ in range(3)]

    assert [(each["synced_count"], each["has_more"]) for each in replies] == [
        (2, True),
        (1, False),
        (0, False),
    ]
    found = sql("SELECT rev_num, author_user_id, message FROM scm.svn_revisions ORDER BY 1")
    assert found == [(number + 1, "u1", f"提交 <{number}>\nmore") for number in range(3)]


def test_a_sub_path_with_an_at_sign_has_gaps_and_a_late_start(ok, sql, svn):
    for files in ({"a": "1"}, {"b@2x": None}, {"a": "2"}, {"b@2x/c": "1"}, {"a": "3"}):
        svn.commit(files)
    sync = f"scm_sync_svn --svn-url {svn.url}/b@2x --fetch-diffs"

    assert ok(f"{sync} --backfill --start-rev 1 --end-rev 1")["total_in_range"] == 0
    assert [ok(f"{sync} --batch-size 1")["last_rev"] for _ in range(3)] == [2, 4, 5]
    assert ok(f"{sync} --overlap 2")["synced_count"] == 2
    assert ok(f"{sync} --backfill --start-rev 3 --end-rev 99")["range"]["end"] == 5
    assert sql(REVISIONS) == [(2,), (4,)]


def test_a_branch_has_the_history_of_what_it_was_copied_from(ok, sql, svn):
    for files in ({"trunk": None}, {"trunk/a": "2"}, {"trunk/a": "3"}, {"trunk/a": "4"}, {"b": "5"}):
        svn.commit(files)
    svn.change("cp", "3", "trunk", "branch")
    svn.commit({"branch/a": "7"})
    sync = f"scm_sync_svn --svn-url {svn.url}/branch --fetch-diffs --batch-size 2"

    assert ok(f"{sync} --backfill --start-rev 1 --end-rev 5 --update-watermark")["synced_count"] == 3
    assert sql(REVISIONS) == [(1,), (2,), (3,)]
    assert ok(f"{sync} --overlap 2").items() >= {"start_rev": 2, "synced_count": 4, "last_rev": 7}.items()
    assert sql(REVISIONS) == [(1,), (2,), (3,), (6,), (7,)]


def test_a_revision_may_lack_author_date_and_message(ok, sql, svn):
    svn.commit({"a": "1"})
    for name in ("author", "date", "log"):
        svn.admin("delrevprop", "-r", "1", f"svn:{name}")
    ok("scm_sync_svn")
    assert sql("SELECT rev_num, author_raw, ts, message FROM scm.svn_revisions") == [(1, None, None, None)]


def test_a_bulk_revision_is_stored_as_its_diffstat(ok, tool, sql, svn):
    svn.commit({f"f{number}": "-- a\n++ b\n" for number in range(101)})
    assert ok("scm_sync_svn --fetch-diffs")["bulk_count"] == 1
    ((uri,),) = sql("SELECT uri FROM scm.patch_blobs")
    summary = tool("artifact_cli read --path", uri).out
    assert uri.endswith(".diffstat")
    assert summary.startswith(b"f0 | +2 -0\n")
    assert summary.endswith(b"\n101 files changed, 202 insertions(+), 0 deletions(-)\n")


def test_a_row_that_the_database_refuses_is_retried(ok, tool, sql, svn):
    ok("scm_sync_svn")
    for number in range(3):
        svn.commit({"a": str(number)})
    refusal = "WHEN new.rev_num = 2 BEGIN SELECT RAISE(ABORT, 'no'); END"
    sql(f"CREATE TRIGGER refuse BEFORE INSERT ON scm.svn_revisions {refusal}")

    assert tool("scm_sync_svn").failure == (3, "DATABASE_ERROR")
    reply = ok("scm_sync_svn --mode best_effort --error-log logs/errors.json")
    assert (reply["start_rev"], reply["last_rev"]) == (1, 3)
    assert [error["rev"] for error in json.loads(Path("logs/errors.json").read_bytes())] == [2]
    sql("DROP TRIGGER refuse")
    ok("scm_sync_svn")
    assert sql(REVISIONS) == [(1,), (2,), (3,)]


def test_a_wrong_url_or_cursor_stops_the_sync(ok, tool, sql, svn):
    assert tool(f"scm_sync_svn --svn-url {svn.url}-typo").failure == (12, "FETCH_ERROR")
    assert not Path(".agentx/ledger.db").exists()
    ok("scm_sync_svn")
    ok('logbook_cli set_kv --namespace scm.sync --key svn_cursor:1 --value {"last_rev":"2"}')
    assert tool("scm_sync_svn").failure == (6, "VALIDATION_ERROR")


def test_materializing_stores_what_svn_diff_prints(ok, tool, sql, svn, database):
    svn.commit({"文件.txt": "one\r\n"})
    ok("scm_sync_svn")
    sha256 = hashlib.sha256(svn.diff(1)).hexdigest()
    sql(BLOB, id="1:r1", sha256="0" * 64)
    sql(BLOB, id="1:1", sha256=sha256)

    assert tool("scm_materialize_patch_blob --batch-size 1").failure == (12, "CHECKSUM_MISMATCH")
    assert ok("scm_materialize_patch_blob --source-type svn --batch-size 1 --json")["materialized"] == 1

    assert sql("SELECT uri FROM scm.patch_blobs ORDER BY blob_id") == [
        (None,),
        (f"scm/proj_a/1/svn/r1/{sha256}.diff",),
    ]
    assert tool(f"artifact_cli read --uri memory://patch_blobs/1/r1/{sha256}").out == svn.diff(1)
    assert tool("scm_materialize_patch_blob --blob-id 9").failure == (11, "NOT_FOUND")


def test_a_moved_folder_has_the_same_patch_each_time(ok, sql, svn):
    svn.commit({"z": None, "z/a": None, "z/a/b": "1"} | {f"z/a.{number}": "1" for number in range(12)})
    svn.change("mv", "z", "moved")
    ok("scm_sync_svn --fetch-diffs")
    ok("scm_sync_svn --fetch-diffs --overlap 2")
    shutil.rmtree(".agentx/artifacts")

    first, _ = sql("SELECT sha256 FROM scm.patch_blobs ORDER BY blob_id")
    assert first == (hashlib.sha256(svn.diff(1)).hexdigest(),)
    assert ok("scm_materialize_patch_blob --retry-failed")["materialized"] == 2


def test_a_hash_of_the_order_that_svn_prints_is_accepted(ok, sql, svn):
    svn.commit({"z": "1"})
    svn.change("mv", "z", "a")
    ok("scm_sync_svn")
    sql(BLOB, id="1:r2", sha256=hashlib.sha256(svn.diff(2)).hexdigest())
    assert ok("scm_materialize_patch_blob")["materialized"] == 1


@pytest.fixture
def guarded_address(svn, program):
    """The repository behind svnserve, which wants ann's password."""
    conf = svn.folder / "conf"
    (conf / "svnserve.conf").write_text("[general]\nanon-access = none\npassword-db = passwd\n", "utf-8")
    (conf / "passwd").write_text("[users]\nann = hunter2\n", "utf-8")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = [
        "-d",
        "--foreground",
        "--listen-host",
        "127.0.0.1",
        "--listen-port",
        str(port),
        "-r",
        svn.folder,
    ]
    with subprocess.Popen([program("svnserve"), *options]) as server:
        for _ in range(500):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.02)
        yield f"127.0.0.1:{port}"
        server.terminate()


def test_a_password_is_in_no_argument_reply_or_row(tool, svn, guarded_address, monkeypatch):
    svn.commit({"a": "1"})
    commands, run = [], subprocess.run
    monkeypatch.setattr(
        subprocess, "run", lambda command, **kw: commands.append(command) or run(command, **kw)
    )

    right = tool(f"scm_sync_svn -v --fetch-diffs --svn-url svn://ann:hunter2@{guarded_address}")
    monkeypatch.setenv("SVN_USERNAME", "ann")
    monkeypatch.setenv("SVN_PASSWORD", "hunter2-wrong")
    wrong = tool(f"scm_sync_svn -v --svn-url svn://{guarded_address}")

    assert (right.reply["synced_count"], wrong.failure) == (1, (12, "FETCH_ERROR"))
    assert commands
    assert "hunter2" not in f"{commands}{right}{wrong}{Path('.agentx/ledger.db').read_bytes()}"
