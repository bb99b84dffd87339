"""What a reference wrote audits clean and needs no migration; made old and migrated, it is as it was."""

from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import msgspec
import pytest
import sqlalchemy as sa

from contracts.documents.model import paragraphs
from reference_impl import ledger as tools
from reference_impl.clock import FixedClock
from reference_impl.database import connect
from reference_impl.documents import Documents, SelectionRange
from reference_impl.ledger.database import Database
from reference_impl.ledger.operations.sandbox import Sandbox
from reference_impl.ledger.operations.scripted import ScriptedGitLab, ScriptedSvn
from reference_impl.memory import Memories
from reference_impl.reminders import Device, Payload
from reference_impl.reminders.sandbox import Link
from tests.stored.legacy import SHA, TIME, uuid

NOW = datetime(2026, 1, 10, tzinfo=UTC)
CLOCK = FixedClock(NOW, ZoneInfo("Asia/Shanghai"))


def url_of(db):
    return db.location if db.kind == "postgres" else f"sqlite:///{db.location}"


@contextmanager
def engine_of(db):
    engine = connect(url_of(db))
    yield engine
    engine.dispose()


def write_documents(db, folder):
    with engine_of(db) as engine:
        documents = Documents(engine, CLOCK)
        made = documents.create("p1", "第一章")
        documents.save(made.id, paragraphs("Hello 😀 *world*", "", "第二段"))
        documents.edit(made.id, paragraphs("Hello again"))
        documents.autosave(everything=True)
        documents.apply(made.id, "run-1", documents.select(made.id, SelectionRange(1, 6)).selection_ref, "Hi")
        documents.restore(made.id, documents.versions(made.id)[-2].id)
    return """ALTER TABLE documents DROP COLUMN content_hash;
        UPDATE documents SET content_text = 'Hello again', content_md = 'Hello again';
        UPDATE document_versions SET content_hash = '', content_text = content_text || '\n';"""


def write_memory(db, folder):
    with engine_of(db) as engine:
        memories = Memories(engine, CLOCK)
        memories.create("style", "Short", evidence=[{"run": 1e21, "at": 0.1}], metadata={"b": 1, "a": "é"})
        memories.create("feedback", "Too long", origin="learned", project_id="p1")
        memories.recall("Short")
    return """DROP INDEX idx_user_memory_scope_active_updated; DROP INDEX idx_user_memory_type_active_updated;
        ALTER TABLE user_memory DROP COLUMN confidence; ALTER TABLE user_memory DROP COLUMN revision;
        ALTER TABLE user_memory DROP COLUMN deleted_at; UPDATE settings SET value = '9';
        UPDATE user_memory SET metadata_json = '{"b": 1.0, "a": "\\u00e9"}' WHERE type = 'style';"""


def write_reminders(db, folder):
    link = Link(None)
    link.failing = [uuid(1), uuid(2)]
    payload = {"eventId": uuid(1), "title": "Review", "startAt": TIME, "timezone": "UTC", "version": 1}
    both = Payload.parse(payload | {"mode": "aggregate", "aggregateIds": link.failing})
    with engine_of(db) as engine:
        device = Device(engine, link, CLOCK)
        device.act(7, "snooze10m", NOW, both)
        device.act(-7, "archive", NOW + timedelta(minutes=10), both)
        device.replay()
    return """UPDATE reminder_outbox SET action = '取消', "targetStatus" = NULL,
        "actionExecutionId" = replace("actionExecutionId", 'archive', '取消') WHERE action = 'archive'"""


def write_ledger(db, folder):
    database = Database(url_of(db), folder)
    sandbox, svn = Sandbox(folder, CLOCK, database), "svn://example.com/a"
    ledger, stamps = sandbox.ledger, {"created_at": TIME, "updated_at": TIME}
    revisions = [{"rev": 3, "diff": "+a\n"}]
    sandbox.svn_servers[svn] = msgspec.convert(
        {"revisions": revisions, "latest": 3, "failing": []}, ScriptedSvn
    )
    request = {
        "iid": 4,
        "title": "Fix",
        "state": "opened",
        "notes": [{"id": 5, "created_at": TIME}],
        **stamps,
    }
    project = {"commits": [{"id": "abc123def", "committed_date": TIME}], "requests": [request], "failing": []}
    sandbox.gitlab_projects["1"] = msgspec.convert(project, ScriptedGitLab)
    tools.sync_identity(ledger, users=[tools.User("ann", accounts={"svn": ["ann"]}, roles=["dev"])])
    tools.sync_svn_revisions(ledger, svn_url=svn, project_key="p", fetch_diffs=True)
    tools.sync_gitlab_commits(ledger, project_id=1, project_key="p")
    tools.sync_gitlab_mrs(ledger, project_id=1, project_key="p")
    tools.sync_gitlab_review_events(ledger, project_id=1, mr_iid=4)
    item = tools.create_item(ledger, item_type="task", title="Ship")["item_id"]
    tools.add_event(ledger, item_id=item, event_type="note")
    for uri in (
        "reports/a.txt",
        "https://example.com/a",
        "file:///tmp/a",
        f"memory://patch_blobs/1/r3/{SHA}",
    ):
        tools.attach(ledger, item_id=item, kind="log", uri=uri, sha256=SHA)
    tools.set_kv(ledger, namespace="ui", key="theme", value_json="dark")
    database.close()
    script = """UPDATE scm~svn_revisions SET rev_id = rev_num, rev_num = NULL;
        UPDATE scm~git_commits SET commit_id = commit_sha, commit_sha = NULL;
        UPDATE scm~patch_blobs SET uri = 's3://bucket/engram/' || uri, meta_json = '{}';
        UPDATE logbook~attachments SET uri = replace(uri, 'svn/1:r3', '1/3');"""
    return script.replace("~", "." if db.kind == "postgres" else "_")


def contents(db):
    """Each table's columns, indexes and rows, in any order. The older columns of the ledger are left out."""
    with engine_of(db) as engine, engine.connect() as connection:
        inspector = sa.inspect(connection)
        found = {str(line) for line in db.schema() if "CREATE INDEX" in str(line)}
        for table in (name for name in db.tables() if "driftgate_" not in name):
            schema, _, name = table.rpartition(".")
            columns = {
                each["name"]: str(each["type"]) for each in inspector.get_columns(name, schema or None)
            }
            names = ", ".join(f'"{each}"' for each in sorted(columns.keys() - {"rev_id", "commit_id"}))
            if db.kind == "sqlite":
                names = names.replace('"meta_json"', "json(meta_json)")
            rows = connection.exec_driver_sql(f"SELECT {names} FROM {table}")
            found |= {f"{table} {each}" for each in (*columns.items(), *map(tuple, rows))}
    return found


@pytest.mark.parametrize("write_store", [write_documents, write_memory, write_reminders, write_ledger])
def test_a_reference_store(db, tmp_path, write_store):
    ageing = write_store(db, tmp_path)
    audit, state, fresh = db.audit(), db.state(), contents(db)
    assert audit.findings == []
    assert all(audit.json["summary"]["tables"].values())
    db.migrate()
    assert db.state() == state

    db.run(ageing)
    assert db.audit().status == 1
    db.migrate(*(["--option", "rewrite-text"] if write_store is write_documents else []))
    assert contents(db) == fresh
