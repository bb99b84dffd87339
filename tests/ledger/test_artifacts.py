import errno
import hashlib
import json
import os
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from reference_impl import Refusal
from reference_impl.ledger import Ledger, load_settings, write_artifact
from reference_impl.ledger.artifacts.folder import FolderStore
from reference_impl.ledger.keys import is_altered_by_windows

ROOT = Path(".agentx/artifacts")
BYTES = bytes(range(256))
SHA256 = hashlib.sha256(BYTES).hexdigest()
OBJECT = '[artifacts]\nbackend = "object"\nobject_region = "us-east-1"\nobject_prefix = "engram/"\n'
SWEEP = "artifact_cli gc --orphan-days 0 --tmp-days 0 --delete"
MOVE = "artifact_cli migrate --source-backend local --target-backend file --target-root new"


@pytest.fixture(params=["local", "file", "object"])
def backend(request, write, tmp_path):
    if request.param == "file":
        write(
            ".agentx/config.toml", f'[artifacts]\nbackend = "file"\nroot = "{(tmp_path / "a b").as_uri()}"\n'
        )
    elif request.param == "object":
        request.getfixturevalue("s3")
        write(".agentx/config.toml", OBJECT)
    return request.param


@pytest.fixture
def refer(ok, sql):
    """Stores an artifact, and a row with this URI as another program would write it."""
    ok("logbook_cli create_item --item-type task --title First")

    def store_and_refer(key, uri):
        ok("artifact_cli write --stdin --path", key, stdin=BYTES)
        row = "INSERT INTO logbook.attachments (item_id, kind, uri, sha256) VALUES (1, 'log', :uri, :sha256)"
        sql(row, uri=str(uri), sha256=SHA256)

    return store_and_refer


def test_bytes_survive_files_and_streams(ok, tool, write, backend):
    assert ok("artifact_cli write --path a/b --file", write("in.bin", BYTES))["backend"] == backend
    assert tool("artifact_cli read --path a/b").out == BYTES
    assert tool("artifact_cli read --path a/b --output out/x --verify-sha256 00").failure == (
        12,
        "CHECKSUM_MISMATCH",
    )
    assert not Path("out/x").exists()
    assert ok(f"artifact_cli read --path a/b --output out/x --verify-sha256 {SHA256.upper()}")["output"]
    assert Path("out/x").read_bytes() == BYTES
    assert tool("artifact_cli write --path c --file nowhere").failure == (11, "NOT_FOUND")
    assert tool("artifact_cli delete --path c").failure == (11, "NOT_FOUND")


@pytest.mark.parametrize("has_hard_links", [True, False])
def test_one_of_many_writers_wins(monkeypatch, has_hard_links):
    def no_link(*_):
        raise OSError(errno.EPERM, "not on this file system")

    def attempt(content):
        try:
            return write_artifact(Ledger(), path="a", content=content) and content
        except Refusal as refusal:
            return refusal.code

    if not has_hard_links:
        monkeypatch.setattr(os, "link", no_link)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(attempt, [bytes([number]) * 100_000 for number in range(8)]))
    assert [each for each in results if each != "FILE_EXISTS"] == [(ROOT / "a").read_bytes()]
    assert list(ROOT.iterdir()) == [ROOT / "a"]


def test_a_large_file_is_streamed(ok, write):
    large = write("large.bin", bytes(40 * 2**20))
    tracemalloc.start()
    ok("artifact_cli write --path a --file", large)
    ok("artifact_cli read --path a --output copy.bin")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * 2**20


@pytest.mark.parametrize(
    ("number", "failure"), [(errno.EACCES, (13, "PERMISSION_DENIED")), (errno.ENOSPC, (12, "QUOTA_EXCEEDED"))]
)
def test_a_failed_write_keeps_the_old_content(ok, tool, monkeypatch, number, failure):
    def fail(_):
        raise OSError(number, os.strerror(number))

    ok("artifact_cli write --path a --content old")
    monkeypatch.setattr(os, "fsync", fail)
    assert tool("artifact_cli write --path a --content new --overwrite").failure == failure
    assert {path.name: path.read_bytes() for path in ROOT.iterdir()} == {"a": b"old"}


def test_nothing_outside_the_root_is_reached(ok, tool, refer, write):
    outside = write("outside/secret", "keep")
    refer("a", "a")
    (ROOT / "folder").symlink_to(outside.parent)
    (ROOT / "file").symlink_to(outside)
    for line in (
        "write --content x --path folder/new/a",
        "write --content x --overwrite --path file",
        f"write --content x --overwrite --path {outside}",
        "read --path file",
        "read --path folder/secret",
        f"read --uri {outside}",
        f"read --uri {ROOT.absolute().as_uri()}/folder/secret",
        f"read --uri {ROOT.absolute().as_uri()}/%2e%2e/ledger.db",
        "delete --path folder/secret",
        f"delete --force --uri {outside.as_uri()}",
        "verify --prefix folder/",
    ):
        assert tool(f"artifact_cli {line}").failure == (2, "PATH_TRAVERSAL"), line
    assert ok(SWEEP)["scanned"] == 1
    assert {path.name: path.read_bytes() for path in outside.parent.iterdir()} == {"secret": b"keep"}


def test_a_physical_uri_is_read_wherever_it_points(ok, tool, sql, refer, write, backend):
    uri = write("cache/补丁 1.diff", BYTES).as_uri()
    blob = (
        "INSERT INTO scm.patch_blobs (source_type, source_id, sha256, uri) VALUES ('svn', '1:r1', :h, :uri)"
    )
    sql(blob, h=SHA256, uri=uri)

    assert tool("artifact_cli read --uri", uri).out == BYTES
    assert tool(f"artifact_cli read --uri memory://patch_blobs/svn/1:r1/{SHA256}").out == BYTES
    assert ok("artifact_cli exists --uri", uri).items() >= {"size_bytes": 256, "backend": "file"}.items()
    assert ok("artifact_cli exists --uri", f"{uri}.gone")["exists"] is False
    assert tool("artifact_cli read --uri", f"{uri}.gone").failure == (11, "NOT_FOUND")


@pytest.mark.parametrize(
    ("folder", "legacy"),
    [("1/svn/r100", "scm/1/svn/r100.diff"), ("1/git/abc123", "scm/1/git/commits/abc123.diff")],
)
def test_reading_falls_back_on_the_legacy_path(ok, tool, refer, folder, legacy):
    refer(legacy, f"scm/proj_a/{folder}/{SHA256}.diff")
    read = f"artifact_cli read --path scm/proj_a/{folder}"

    assert ok(SWEEP)["orphans"]["count"] == 0
    assert tool(f"{read}/{SHA256}.diff").out == BYTES
    assert tool(f"{read}/{'0' * 64}.diff").failure == (12, "CHECKSUM_MISMATCH")
    assert tool(f"{read}/{SHA256}.diffstat").failure == (11, "NOT_FOUND")


def test_a_folder_is_no_name_for_an_artifact(tool, write):
    write(".agentx/config.toml", '[artifacts]\nallowed_prefixes = ["scm/", "attachments/"]\n')
    assert tool("artifact_cli write --content x --path scm").failure == (2, "PREFIX_NOT_ALLOWED")
    assert tool("artifact_cli write --content x --path attachments/1/").failure == (6, "VALIDATION_ERROR")


def test_gc_knows_every_way_to_name_a_file(database, ok, refer):
    root = ROOT.absolute()
    forms = {
        "好 1": (root / "好 1").as_uri(),
        "100%41": f"file://{root}/100%41",
        "absolute": root / "absolute",
        "localhost": f"file://localhost{root}/localhost",
        "un/tidy": "./un//tidy",
        "back/slash": "back\\slash",
        "project": ROOT / "project",
        "served": "https://files.example.com/store/served?download=1",
        "target": "link",
        "moved": "file:///former/root/moved",
        "mounted": "Z:\\artifacts\\mounted",
        "versioned": "s3://former/engram/versioned?versionId=1",
        "anchored": "anchored#L10",
    }
    for key, uri in {**forms, "orphan": "file:///elsewhere/no-orphan"}.items():
        refer(key, uri)
    (root / "link").symlink_to(root / "target")
    assert ok(SWEEP)["orphans"]["paths"] == ["orphan"]
    assert [key for key in [*forms, "orphan"] if not (root / key).exists()] == ["orphan"]


@pytest.mark.parametrize("damage", ["missing", "made anew", "another ledger's", "garbled", "table dropped"])
def test_gc_deletes_no_orphan_without_its_database(ok, tool, sql, refer, damage):
    refer("a", "a")
    ok("artifact_cli write --content x --path tmp/b")
    if damage == "garbled":
        Path(".agentx/ledger.db").write_bytes(b"not a database" * 100)
    elif damage == "table dropped":
        sql("DROP TABLE logbook.attachments")
    elif damage == "another ledger's":
        sql("UPDATE logbook.attachments SET uri = 'elsewhere'")
    else:
        Path(".agentx/ledger.db").unlink()
        if damage == "made anew":
            ok("logbook_cli create_item --item-type task --title First")
    done = tool(SWEEP)

    assert done.failure == (3, "DATABASE_ERROR")
    assert (done.reply["orphans"]["deleted"], done.reply["tmp_files"]["paths"]) == (False, ["tmp/b"])
    assert ((ROOT / "a").exists(), (ROOT / "tmp/b").exists()) == (True, False)


def test_upkeep_spares_a_database_inside_the_store(ok):
    inside = f"--database {ROOT}/ledger.db"
    ok(f"logbook_cli create_item --item-type task --title First {inside}")
    assert ok(f"{SWEEP} {inside}")["orphans"]["count"] == 0
    assert ok(f"{MOVE} --update-db --delete-source {inside}")["total"] == 0


@pytest.mark.parametrize("root", [".", ".agentx"])
def test_upkeep_spares_the_project(tool, refer, write, tmp_path_factory, root):
    config = write(".agentx/config.toml", f'[artifacts]\nroot = "{root}"\n')
    move = f"{MOVE} --update-db --delete-source --target-root {tmp_path_factory.mktemp('new')}"
    assert [tool(line).failure for line in (SWEEP, move)] == [(6, "CONFIG_ERROR")] * 2
    assert config.exists()


def test_a_file_of_the_project_can_be_attached_and_verified(ok, refer, write):
    write("logs/a.log", BYTES)
    assert ok("logbook_cli attach --item-id 1 --kind log --uri logs/a.log")["sha256"] == SHA256
    assert ok("artifact_cli verify --db-table logbook.attachments")["valid"] == 1


def test_a_malformed_row_is_missing_and_stops_no_batch(ok, tool, sql, refer):
    refer("a", "../a")
    blob = "INSERT INTO scm.patch_blobs (source_type, source_id, sha256, uri) VALUES ('hg', :uri, '', :uri)"
    for uri in ("", "../a", "s3://", "gopher://a"):
        sql(blob, uri=uri)
    assert ok("artifact_cli verify --db-table logbook.attachments")["missing"] == 1
    assert ok("artifact_cli verify --db-table scm.patch_blobs --fix-missing")["missing"] == 4
    assert tool("scm_materialize_patch_blob --retry-failed").reply["failed"] == 4
    assert ok("artifact_cli gc")["scanned"] == 1


def test_a_store_moves_to_s3(database, ok, tool, sql, refer, s3, write):
    refer("scm/a", (ROOT / "scm/a").absolute().as_uri())
    write("object.toml", OBJECT)
    source = f"--source-backend file --source-uri {ROOT.absolute().as_uri()}"
    line = f"artifact_cli migrate --config object.toml {source}"

    assert ok(f"{line} --target-backend object --dry-run")["migrated"] == 1
    assert s3.list_objects_v2(Bucket=s3.bucket)["KeyCount"] == 0
    reply = ok(f"{line} --target-backend object --update-db --verify --delete-source")

    assert (reply["migrated"], reply["db_updated"], reply["source_deleted"]) == (1, 1, 1)
    assert s3.get_object(Bucket=s3.bucket, Key="engram/scm/a")["Body"].read() == BYTES
    assert sql("SELECT uri FROM logbook.attachments") == [("scm/a",)]
    assert tool(f"artifact_cli read --uri s3://{s3.bucket}/engram/scm/a").out == BYTES


@pytest.mark.parametrize("trouble", ["rotten source", "bad copy", "failed update"])
def test_a_migration_in_trouble_keeps_the_source(tool, sql, refer, monkeypatch, trouble):
    uri = (ROOT / "a").absolute().as_uri()
    refer("a", uri)
    if trouble == "rotten source":
        (ROOT / "a").write_bytes(b"rot")
    elif trouble == "bad copy":
        put = FolderStore.put
        monkeypatch.setattr(
            FolderStore,
            "put",
            lambda store, key, *rest: put(store, key, *rest) or Path("new", key).write_bytes(b"rot"),
        )
    else:
        sql("CREATE TRIGGER refuse BEFORE UPDATE ON logbook.attachments BEGIN SELECT RAISE(ABORT, 'no'); END")
    assert tool(f"{MOVE} --update-db --delete-source --no-verify").failure in [
        (12, "CHECKSUM_MISMATCH"),
        (3, "DATABASE_ERROR"),
    ]
    assert (ROOT / "a").exists()
    assert sql("SELECT uri FROM logbook.attachments") == [(uri,)]


def test_without_update_db_only_what_needs_no_update_is_deleted(ok, refer):
    forms = {"bare": "bare", "explicit": "artifact://explicit", "project": ROOT / "project"}
    for key, uri in {**forms, "physical": (ROOT / "physical").absolute().as_uri()}.items():
        refer(key, uri)

    assert ok(f"{MOVE} --no-dry-run --delete-source")["source_deleted"] == 2
    assert sorted(path.name for path in ROOT.iterdir()) == ["physical", "project"]
    assert ok(f"{MOVE} --update-db --delete-source")["source_deleted"] == 2
    Path("new").replace(ROOT)
    assert ok("artifact_cli verify --db-table logbook.attachments")["valid"] == 4


def test_a_move_with_the_wrong_database_can_be_made_good(ok, tool, sql, refer):
    refer("a", (ROOT / "a").absolute().as_uri())
    wrong = tool(f"{MOVE} --update-db --delete-source --database typo.db")

    assert ("missing or empty" in wrong.err, Path("typo.db").exists()) == (True, False)
    assert ok(f"{MOVE} --update-db")["db_updated"] == 1
    assert sql("SELECT uri FROM logbook.attachments") == [("a",)]


def test_a_folder_with_two_names_is_not_moved_onto_itself(tool, refer, monkeypatch):
    refer("a", "a")
    Path("new").symlink_to(ROOT)
    # A link that cannot be seen through stands in for a second mount.
    monkeypatch.setattr(os.path, "realpath", os.path.abspath)
    assert tool(f"{MOVE} --update-db --delete-source").failure == (6, "VALIDATION_ERROR")
    assert list(ROOT.iterdir()) == [ROOT / "a"]


def test_an_object_root_is_obeyed_or_refused(ok, tool, refer, s3):
    refer("a", "a")
    line = "artifact_cli migrate --source-backend local --target-backend object --update-db --target-uri"

    assert tool(line, "folder").failure == (6, "CONFIG_ERROR")
    ok(line, f"s3://{s3.bucket}/other")
    assert [each["Key"] for each in s3.list_objects_v2(Bucket=s3.bucket)["Contents"]] == ["other/a"]


def test_s3_takes_any_metadata(ok, tool, s3, write):
    write(".agentx/config.toml", OBJECT)
    rich = {"标题": {"a": [1]}}
    for key, meta in {"flat": {"kind": "log"}, "rich": rich}.items():
        ok(f"artifact_cli write --content x --path {key} --meta-json", json.dumps(meta))
    large = tool("artifact_cli write --content x --path large --meta-json", json.dumps({"a": "b" * 3000}))

    flat, nested = (
        s3.head_object(Bucket=s3.bucket, Key=f"engram/{key}")["Metadata"] for key in ("flat", "rich")
    )
    assert (flat, json.loads(nested["meta-json"])) == ({"kind": "log"}, rich)
    assert (large.status, "left out" in large.err) == (0, True)


def test_s3_listings_are_paged_and_keep_to_their_prefix(ok, s3, write, monkeypatch):
    write(".agentx/config.toml", OBJECT.replace("engram/", "engram"))
    monkeypatch.setenv("MOTO_S3_DEFAULT_MAX_KEYS", "2")
    for key in (
        "engram/scm/1/a",
        "engram/scm/1/b",
        "engram/scm/1/c",
        "engram/scm/10/a",
        "engram/d/",
        "engram2/a",
    ):
        s3.put_object(Bucket=s3.bucket, Key=key, Body=b"")
    ok("logbook_cli create_item --item-type task --title First")
    ok("logbook_cli attach --item-id 1 --kind log --uri scm/1/a")

    assert ok("artifact_cli verify --prefix scm/1")["total"] == 3
    assert ok(SWEEP)["orphans"]["count"] == 3
    monkeypatch.delenv("MOTO_S3_DEFAULT_MAX_KEYS")
    assert [each["Key"] for each in s3.list_objects_v2(Bucket=s3.bucket)["Contents"]] == [
        "engram/d/",
        "engram/scm/1/a",
        "engram2/a",
    ]


def test_a_wrong_bucket_is_not_a_missing_key(ok, tool, sql, refer, s3, write, monkeypatch):
    refer("a", "s3://retired/a")
    write(".agentx/config.toml", OBJECT)
    assert ok("artifact_cli verify --db-table logbook.attachments")["missing"] == 1
    monkeypatch.setenv("ENGRAM_S3_BUCKET", "mistyped")
    for line in ("exists --path a", "delete --force --path a", "read --path a", "verify --paths a"):
        assert tool(f"artifact_cli {line}").failure == (12, "STORAGE_ERROR"), line


@pytest.mark.parametrize(("winner", "code"), [(b"ours", None), (b"a rival's", "FILE_EXISTS")])
def test_a_create_that_is_refused_for_its_own_first_try_succeeds(s3, write, winner, code):
    def arrive_first(**_):
        s3.put_object(Bucket=s3.bucket, Key="engram/a", Body=winner)

    def attempt():
        try:
            assert write_artifact(ledger, path="a", content=b"ours")["created"]
        except Refusal as refusal:
            return refusal.code
        return None

    ledger = Ledger(load_settings(write("object.toml", OBJECT)))
    ledger.store._client.meta.events.register("before-send.s3.PutObject", arrive_first)
    assert (attempt(), attempt()) == (code, "FILE_EXISTS")


def test_s3_credentials_come_only_from_their_own_variables(tool, s3, write, monkeypatch):
    write(".agentx/config.toml", OBJECT)
    for name in ("ACCESS_KEY", "SECRET_KEY"):
        monkeypatch.delenv(f"ENGRAM_S3_{name}")
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "dummy-ambient")
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "dummy-ambient")
    assert tool("artifact_cli exists --path a").failure == (6, "CONFIG_ERROR")
    write(".agentx/config.toml", f'{OBJECT}object_secret_key = "hunter2"\n')
    done = tool("artifact_cli exists --path a")
    assert (b"must not hold" in done.out, b"hunter2" in done.out) == (True, False)


def test_names_that_windows_would_alter_are_known():
    altered = ["a/dot.", "a /b", "a/b:c", "nul", "logs/CON.txt"]
    assert [key for key in [*altered, "a.b/.c", "console.log"] if is_altered_by_windows(key)] == altered


@pytest.mark.parametrize(
    ("answers", "code"),
    [
        ([(409, "ConditionalRequestConflict"), (412, "PreconditionFailed")], "FILE_EXISTS"),
        ([(403, "AccessDenied")], "PERMISSION_DENIED"),
        ([(404, "NoSuchBucket")], "STORAGE_ERROR"),
    ],
)
def test_s3_errors_get_their_codes(s3, write, answers, code):
    from botocore.stub import Stubber

    ledger = Ledger(load_settings(write("object.toml", OBJECT)))
    with Stubber(ledger.store._client) as stubber, pytest.raises(Refusal) as refusal:
        for status, name in answers:
            stubber.add_client_error("put_object", name, http_status_code=status)
        write_artifact(ledger, path="a", content=b"")
    assert refusal.value.code == code
