import sqlite3
from contextlib import closing
from pathlib import Path

from tests.ledger.gitlab_server import at

DUMP = Path(__file__).with_name("release_1_0.sql").read_text("utf-8")
USER = '[[users]]\nuser_id = "ann"\nroles = ["dev"]\naccounts.svn = "ann"\n'
SYNCS = ("scm_sync_gitlab --overlap 1", "scm_sync_gitlab_mrs", "scm_sync_gitlab_review_events --mr-iid 1")


def test_its_ledger_is_used_as_it_is(ok, sql, gitlab, write, driftgate):
    def dump():
        with closing(sqlite3.connect(".agentx/ledger.db")) as database:
            return list(database.iterdump())

    with closing(sqlite3.connect(".agentx/ledger.db")) as database:
        database.executescript(DUMP.replace("GITLAB_URL", gitlab.url))
    write(".agentx/user.config.toml", USER)
    gitlab.commit(0)
    gitlab.merge_requests = [{"iid": 1, "state": "opened", "updated_at": at(1)}]
    gitlab.notes = [{"id": 1, "body": "Hi", "created_at": at(1)}]
    before = dump()

    for line in ("identity_sync", *SYNCS):
        ok(line)
    assert driftgate("migrate", ".agentx/ledger.db", "--apply")["findings"] == []
    assert dump() == before

    gitlab.commit(1)
    gitlab.merge_requests[0] |= {"state": "merged", "updated_at": at(2)}
    gitlab.notes.append({"id": 2, "body": "Bye", "created_at": at(2)})
    for line in SYNCS:
        ok(line)
    assert sql("SELECT state FROM scm.mrs") == [("merged",)]
    assert sql("SELECT review_event_id FROM scm.review_events ORDER BY 1") == [(1,), (2,)]
    assert ok("artifact_cli verify --db-table scm.patch_blobs")["valid"] == 2
