import pytest

from tests.stored.exports import breaches
from tests.stored.legacy import LEDGER, SHA, TIME

EVIDENCE = "memory://patch_blobs"
OWN = f"{EVIDENCE}/svn/1:r100/{SHA}"
PATH = f"scm/proj/1/svn/r100/{SHA}.diff"


def row(**fields):
    return {"created_at": TIME, "created_by": "ann", "source": "tool"} | fields


def blob(**fields):
    key = {"blob_id": 1, "source_type": "svn", "source_id": "1:r100", "sha256": SHA}
    return row(**key, uri=PATH, meta_json={"evidence_uri": OWN}) | fields


def attachment(uri):
    return row(attachment_id=1, item_id=1, uri=uri, sha256=SHA)


def test_the_legacy_layout(db):
    db.run(LEDGER)
    events = db.rows("events", "event_id")
    db.migrate()
    assert db.query("SELECT rev_id, rev_num FROM svn_revisions ORDER BY 1") == [(0, 0), (100, 100)]
    assert db.query("SELECT commit_id, commit_sha FROM git_commits") == [("abc123def", "abc123def")]
    assert db.query("SELECT source_id, uri, meta_json ->> 'evidence_uri' FROM patch_blobs") == [
        ("1:100", "scm/1/svn/r100.diff", OWN)
    ]
    assert db.rows("events", "event_id") == events


def test_only_a_clear_revision_is_filled_in(export):
    old = [{"rev_id": "r7"}, {"rev_id": "HEAD"}, {"rev_id": 8}, {"rev_num": 8}, {"rev_id": 1, "rev_num": 2}]
    store = export([row(id=at, repo_id=1, **fields) for at, fields in enumerate(old)])
    assert [each.get("rev_num") for each in store.migrated()] == [7, None, None, 8, 2]
    assert breaches(store.report) == [*[("rev-num", "rev_num")] * 3, ("idempotency-keys", "repo_id+rev_num")]


def test_a_row_number_is_no_sha(export):
    old = [row(repo_id=1, commit_id=12345), row(repo_id=1, commit_id="abc123", commit_sha="abc123def")]
    store = export(old)
    assert (store.migrated(), breaches(store.report)) == (old, [("commit-sha", "commit_sha")])


@pytest.mark.parametrize("old", [f"1/r100/{SHA}", f"1/100/{SHA}", f"svn/1:100/{SHA.upper()}"])
def test_an_older_evidence_uri_becomes_canonical(export, old):
    cited = f"{EVIDENCE}/{old}"
    store = export(
        {
            "patch_blobs": [blob(meta_json={"by": "x", "evidence_uri": cited})],
            "attachments": [attachment(cited)],
        }
    )
    assert store.migrated() == {
        "patch_blobs": [blob(meta_json={"by": "x", "evidence_uri": OWN})],
        "attachments": [attachment(OWN)],
    }


def test_a_uri_that_spells_its_own_row_stays(export):
    cited = f"{EVIDENCE}/svn/1:100/{SHA}"
    old = {
        "patch_blobs": [blob(source_id="1:100", meta_json={"evidence_uri": cited})],
        "attachments": [attachment(cited)],
    }
    store = export(old)
    assert (store.breaches(), store.migrated()) == ([], old)


def test_a_sha_of_digits_is_not_taken_for_a_revision(export):
    data = {"repos": [row(repo_id=2, repo_type="git", url="u")]}
    store = export({"scm": data, "attachments": [attachment(f"{EVIDENCE}/2/1234567/{SHA}")]})
    assert store.migrated()["attachments"] == [attachment(f"{EVIDENCE}/git/2:1234567/{SHA}")]


@pytest.mark.parametrize("cited", [f"{EVIDENCE}/svn/1:r101/{SHA}", f"{EVIDENCE}/svn/1:r100", 7])
def test_a_citation_of_something_else_is_left(export, cited):
    store = export(old := [blob(meta_json={"evidence_uri": cited})])
    assert (store.migrated(), breaches(store.report)) == (
        old,
        [("evidence-uri-stored", "meta_json.evidence_uri")],
    )


@pytest.mark.parametrize(
    ("uri", "root", "key"),
    [
        (f"s3://bucket/scm/engram/{PATH}", None, PATH),
        ("C:\\data\\scm\\2\\git\\commits\\abc123.diff", None, "scm/2/git/commits/abc123.diff"),
        ("file:///home/ann/.agentx/artifacts/a%20b.txt", None, "a b.txt"),
        ("file:///var/cache/r100.diff", None, None),
        ("file:///a/.agentx/artifacts/../b", None, None),
        ("file:///var/cache/r100.diff", "/var/cache/", "r100.diff"),
        ("file:///c:/Store/a.diff", "C:\\Store", "a.diff"),
        ("s3://bucket/engram/a%20b", "s3://bucket/engram", "a%20b"),
        ("s3://bucket/engram-old/a.diff", "s3://bucket/engram", None),
        (f"file:///elsewhere/{PATH}", "/var/cache", None),
    ],
)
def test_a_physical_uri_becomes_a_key_where_that_is_known(export, uri, root, key):
    store = export([blob(uri=uri)])
    assert store.breaches() == [("artifact-keys", "uri")]
    assert store.migrated(*(["--option", f"artifact-root={root}"] if root else [])) == [blob(uri=key or uri)]
    assert (store.report.status, len(store.report.findings)) == (0, 0 if key else 1)


def test_a_root_must_be_a_folder_or_a_bucket(export, gate):
    run = gate("migrate", export([blob()]).path, "--option", "artifact-root=https://example.com")
    assert (run.status, "names no folder or bucket" in run.err) == (2, True)


@pytest.mark.parametrize(
    "uri", [f"artifact://{PATH}", f"https://example.com/{PATH}", "a..b/c", OWN, "", None]
)
def test_these_uris_are_fine(export, uri):
    store = export([blob(uri=uri)])
    assert (store.breaches(), store.migrated()) == ([], [blob(uri=uri)])


@pytest.mark.parametrize(
    "uri", ["a/../b", "a\\b", "artifact:///a", "ftp://a/b", "s3://a", f"{EVIDENCE}/a", ""]
)
def test_these_uris_are_malformed(export, uri):
    assert export([attachment(uri)]).breaches() == [("uri-well-formed", "uri")]


def test_a_secret_is_reported_and_never_shown(export):
    repos = [row(repo_id=at, repo_type="git", url="https://hunter2@example.com/a") for at in (1, 2)]
    store = export({"repos": repos, "patch_blobs": [blob(uri=f"s3://ann:hunter2@bucket/{PATH}")]})
    for run in (store.run("audit"), store.run("migrate")):
        assert run.json["summary"]["by_clause"] == {"ledger.idempotency-keys": 1, "ledger.no-secrets": 3}
        assert "hunter2" not in run.out


@pytest.mark.parametrize(
    ("namespace", "key", "value", "found"),
    [
        ("scm.sync", "svn_cursor:1", {"last_rev": 0, "run_id": "sync-20240115-001"}, []),
        ("scm.sync", "svn_cursor:1", {"version": 2, "watermark": {"last_rev": 4}, "stats": {}}, []),
        (
            "scm.sync",
            "svn_cursor:1",
            {"watermark": {"last_rev": -1}},
            [("watermarks", "value_json.watermark.last_rev")],
        ),
        ("scm.failed", "svn_cursor:1", [3], []),
        ("scm", "svn_cursor:1", {"last_rev": 3}, [("cursor-keys", "namespace")]),
        ("scm.sync", "git_cursor:1", {}, [("cursor-keys", "key")]),
        ("scm.sync", "svn_cursor:1", 3, [("watermarks", "value_json")]),
        ("scm.sync", "svn_cursor:1", {"last_rev": True}, [("watermarks", "value_json.last_rev")]),
        ("scm.sync", "gitlab_cursor:1", {"last_rev": 3}, [("watermarks", "value_json.last_commit_ts")]),
        (
            "scm.sync",
            "gitlab_mr_cursor:1",
            {"last_updated_at": "2024-01-15T12:30:00"},
            [("watermarks", "value_json.last_updated_at")],
        ),
    ],
)
def test_cursors(export, namespace, key, value, found):
    assert export([row(namespace=namespace, key=key, value_json=value)]).breaches() == found


def test_both_spellings_of_a_source_id_are_one_blob(export):
    store = export([blob(), blob(blob_id=2, source_id="1:100")])
    assert store.breaches() == [("idempotency-keys", "source_type+source_id+sha256")]
