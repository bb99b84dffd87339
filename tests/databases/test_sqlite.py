"""The traps of changing SQLite in place."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.databases.stores import DROP, LEGACY, STAMP, SqliteStore, event

SAMPLE = Path(__file__).with_name("events.sql").read_text("utf-8")
ISO = "2025-11-01T00:00:00Z"
# Emptying `description` needs its NOT NULL gone, which takes a rebuild.
REBUILT = f"""
CREATE TABLE events (  -- a comment, with (parentheses
  is_task INT, id TEXT COLLATE NOCASE PRIMARY KEY, simple_title TEXT CHECK (length(simple_title) < 50),
  description TEXT NOT NULL ON CONFLICT FAIL DEFAULT '', created_at DATETIME DEFAULT (datetime('now')),
  updated_at DATETIME, shout TEXT AS (upper(simple_title)), CHECK (id <> 'not null,'));
INSERT INTO events (rowid, id, simple_title, is_task, created_at, updated_at) VALUES
  (5, 'a', 'apple', 1, '{STAMP}', '{ISO}'), (9, 'b', 'banana', 0, '{STAMP}', '{STAMP}');
"""


def search(lite, word, index="events_fts"):
    query = f"SELECT id FROM events WHERE rowid IN (SELECT rowid FROM {index}(?)) ORDER BY id"
    return [key for (key,) in lite.query(query, word)]


def others(lite, than="events"):
    return {row for row in lite.schema() if row[1] != than}


def with_absent_module(lite):
    lite.run("""
        PRAGMA writable_schema = ON;
        INSERT INTO sqlite_master VALUES ('table', 'vectors', 'vectors', 0,
          'CREATE VIRTUAL TABLE vectors USING vec0(id TEXT, embedding float[4])');""")


def migrate_and_undo(lite, check):
    objects, cells = others(lite), lite.state()
    lite.migrate(DROP)
    assert others(lite) >= objects
    assert lite.query("PRAGMA integrity_check") == [("ok",)]
    check()
    lite.undo()
    assert lite.state() == cells


def test_the_sample_store(lite):
    lite.run(SAMPLE)
    before = set(lite.columns("events"))

    def check():
        assert set(lite.columns("events")) ^ before == {"source", "check_type", "is_plan", "is_timer"}
        assert lite.query("SELECT id, source, check_type, start_time, created_at FROM events") == [
            ("plan", "local:plan", "once", None, "2025-11-06 00:30:00"),
            ("meeting", "outlook:calendar", None, "2025-12-01 10:00:00", "2025-11-30 08:00:00"),
            ("timer", "local:timelog", None, None, "2025-10-03 09:00:00"),
        ]
        assert lite.query("SELECT host_event_id, type FROM activities") == [("timer", "timer")]
        assert len(lite.rows("attachments")) == 2
        assert (search(lite, "report"), search(lite, "focus")) == (["plan"], ["timer"])
        lite.run("INSERT INTO events_fts (events_fts, rank) VALUES ('integrity-check', 1)")
        assert lite.query("PRAGMA journal_mode") == [("wal",)]

    migrate_and_undo(lite, check)


def test_a_rebuild_keeps_checks_collations_indexes_triggers_and_times(lite):
    lite.run(f"""{REBUILT}
        CREATE INDEX by_expression ON events (lower(simple_title));
        CREATE UNIQUE INDEX partial ON events (simple_title) WHERE created_at IS NOT NULL;
        CREATE TRIGGER guard BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, 'no; END'); END;
        ANALYZE;""")

    def check():
        assert lite.query("SELECT rowid, shout, created_at, updated_at FROM events WHERE id = 'A'") == [
            (5, "APPLE", STAMP, STAMP)
        ]
        assert len(lite.query("SELECT * FROM sqlite_stat1 WHERE tbl = 'events'")) == 3
        for row in (event("not null,"), event("c", simple_title="x" * 50)):
            with pytest.raises(sqlite3.IntegrityError, match="CHECK"):
                lite.insert("events", row)

    migrate_and_undo(lite, check)


def test_a_rebuild_keeps_the_autoincrement_counter_and_strictness(lite):
    lite.run(f"""CREATE TABLE events (n INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT, tags TEXT NOT NULL,
          is_plan INT, created_at TEXT, updated_at TEXT) STRICT;
        INSERT INTO events VALUES (1, 'a', '[]', 1, '{STAMP}', '{STAMP}'), (40, 'b', '', 0, '', '');
        DELETE FROM events WHERE n = 40;""")

    def check():
        assert lite.query("SELECT * FROM sqlite_sequence") == [("events", 40)]
        assert lite.query("SELECT strict FROM pragma_table_list('events')") == [(1,)]

    migrate_and_undo(lite, check)


def test_a_rebuild_does_not_cascade_even_where_foreign_keys_are_on_by_default(lite, monkeypatch):
    lite.run(f"""{REBUILT}
        CREATE TABLE files (event TEXT REFERENCES events ON DELETE CASCADE,
          seen TEXT REFERENCES events ON DELETE SET NULL);
        INSERT INTO files VALUES ('a', 'b');""")
    on_each_connection(monkeypatch, lambda connection: connection.execute("PRAGMA foreign_keys = ON"))
    lite.migrate(DROP)
    assert lite.query("SELECT * FROM files") == [("a", "b")]


def test_a_rebuild_passes_views_and_other_tables_triggers(lite):
    lite.run(f"""{REBUILT}
        CREATE VIEW titles AS SELECT simple_title FROM events;
        CREATE VIEW broken AS SELECT * FROM nowhere;
        CREATE TABLE inbox (id TEXT);
        CREATE TRIGGER file_it AFTER INSERT ON inbox BEGIN INSERT INTO events (id) VALUES (new.id); END;""")

    def check():
        assert lite.query("SELECT * FROM titles") == [("apple",), ("banana",)]

    migrate_and_undo(lite, check)


def test_a_rebuild_keeps_search_pointing_at_the_right_rows(lite):
    lite.run(f"""{REBUILT}
        CREATE VIRTUAL TABLE events_fts USING fts5(simple_title, content='events');
        INSERT INTO events_fts (events_fts) VALUES ('rebuild');""")

    def check():
        assert (search(lite, "apple"), search(lite, "banana")) == (["a"], ["b"])

    migrate_and_undo(lite, check)
    assert search(lite, "banana") == ["b"]


@pytest.mark.parametrize("script", [LEGACY, REBUILT], ids=["in-place", "rebuilt"])
def test_a_virtual_table_whose_module_is_absent_survives(lite, script):
    lite.run(f"""{script}
        CREATE TABLE vectors_chunks (data BLOB); INSERT INTO vectors_chunks VALUES (x'00ff');
        CREATE VIEW near AS SELECT * FROM vectors;
        CREATE TRIGGER forget AFTER UPDATE ON events BEGIN DELETE FROM vectors WHERE id = old.id; END;""")
    with_absent_module(lite)
    assert lite.audit().status == 1
    assert "vectors was not updated" in lite.gate("migrate", lite.location, "--tz", "UTC").out

    def check():
        assert not {"is_plan", "is_task"} & set(lite.columns("events"))
        assert lite.query("SELECT * FROM vectors_chunks") == [(b"\0\xff",)]

    migrate_and_undo(lite, check)


def test_triggers_feed_search_and_do_nothing_else(lite):
    lite.run(f"""{LEGACY}
        CREATE TABLE outbox (id TEXT);
        CREATE VIRTUAL TABLE own USING fts5(words);
        CREATE VIRTUAL TABLE unfed USING fts4(start_time, content="events");
        INSERT INTO own (rowid, words) SELECT rowid, start_time FROM events;
        INSERT INTO unfed (unfed) VALUES ('rebuild');
        CREATE TRIGGER changed AFTER UPDATE ON events BEGIN
          UPDATE events SET updated_at = CASE WHEN 1 THEN datetime('now') END WHERE id = new.id;
          UPDATE OR REPLACE "own" SET words = new.start_time WHERE rowid = new.rowid;
          INSERT INTO outbox VALUES ('changed');
        END;
        CREATE TRIGGER made AFTER INSERT ON events BEGIN INSERT INTO own (rowid, words) VALUES (new.rowid,
          new.start_time); END;
        CREATE TRIGGER gone AFTER DELETE ON events BEGIN
          DELETE FROM own WHERE rowid = old.rowid; DELETE FROM attachments;
        END;""")

    def check():
        assert lite.rows("events")["meeting"]["updated_at"] == "2025-11-30 08:00:00"
        assert (lite.query("SELECT * FROM outbox"), len(lite.rows("attachments"))) == ([], 2)
        assert search(lite, '"10 00 00"', "own") == ["meeting"]
        assert lite.query("SELECT count(*) FROM own") == [(3,)]
        assert lite.query("SELECT rowid FROM unfed WHERE unfed MATCH '11 OR 10 OR 09'") == [(4,)]

    migrate_and_undo(lite, check)
    assert search(lite, '"10 02"', "own") == ["bare"]


def test_a_search_trigger_that_needs_the_apps_own_function_is_reported(lite):
    lite.run(f"""{LEGACY}
        CREATE VIRTUAL TABLE own USING fts5(words);
        CREATE TRIGGER changed AFTER UPDATE ON events
          BEGIN INSERT INTO own VALUES (segment(new.description)); END;""")
    run = lite.gate("migrate", lite.location, "--tz", "UTC", "--apply")
    assert (run.status, "own was not updated" in run.out) == (0, True)


def test_a_trigger_that_new_columns_would_break_stops_the_run(lite):
    lite.run("""CREATE TABLE events (id TEXT, created_at TEXT, updated_at TEXT);
        CREATE TABLE bin (a, b, c);
        CREATE TRIGGER keep BEFORE DELETE ON events
          BEGIN INSERT INTO bin SELECT * FROM events WHERE id = old.id; END;""")
    lite.insert("events", event("a"))
    before = lite.files()
    assert "would break a trigger of events" in lite.migrate(DROP, status=2).err
    assert lite.files() == before


def test_dropping_a_column_does_not_reword_other_objects(lite):
    lite.run(LEGACY + """CREATE VIEW reports AS SELECT id FROM events WHERE simple_title = "report";""")
    migrate_and_undo(lite, lambda: lite.query("SELECT * FROM reports"))


def test_what_a_failed_alembic_batch_left_is_kept(lite):
    lite.run(REBUILT + "CREATE TABLE _alembic_tmp_events AS SELECT id FROM events;")
    lite.migrate(DROP)
    assert lite.query("SELECT * FROM _alembic_tmp_events") == [("a",), ("b",)]


def test_few_bound_variables_are_enough(lite, monkeypatch):
    lite.run(LEGACY)
    lite.insert("events", *(event(f"e{number}", simple_title="x", is_plan=1) for number in range(1200)))
    on_each_connection(
        monkeypatch, lambda connection: connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)
    )
    migrate_and_undo(lite, lambda: None)


def test_odd_cells_are_kept_and_restored_byte_for_byte(lite):
    lite.run(rf"""CREATE TABLE events (id PRIMARY KEY, title, tags TEXT, is_plan, is_important, photo BLOB,
          description TEXT, rowid TEXT, created_at, updated_at);
        INSERT INTO events VALUES
          ('a', 'x', CAST(' [" q"]' AS BLOB), 9e999, 0, x'00ff', CAST(x'b2e2cad4' AS TEXT), 'r',
            1761955200000.0, '{ISO}'),
          (CAST(x'ff' AS TEXT), '"half \ud83d"', x'ff00', 'true', 1, 1.5, 'nul' || char(0) || 'l', 'r',
            '{ISO}', '{ISO}'),
          (x'01', CAST(x'c4e3' AS TEXT), 7, CAST(x'fe' AS TEXT), x'01', NULL, NULL, NULL, '{STAMP}',
            '{STAMP}');""")
    before, kept = (
        lite.state(),
        "SELECT hex(id), typeof(id), hex(photo), hex(description), typeof(description) FROM events",
    )
    cells = lite.query(kept)
    assert lite.audit().status == lite.gate("audit", lite.location).status == 1
    lite.migrate(DROP, status=1)
    assert lite.query(kept) == cells
    assert lite.query("SELECT tags, created_at FROM events WHERE id = 'a'") == [('["q"]', STAMP)]
    assert lite.query("SELECT hex(event_id), hex(content) FROM signals") == [
        ("FF", b"half \xed\xa0\xbd".hex().upper())
    ]
    assert lite.migrate(DROP, status=1).json["summary"]["changed"] == 0
    lite.undo()
    assert lite.state() == before


def test_a_utf16_database(lite):
    lite.run("PRAGMA encoding = 'UTF-16le';" + LEGACY.replace("standup", "站会 📚"))
    migrate_and_undo(lite, lambda: None)


def test_the_backup_is_one_file_with_what_was_only_in_the_log(lite, gate, tmp_path):
    lite.run(SAMPLE)
    lite.path.chmod(0o600)
    with closing(lite.connect()) as app:
        app.execute("UPDATE events SET description = 'only in the log'")
        assert b"only in the log" not in lite.path.read_bytes()
        before = lite.state()
        backup = SqliteStore(gate, tmp_path / lite.migrate(DROP).json["summary"]["backup"])
    assert sorted(lite.files()) == ["app.db", "app.db.backup-1"]
    assert backup.state() == before
    assert backup.query("PRAGMA journal_mode") == [("delete",)]
    assert backup.path.stat().st_mode == lite.path.stat().st_mode


def test_a_backup_that_does_not_verify_stops_the_run(lite, monkeypatch):
    from driftgate.migrate.sql import backup

    def lossy_copy(source, target, copy=backup.copy):
        copy(source, target)
        SqliteStore(None, target).run("DELETE FROM attachments")

    lite.run(LEGACY)
    before = lite.files()
    monkeypatch.setattr(backup, "copy", lossy_copy)
    assert "backup of app.db is not sound" in lite.migrate(DROP, status=2).err
    assert lite.files() == before


@pytest.mark.parametrize("script", [SAMPLE, LEGACY], ids=["wal", "rollback-journal"])
def test_reading_changes_no_byte_and_leaves_no_file(lite, script):
    lite.run(script)
    before = lite.files()
    assert (lite.audit().status, lite.rehearse().status) == (1, 0)
    assert lite.files() == before


def test_a_read_only_file_is_refused_before_it_is_opened(lite, monkeypatch):
    lite.run(SAMPLE)
    before = lite.files()
    # Permissions do not bind root, who runs the tests in a container.
    monkeypatch.setattr("os.access", lambda path, mode: not str(path).endswith("app.db"))
    assert "app.db is read-only" in lite.migrate(DROP, status=2).err
    assert lite.files() == before


def test_a_copied_log_is_read_and_left_as_it_is(lite, gate, tmp_path):
    lite.run(SAMPLE)
    copied = SqliteStore(gate, tmp_path / "copied" / "app.db")
    copied.path.parent.mkdir()
    with closing(lite.connect()) as app:
        app.execute("DELETE FROM events WHERE id = 'meeting'")
        for suffix in ("", "-wal"):
            shutil.copyfile(lite.location + suffix, copied.location + suffix)
        assert lite.audit().json["summary"]["records"] == 2
    before = copied.files()
    assert copied.audit().json["summary"]["records"] == copied.rehearse().json["summary"]["records"] == 2
    assert copied.files() == before


def on_each_connection(monkeypatch, prepare):
    def connect(*arguments, plain=sqlite3.connect, **options):
        prepare(connection := plain(*arguments, **options))
        return connection

    monkeypatch.setattr(sqlite3, "connect", connect)
