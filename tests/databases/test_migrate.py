"""The events migration from end to end, on both databases."""

import json
import re

import pytest

from tests.databases.stores import DROP, LEGACY, ZONE, event


def test_legacy_rows_and_columns_become_canonical(db):
    db.run(LEGACY)
    before = db.columns("events")
    summary = db.migrate(DROP).json["summary"]

    assert (summary["changed"], summary["removed"], summary["added"]) == (4, 1, 2)
    assert db.columns("events") == [c for c in before if c not in ("is_timer", "is_plan")] + [
        "source",
        "check_type",
    ]
    events = db.rows("events")
    assert {key: (row["source"], row["check_type"], row["start_time"]) for key, row in events.items()} == {
        "plan": ("local:plan", "once", None),
        "meeting": ("outlook:calendar", None, "2025-12-01 10:00:00"),
        "timer": ("local:timelog", None, None),
    }
    assert (events["plan"]["updated_at"], events["plan"]["tags"]) == ("2025-11-06 00:30:00", None)
    assert events["meeting"]["tags"] == '[ "work" ]'
    assert sorted(db.query("SELECT host_event_id, type, start_time, end_time FROM activities")) == [
        ("plan", "timer", "2025-10-02 09:00:00", "2025-10-02 09:25:00"),
        ("plan", "timer", "2025-10-03 09:00:00", "2025-10-03 09:25:00"),
    ]
    assert set(db.rows("attachments")) == {"a1", "a2"}
    assert db.audit().status == 0


def test_undo_restores_schema_and_values(db):
    db.run(LEGACY)
    before = db.state()
    db.migrate(DROP)
    db.undo()
    assert db.state() == before
    assert "no migration to undo" in db.undo(status=2).err


def test_kept_columns_serve_an_old_client_until_a_later_run_drops_them(db):
    db.run(LEGACY)
    db.migrate("--keep-columns")
    assert db.query("SELECT DISTINCT is_plan, is_timer FROM events") == [(None, None)]
    assert db.audit().status == 0

    db.insert("events", event("late", simple_title="x", is_plan=True, created_at="2025-11-01T00:00:00Z"))
    between = db.state()
    assert db.audit().status == 1
    assert db.migrate(DROP).json["summary"]["changed"] == 1
    late = db.rows("events")["late"]
    assert (late["check_type"], late["created_at"], "is_plan" in late) == (
        "once",
        "2025-11-01 08:00:00",
        False,
    )

    db.undo()
    assert db.state() == between
    assert "events[late]" in db.undo(status=2).err


def test_the_dry_run_predicts_the_real_run_and_writes_nothing(db):
    db.run(LEGACY)
    db.insert("events", event("odd", simple_title="x", start_time="03/04/2025", parent_event_id="gone"))
    before = db.state()
    dry = db.rehearse("--all", DROP)
    assert db.state() == before

    real = db.migrate("--all", DROP, status=1)
    assert (dry.status, dry.findings) == (1, real.findings)
    for report in (summary := dry.json["summary"], actual := real.json["summary"]):
        for key in ("applied", "backup", "journal", "notes"):
            report.pop(key, None)
    assert summary == actual
    assert "drop the column events.is_plan" in summary["schema_changes"]


def test_a_second_run_writes_nothing(db):
    db.run(LEGACY)
    db.migrate(DROP)
    once = db.state()
    summary = db.migrate(DROP).json["summary"]
    assert (summary["changed"], summary["schema_changes"], "backup" in summary) == (0, [], False)
    assert db.state() == once


def test_an_instant_without_a_zone_is_refused_before_anything_lasts(db, gate, tmp_path):
    db.run(LEGACY)
    before = db.state()
    run = gate("migrate", db.location, "--apply")
    assert (run.status, "--tz" in run.err) == (2, True)
    assert db.state() == before
    assert not list(tmp_path.glob("*backup*"))


def test_the_journal_holds_each_changed_field_before_and_after(db):
    db.run(LEGACY)
    db.migrate(DROP)
    lines = db.query("SELECT entry FROM driftgate_journal WHERE kind = 'change' ORDER BY place")
    header, *entries = (json.loads(line) for (line,) in lines)
    assert (header["version"], header["zone"]) == (1, "Asia/Shanghai")
    events = {entry["record"]: entry for entry in entries if entry["table"] == "events"}
    assert (events["plan"]["before"]["isPlan"], "isPlan" in events["plan"]["after"]) == (True, False)
    assert set(events["meeting"]["before"]) == {"startTime", "endTime", "isTimer", "isPlan"}
    assert (events["bare"]["before"]["startTime"], events["bare"]["after"]) == ("2025-10-02 09:00:00", None)


def test_the_users_own_alembic_version_is_left_alone(db):
    db.run(
        LEGACY
        + "CREATE TABLE alembic_version (version_num TEXT); INSERT INTO alembic_version VALUES ('ab12');"
    )
    db.migrate(DROP)
    assert db.query("SELECT * FROM alembic_version") == [("ab12",)]
    assert db.query("SELECT * FROM driftgate_version_events") == [("0001",)]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ("UPDATE driftgate_version_events SET version_num = '9999'", "unknown revision 9999"),
        ("""UPDATE driftgate_journal SET entry = '{"version": 3}' WHERE kind = 'run'""", "format version 3"),
    ],
)
def test_what_a_later_release_wrote_is_refused(lite, change, complaint):
    lite.run(LEGACY)
    lite.migrate(DROP)
    lite.run(change)
    assert complaint in lite.migrate(DROP, status=2).err
    assert complaint in lite.undo(status=2).err


def test_undo_names_each_record_that_changed_since(db):
    db.run(LEGACY)
    db.migrate(DROP)
    db.run("UPDATE events SET description = 'new' WHERE id = 'plan'; DELETE FROM events WHERE id = 'meeting'")
    db.insert("events", event("fresh", simple_title="x"))
    before = db.state()
    refusal = db.undo(status=2).err
    assert sorted(re.findall(r"\w+\[\w+\]", refusal)) == ["events[fresh]", "events[meeting]", "events[plan]"]
    assert db.state() == before


def test_runs_are_undone_one_by_one_even_after_a_vacuum(db):
    db.run(LEGACY)
    original = db.state()
    db.migrate("--keep-columns")
    db.migrate(DROP)
    db.run("VACUUM" if db.kind == "sqlite" else "VACUUM FULL")
    db.undo()
    assert "is_plan" in db.columns("events")
    db.undo()
    assert db.state() == original


def test_a_retired_column_stays_while_it_has_a_value_or_a_user(db):
    db.run(f"""{LEGACY}
        ALTER TABLE events ADD COLUMN content TEXT;
        UPDATE events SET content = 'other words' WHERE id = 'plan';
        CREATE VIEW plans AS SELECT id, is_plan FROM events;
        CREATE INDEX by_timer ON events (is_timer, start_time);""")
    before = db.state()
    run = db.gate("migrate", db.location, *ZONE, "--apply", DROP)
    assert run.status == 1
    assert "events.content stays: it still holds values" in run.out
    assert "events.is_plan stays: it is named by the view plans" in run.out
    assert "events.is_timer stays: it is named by the index by_timer" in run.out
    assert (db.rows("events")["plan"]["content"], db.rows("plans")["plan"]["is_plan"]) == (
        "other words",
        None,
    )
    db.undo()
    assert db.state() == before


def test_indexes_and_checks_on_nothing_but_retired_columns_go_with_them(db):
    db.run("""CREATE TABLE events (id TEXT PRIMARY KEY, is_note INT, is_timer INT, is_deadline INT,
          is_plan INT, is_task INT, created_at TEXT, updated_at TEXT,
          CHECK (is_plan IN (0, 1)), CONSTRAINT "is task" CHECK (is_task < 2), CHECK (id <> ''));
        CREATE INDEX plans ON events (is_plan) WHERE is_plan = 1;
        CREATE INDEX "both flags" ON events (is_task DESC, is_plan);
        CREATE INDEX notes ON events (is_note, is_timer);
        CREATE INDEX timers ON events (created_at) WHERE is_timer = 1;
        CREATE UNIQUE INDEX one_deadline ON events (is_deadline);""")
    db.insert("events", event("a", is_plan=1, is_task=1))
    before = db.state()
    changes = db.migrate(DROP).json["summary"]["schema_changes"]
    assert [change for change in changes if change.startswith("drop")] == [
        "drop the index both flags, with its columns",
        "drop the index plans, with its columns",
        "drop the column events.is_plan",
        "drop the column events.is_task",
    ]
    assert all(name in str(db.schema()) for name in ("notes", "timers", "one_deadline", "id <> ''"))
    db.undo()
    assert db.state() == before


def test_a_primary_key_under_another_name_is_the_records_key(db):
    db.run(re.sub(r"(?<=[ (])id\b", "uid", LEGACY))
    assert db.migrate(DROP).json["summary"]["removed"] == 1
    assert db.query("SELECT DISTINCT host_event_id FROM activities") == [("plan",)]


def test_an_unrelated_table_of_the_same_name_gets_no_rows(lite):
    lite.run(LEGACY + "CREATE TABLE activities (id TEXT PRIMARY KEY, verb TEXT NOT NULL);")
    before = lite.state()
    assert "--table activities=NAME" in lite.migrate(DROP, status=2).err
    assert lite.state() == before
    lite.run("CREATE TABLE spans (id TEXT PRIMARY KEY, host_event_id TEXT)")
    lite.migrate("--table", "activities=spans")
    assert (len(lite.rows("spans")), lite.rows("activities")) == (2, {})


def test_a_value_can_leave_a_not_null_column(db):
    db.run("""CREATE TABLE events (id TEXT PRIMARY KEY, is_task INTEGER NOT NULL CHECK (is_task IN (0, 1)),
        description TEXT NOT NULL DEFAULT '', tags TEXT CONSTRAINT has_tags NOT NULL DEFAULT '[]',
        created_at TEXT NOT NULL, updated_at TEXT NOT NULL)""")
    db.insert("events", event("a", is_task=1), event("b", is_task=0, description="kept", tags='["x"]'))
    before = db.state()
    changes = db.migrate(DROP).json["summary"]["schema_changes"]
    assert [change for change in changes if "NULL" in change] == [
        "allow NULL in events.description",
        "allow NULL in events.tags",
    ]
    assert db.query("SELECT description, tags, check_type FROM events ORDER BY id") == [
        (None, None, "once"),
        ("kept", '["x"]', None),
    ]
    db.undo()
    assert db.state() == before


def test_an_existing_activities_table_takes_the_new_rows(db):
    db.run(f"""{LEGACY}
        CREATE TABLE activities (id TEXT PRIMARY KEY, host_event_id TEXT NOT NULL REFERENCES events (id),
          start_time TEXT NOT NULL, sync_mode TEXT DEFAULT 'bidirectional',
            sync_status TEXT NOT NULL DEFAULT 'new',
          created_at TEXT, updated_at TEXT, deleted_at TEXT NOT NULL);""")
    before = db.state()
    db.migrate(DROP)
    query = "SELECT DISTINCT type, sync_mode, sync_status, deleted_at FROM activities"
    assert db.query(query) == [("timer", None, "new", None)]
    db.undo()
    assert db.state() == before


@pytest.mark.parametrize(
    "reference",
    [
        "CREATE TABLE queue (event TEXT); INSERT INTO queue VALUES ('bare')",
        """CREATE TABLE queue (body TEXT); INSERT INTO queue VALUES ('{"eventId": "bare"}')""",
        "CREATE TABLE lib_store (event_id TEXT); INSERT INTO lib_store VALUES ('bare')",
        """CREATE UNIQUE INDEX by_creation ON events (created_at);
           CREATE TABLE queue (made TEXT REFERENCES events (created_at) ON DELETE CASCADE);
           INSERT INTO queue VALUES ('2025-10-02 08:00:00')""",
    ],
    ids=["value", "json", "declared", "foreign-key"],
)
def test_a_timer_that_anything_refers_to_stays(db, reference):
    db.run(LEGACY + reference)
    assert db.migrate(DROP).json["summary"]["removed"] == 0
    assert db.rows("events")["bare"]["start_time"] is None


def test_each_long_pass_can_be_done_in_another_process(lite, wait_for_partner, tmp_path):
    def outcome():
        seen = lite.migrate().json, lite.state()
        lite.undo()
        (tmp_path / "app.db.backup-1").unlink()
        return seen, lite.state()

    lite.run(LEGACY)
    alone, results = outcome(), wait_for_partner()
    assert outcome() == alone
    # One partner served the migration, and one the undo.
    assert len({result.parent for result in results}) == 2


def test_records_keep_their_places_across_batches(lite):
    """Every seventh of 700 rows is legacy, so that each batch and each slice of one has both kinds."""
    lite.run(
        """CREATE TABLE events (id TEXT PRIMARY KEY, source, check_type, is_task, created_at, updated_at);
        WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 700)
        INSERT INTO events SELECT 'e' || i, 'local:plan', 'none', CASE i % 7 WHEN 0 THEN 1 END,
          '2026-01-10 09:00:00', '2026-01-10 09:00:00' FROM n;"""
    )
    before = lite.state()
    assert lite.migrate().json["summary"]["changed"] == 100
    tasks = {key for key, row in lite.rows("events").items() if row["check_type"] == "once"}
    assert tasks == {f"e{number}" for number in range(7, 701, 7)}
    lite.undo()
    assert lite.state() == before


def test_a_long_run_shows_progress_on_a_terminal(lite, monkeypatch):
    lite.run(LEGACY)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("driftgate.progress._QUIET_SECONDS", 0)
    assert {"Migrating", "Writing", "Auditing"} <= set(
        re.findall(r"(\w+) events \[#+", lite.migrate(DROP).err)
    )
