"""The events migration from end to end, on both databases."""

from tests.databases.stores import LEGACY, event


def test_legacy_rows_and_columns_become_canonical(db):
    db.run(LEGACY)
    before = db.columns("events")
    summary = db.migrate().json["summary"]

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
    db.migrate()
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
    assert db.migrate().json["summary"]["changed"] == 1
    late = db.rows("events")["late"]
    assert (late["check_type"], late["created_at"], "is_plan" in late) == (
        "once",
        "2025-11-01 08:00:00",
        False,
    )

    db.undo()
    assert db.state() == between
    assert "events[late]" in db.undo(status=2).err
