"""`undo` after the app has gone on working, with and without `--merge`."""

import json

import pytest

from driftgate.migrate.sql import postgres_columns
from tests.databases.stores import DROP, LEGACY, STAMP, event


def conflicts(run):
    return sorted((it["table"], it["record"], it.get("field", "")) for it in run.findings)


@pytest.mark.parametrize("options", [(), (DROP,)])
def test_a_merge_keeps_what_was_written_since(db, options):
    db.run(LEGACY)
    before, schema = db.rows("events"), db.schema()
    db.migrate(*options)
    db.insert("events", event("new", simple_title="x"))
    db.run("""UPDATE events SET description = 'edited' WHERE id = 'plan';
        UPDATE events SET start_time = '2026-02-02 09:00:00' WHERE id = 'meeting'""")
    assert "undo --merge" in db.undo(status=2).err

    assert conflicts(db.merge()) == [("events", "meeting", "startTime")]
    before["plan"]["description"] = "edited"
    before["meeting"]["start_time"] = "2026-02-02 09:00:00"
    rows = db.rows("events")
    assert (rows.pop("new")["simple_title"], rows) == ("x", before)
    db.run("DROP TABLE driftgate_journal")
    assert db.schema() == schema


def test_a_merge_with_nothing_to_keep_is_a_plain_undo(db):
    db.run(LEGACY)
    before = db.state()
    db.migrate(DROP)
    assert db.merge().findings == []
    assert db.state() == before


def test_a_merge_keeps_the_columns_and_tables_that_the_app_has_begun_to_use(db):
    db.run(LEGACY)
    db.migrate()
    edited, other = sorted(db.rows("activities"))
    db.run(f"""UPDATE events SET check_type = 'recurring' WHERE id = 'meeting';
        UPDATE activities SET end_time = '{STAMP}' WHERE id = '{edited}';
        DELETE FROM attachments; DELETE FROM events WHERE id = 'timer';
        CREATE TABLE pins (activity TEXT); INSERT INTO pins VALUES ('{other}')""")
    db.insert("events", event("bare", simple_title="another"))
    run = db.merge()
    assert conflicts(run) == [
        ("activities", edited, ""),
        ("activities", other, ""),
        ("events", "bare", ""),
        ("events", "timer", ""),
    ]
    assert db.query("SELECT id, simple_title, check_type FROM events ORDER BY id") == [
        ("bare", "another", None),
        ("meeting", "standup", "recurring"),
        ("plan", "report", None),
    ]
    assert ("source" in db.columns("events"), "signals" in db.tables()) == (False, False)
    assert sorted(db.rows("activities")) == [edited, other]


def test_a_merge_goes_field_by_field_in_a_json_column(db):
    def stored():
        return json.loads(db.rows("events")["a"]["data"])

    old = {"createdAt": "2025-11-01T00:00:00Z", "updatedAt": STAMP, "isTask": True, "source": "local:plan"}
    db.run("CREATE TABLE events (id TEXT PRIMARY KEY, data TEXT)")
    db.insert("events", {"id": "a", "data": json.dumps(old)})
    db.migrate()
    db.run(f"UPDATE events SET data = '{json.dumps(stored() | {'mood': 'fine'})}'")
    assert (db.merge().findings, stored()) == ([], old | {"mood": "fine"})


def test_a_merge_narrows_no_column_under_a_newer_value(db):
    instant = "timestamptz" if db.kind == "postgres" else "INTEGER"
    db.run(f"""CREATE TABLE events (id TEXT PRIMARY KEY, tags TEXT NOT NULL, created_at {instant},
        updated_at TEXT) {"STRICT" * (db.kind == "sqlite")}""")
    created = "2025-11-01T00:00Z" if db.kind == "postgres" else 1761955200000
    db.insert("events", event("a", tags="[]", created_at=created))
    db.migrate()
    db.insert("events", event("b"))
    assert "events.created_at stays" in str(db.merge().json)
    assert db.query("SELECT tags, created_at FROM events WHERE id = 'b'") == [(None, STAMP)]
    assert db.rows("events")["a"]["tags"] == "[]"


def test_a_merge_leaves_only_the_app_s_values_in_a_new_column(db):
    db.run(LEGACY)
    db.migrate()
    db.insert("events", event("new", simple_title="x", source="local:plan"))
    db.merge()
    assert db.query("SELECT id FROM events WHERE source IS NOT NULL") == [("new",)]


def test_a_merge_keeps_the_types_of_columns_that_a_check_compares(postgres):
    postgres.load("pg-check-across-columns")
    postgres.migrate()
    postgres.insert("events", event("b", start_time=STAMP))
    assert "events.end_time stays" in str(postgres.merge().json)
    assert {key: row["start_time"] for key, row in postgres.rows("events").items()} == {
        "a": "2026-01-10T01:00:00+00:00",
        "b": STAMP,
    }


def test_a_removed_record_comes_back_without_its_deleted_parent(db):
    db.run(LEGACY.replace("parent_event_id TEXT", "parent_event_id TEXT REFERENCES events(id)"))
    bare = db.rows("events")["bare"]
    db.migrate()
    db.run("DELETE FROM activities; DELETE FROM attachments; DELETE FROM events WHERE id <> 'meeting'")
    assert ("events", "bare", "parent_event_id") in conflicts(db.merge())
    assert db.rows("events")["bare"] == bare | {"parent_event_id": None}


def test_a_column_that_holds_only_its_default_stops_no_undo(db):
    db.run(LEGACY)
    before = db.rows("events")
    db.migrate(DROP)
    db.run("""ALTER TABLE events ADD COLUMN is_plan BOOLEAN NOT NULL DEFAULT FALSE;
        ALTER TABLE events ADD COLUMN mood TEXT DEFAULT 'fine';
        ALTER TABLE activities ADD COLUMN rank INT DEFAULT 0""")
    db.undo()
    assert db.rows("events") == {key: row | {"mood": "fine"} for key, row in before.items()}


def test_a_column_that_the_app_added_and_uses_needs_a_merge(db):
    db.run(LEGACY)
    before = db.rows("events")
    db.migrate(DROP)
    db.run("ALTER TABLE events ADD COLUMN mood TEXT; UPDATE events SET mood = id WHERE id = 'plan'")
    assert "the columns of events" in db.undo(status=2).err
    assert db.merge().findings == []
    assert db.rows("events") == {
        it: row | {"mood": it if it == "plan" else None} for it, row in before.items()
    }


def test_a_journal_of_the_first_release_is_undone_although_arrays_read_differently_now(postgres):
    postgres.load("pg-arrays")
    before = postgres.state()
    postgres.run("DROP TABLE events; DROP TYPE tag")
    postgres.load("pg-arrays-migrated-by-1.0")
    postgres.undo()
    assert postgres.state() == before


def test_a_check_across_columns_is_undone(postgres):
    postgres.load("pg-check-across-columns")
    before = postgres.state()
    postgres.migrate()
    assert postgres.query("SELECT start_time FROM events") == [("2026-01-10 09:00:00",)]
    postgres.undo()
    assert postgres.state() == before


def test_a_migration_whose_undo_would_fail_does_not_commit(postgres, monkeypatch):
    postgres.load("pg-check-across-columns")
    before = postgres.state()
    monkeypatch.setattr(postgres_columns, "_redefinition", lambda *_: ["ALTER id TYPE int USING id::int"])
    for run in (postgres.rehearse(), postgres.migrate(status=2)):
        assert "could not be undone" in run.err
    assert postgres.state() == before
