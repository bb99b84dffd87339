"""A run that is killed, runs out of space or meets a lock leaves the old state or the new."""

import io
import multiprocessing
import os
import signal
import sys
from contextlib import closing, suppress

import pytest

from driftgate.cli import main
from driftgate.migrate.sql.editor import Editor
from driftgate.migrate.sql.rewrite import Rewrite
from driftgate.migrate.sql.sqlite_editor import SqliteEditor
from driftgate.stores.sql.postgres import Postgres
from driftgate.stores.sql.sqlite import Sqlite
from tests.databases.stores import DROP, LEGACY, ZONE, event

forks = pytest.mark.skipif(sys.platform == "win32", reason="the child is forked, to spare its imports")
# Statements of a run, in their order, before each of which it is killed.
MIGRATING = {
    "sqlite": [
        "quick_check",
        "TABLE driftgate_journal",
        'DROP TABLE "events"',
        "OR ABORT",
        'DELETE FROM "events"',
        "COMMIT",
    ],
    "postgres": ["TABLE driftgate_journal", "DROP NOT NULL", "ALL DEFERRED", "ALL IMMEDIATE", "COMMIT"],
}
UNDOING = ["ADD COLUMN", "DROP TABLE IF", "COMMIT"]
NEEDS_REBUILD = "ALTER TABLE events ADD COLUMN calendar_ids TEXT NOT NULL DEFAULT '[]';"


def in_child(prepare, *arguments):
    def child():
        sys.stdout = sys.stderr = io.StringIO()
        prepare()
        main(arguments)

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    process.join()
    return process.exitcode


def killer(moment, after=False):
    def prepare():
        for database in (Sqlite, Postgres):

            def run(self, statement, values=(), plain=database.run):
                # With next to no cache, SQLite has put uncommitted pages into its files by then.
                statement = statement.replace("cache_size = -32000", "cache_size = 1")
                is_due = statement == moment if moment == "COMMIT" else moment in statement
                rows = plain(self, statement, values) if after or not is_due else None
                return os.kill(os.getpid(), signal.SIGKILL) if is_due else rows

            database.run = run

    return prepare


def without_journal(db):
    return db.columns("events"), db.rows("events"), db.rows("attachments"), db.rows("activities")


@pytest.fixture(params=["wal", "rollback-journal", "postgres"])
def legacy(request):
    db = request.getfixturevalue("postgres" if request.param == "postgres" else "lite")
    db.run(("PRAGMA journal_mode = WAL;" if request.param == "wal" else "") + LEGACY + NEEDS_REBUILD)
    db.insert("events", *(event(f"e{number}", simple_title="x" * 2000, is_plan=True) for number in range(30)))
    return db


@forks
def test_a_kill_at_any_moment(legacy):
    old, findings = legacy.state(), legacy.audit().findings
    legacy.migrate(DROP)
    new = without_journal(legacy)
    legacy.undo()
    migrate = ("migrate", legacy.location, *ZONE, "--apply", DROP)
    for moment in MIGRATING[legacy.kind]:
        assert in_child(killer(moment), *migrate) == -signal.SIGKILL, moment
        # The audit comes first, since any writer would clear up what the kill left.
        assert legacy.audit().findings == findings, moment
        assert legacy.state() == old, moment

    assert in_child(killer("COMMIT", after=True), *migrate) == -signal.SIGKILL
    assert without_journal(legacy) == new
    assert legacy.migrate(DROP).json["summary"]["changed"] == 0
    for moment in UNDOING:
        assert in_child(killer(moment), "undo", legacy.location) == -signal.SIGKILL, moment
        assert without_journal(legacy) == new, moment
    legacy.undo()
    assert legacy.state() == old


@forks
@pytest.mark.parametrize("legacy", ["wal", "rollback-journal"], indirect=True)
def test_files_that_cannot_grow(legacy):
    import resource

    old, size, statuses = legacy.state(), legacy.path.stat().st_size, []
    for limit in (size // 2, size, size + 20_000, size + 40_000):

        def prepare(limit=limit):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

        statuses.append(in_child(prepare, "migrate", legacy.location, *ZONE, "--apply", DROP))
        assert legacy.state() == old
    assert statuses == [2, 2, 2, 2]
    assert not list(legacy.path.parent.glob("*partial*"))
    assert legacy.migrate(DROP).json["summary"]["changed"] == 34


@pytest.mark.parametrize("legacy", ["wal", "rollback-journal"], indirect=True)
def test_a_database_that_is_full_at_any_point(legacy, monkeypatch):
    old, ((pages,),), begin = legacy.state(), legacy.query("PRAGMA page_count"), SqliteEditor.begin
    for spare in range(0, 1000, 5):

        def limited(self, spare=spare):
            self.database.run(f"PRAGMA max_page_count = {pages + spare}")
            begin(self)

        monkeypatch.setattr(SqliteEditor, "begin", limited)
        if (run := legacy.rehearse("--apply", DROP)).status == 0:
            break
        assert "disk is full" in run.err
        assert "free some disk space" in run.err
        assert legacy.state() == old
    assert (spare > 15, run.status) == (True, 0)


@pytest.mark.parametrize(
    "trap",
    [
        "CREATE EVENT TRIGGER trap ON sql_drop EXECUTE FUNCTION fill_ddl()",
        "ALTER TABLE events ADD CONSTRAINT trap CHECK (fill(id = 'meeting')) NOT VALID",
        "CREATE TABLE trap (n INT); CREATE CONSTRAINT TRIGGER trap AFTER INSERT ON trap INITIALLY DEFERRED "
        "FOR EACH ROW EXECUTE FUNCTION fill_row()",
    ],
    ids=["schema", "rows", "commit"],
)
def test_a_server_whose_disk_is_full(postgres, monkeypatch, trap):
    fail = "RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device'"
    postgres.run(f"""{LEGACY}
        CREATE FUNCTION fill(now boolean) RETURNS boolean LANGUAGE plpgsql
          AS $$ BEGIN IF now THEN {fail}; END IF; RETURN true; END $$;
        CREATE FUNCTION fill_ddl() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN {fail}; END $$;
        CREATE FUNCTION fill_row() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {fail}; END $$;
        {trap}""")
    old = postgres.state()
    with monkeypatch.context() as patch:
        patch.setattr(Editor, "commit", lambda self: self.database.run("INSERT INTO trap VALUES (1); COMMIT"))
        assert "free some disk space" in postgres.migrate(DROP, status=2).err
    assert postgres.state() == old
    postgres.run("DROP FUNCTION fill_ddl, fill, fill_row CASCADE")
    assert postgres.migrate(DROP).json["summary"]["changed"] == 4


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr("driftgate.stores.sql.sqlite_files.WAIT_SECONDS", 0.01)
    monkeypatch.setitem(sys.modules["driftgate.stores.sql.postgres"]._SETTINGS, "lock_timeout", "10ms")


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("holding", ["UPDATE events SET description = 'x'", "SELECT * FROM events"])
def test_a_locked_database_is_refused(db, holding, tmp_path):
    db.run(LEGACY)
    old = db.state()
    with closing(db.connect()) as app:
        app.execute("BEGIN")
        app.execute(holding)
        assert "is locked by another program" in db.migrate(DROP, status=2).err
        assert db.audit().status == 1
    assert db.state() == old
    assert not list(tmp_path.glob("*backup*"))


@pytest.mark.usefixtures("impatient")
def test_a_running_migration_keeps_off_a_second_one_and_the_app(legacy, monkeypatch):
    refusals, write = [], Rewrite.write

    def meanwhile(self):
        refusals.extend([legacy.migrate(DROP, status=2).err, legacy.undo(status=2).err])
        with closing(legacy.connect()) as app, suppress(app.OperationalError):
            app.execute("PRAGMA busy_timeout = 0" if legacy.kind == "sqlite" else "SET lock_timeout = 1")
            app.execute("DELETE FROM events")
        write(self)

    monkeypatch.setattr(Rewrite, "write", meanwhile)
    legacy.migrate(DROP)
    assert ["another migration" in refusal for refusal in refusals] == [True, True]
    assert len(legacy.rows("events")) == 33


def test_an_audit_cannot_write(db, monkeypatch):
    def vandal(store, *_):
        store.database.run("DELETE FROM attachments")

    db.run(LEGACY)
    monkeypatch.setattr("driftgate.audit.run.examine", vandal)
    assert "readonly" in db.audit().err.replace("-", "")
    assert len(db.rows("attachments")) == 2
