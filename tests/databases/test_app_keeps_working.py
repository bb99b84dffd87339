"""After a migration the app's statements run, its columns have their form, and its derived values stand."""

import json
from contextlib import closing

import pytest

from tests.databases.stores import DROP, LEGACY, STAMP, ZONE, event, messages

ISO, LOCAL = "2025-11-05T16:30:00Z", "2025-11-06 00:30:00"
PLAIN = "CREATE TABLE events (id TEXT PRIMARY KEY, source TEXT, is_task INT, created_at TEXT, updated_at TEXT"


def test_retired_columns_stay_until_they_are_dropped(lite):
    lite.load("sqlite-app-columns")
    original = lite.state()
    lite.migrate()
    assert lite.query("SELECT location, is_task, check_type FROM events") == [("Park", None, "once")]
    lite.insert("events", event("b", source="local:plan", is_plan=0, is_task=1))
    expanded = lite.state()
    lite.migrate(DROP)
    assert not {"is_plan", "is_task"} & set(lite.columns("events"))
    lite.undo()
    assert lite.state() == expanded
    lite.run("DELETE FROM events WHERE id = 'b'")
    lite.undo()
    assert lite.state() == original


def test_the_dry_run_ends_with_what_developers_must_know(db):
    db.run(LEGACY + "CREATE INDEX plans ON events (is_plan, start_time);")
    lines = db.gate("migrate", db.location, *ZONE).out.partition("For the app's developers:")[2].splitlines()
    summary = {line.split()[1].rstrip(":"): " ".join(line.split()) for line in lines if line.startswith("  ")}
    assert summary["events.is_plan"] == (
        "emptied events.is_plan: 3 values removed, now always NULL; check the index plans"
    )
    assert summary["events.check_type"] == "added events.check_type: 1 value added"
    assert summary["activities"] == "added activities: 2 records added"
    assert summary["events.start_time"].endswith("check the index live_events_by_time, the index plans")


@pytest.mark.parametrize("options", [(), (DROP,)])
def test_a_retired_column_that_forbids_null_never_holds_it(db, options):
    db.run("""CREATE TABLE events (id TEXT PRIMARY KEY, is_task BOOLEAN NOT NULL, category TEXT NOT NULL,
        created_at TEXT, updated_at TEXT)""")
    db.insert("events", event("a", is_task=True, category="x"), event("b", is_task=False, category=""))
    before = db.state()
    db.migrate(*options)
    if not options:
        assert db.query("SELECT DISTINCT is_task, category FROM events") == [(False, "")]
    db.undo()
    assert db.state() == before


def test_columns_of_plain_text_stay_plain(db, write):
    db.run(PLAIN + ", title TEXT, location TEXT, tags TEXT)")
    db.insert("events", event("a", title="[urgent] Walk", location="Park", tags="work", is_task=1))
    left = messages(db.migrate(status=1))
    assert (list(left), "name that column under `columns`" in left["tags"]) == (["tags"], True)
    assert db.query("SELECT title, location, tags, check_type FROM events") == [
        ("[urgent] Walk", "Park", "work", "once")
    ]
    columns = 'columns.events = { tags = "tags", location = "location" }'
    write("driftgate.toml", f"[[audit]]\nstore = {json.dumps(db.location)}\n{columns}\n")
    db.migrate()
    assert db.query("SELECT location, tags FROM events") == [('{"displayName":"Park"}', '["work"]')]


def test_a_column_that_mixes_json_and_text_becomes_json(lite):
    lite.run(PLAIN + ", location TEXT)")
    lite.insert("events", event("a", location="Park"), event("b", location='{ "displayName": "Zoo" }'))
    lite.migrate()
    assert lite.rows("events")["a"]["location"] == '{"displayName":"Park"}'


def test_a_generated_day_keeps_its_value(lite):
    lite.load("sqlite-generated")
    left = messages(lite.migrate(status=1))
    assert lite.query("SELECT day, created_at, updated_at FROM events") == [
        ("2025-12-29", 1767000000000, "2025-12-29 17:20:00")
    ]
    assert "the generated column day" in left["createdAt"]


@pytest.mark.parametrize(
    ("dependant", "named"),
    [
        ("CREATE VIEW days AS SELECT substr(created_at, 1, 10) AS created_at FROM events", "view days"),
        ("CREATE VIEW old AS SELECT id FROM events AS e WHERE e.created_at < '2025-11-06'", "view old"),
        (
            "CREATE VIEW a AS SELECT created_at made FROM events; "
            "CREATE VIEW b AS SELECT count(*) AS n FROM a WHERE made LIKE '%Z'",
            "view b",
        ),
        ("CREATE VIEW listed (made) AS SELECT substr(created_at, 1, 10) FROM events", "view listed"),
        ("CREATE INDEX by_day ON events (substr(created_at, 1, 10) DESC, id)", "index by_day"),
        ("CREATE INDEX in_utc ON events (id) WHERE created_at LIKE '%Z'", "index in_utc"),
        ("ALTER TABLE events ADD note TEXT CONSTRAINT in_utc CHECK (created_at LIKE '%Z')", "in_utc"),
    ],
)
def test_a_column_is_left_when_what_reads_it_would_change(db, dependant, named):
    db.run(f"{PLAIN}); {dependant}")
    db.insert("events", event("a", created_at=ISO, updated_at=ISO, is_task=1))
    left = messages(db.migrate(status=1))
    assert (list(left), named in left["createdAt"]) == (["createdAt"], True)
    assert db.query("SELECT created_at, updated_at, check_type FROM events") == [(ISO, LOCAL, "once")]


def test_a_column_changes_when_what_reads_it_is_unaffected(db):
    db.run(f"""{PLAIN}, CHECK (updated_at >= created_at));
        CREATE VIEW everything AS SELECT * FROM events ORDER BY created_at;
        CREATE VIEW renamed AS SELECT e.created_at AS made, substr(e.updated_at, 1, 4) AS year FROM events e;
        CREATE INDEX dated ON events (created_at) WHERE created_at IS NOT NULL""")
    db.insert("events", event("a", created_at=ISO, updated_at=ISO))
    db.migrate()
    assert db.query("SELECT * FROM renamed") == [(LOCAL, "2025")]


def test_a_view_that_relies_on_a_number_holds_it_whatever_its_rows(lite):
    lite.run("""CREATE TABLE events (id TEXT, created_at INTEGER, updated_at INTEGER);
        CREATE VIEW recent AS SELECT id FROM events WHERE created_at > 1700000000000;
        INSERT INTO events VALUES ('a', 1767000000000, 1767000000000)""")
    assert list(messages(lite.migrate(status=1))) == ["createdAt"]


@pytest.mark.parametrize(
    "query",
    [
        "WITH made (at) AS (SELECT created_at FROM events) SELECT date(at / 1000, 'unixepoch') FROM made",
        "SELECT at / 1000 FROM (SELECT 0 AS at UNION ALL SELECT created_at FROM events)",
        "SELECT (SELECT created_at FROM events) / 1000",
        "SELECT 1 WHERE 1767000000000 IN (SELECT created_at FROM events)",
        "SELECT id FROM events NATURAL JOIN moments",
    ],
)
def test_a_column_is_held_by_a_view_that_reaches_it_indirectly(lite, query):
    lite.run(f"""CREATE TABLE events (id TEXT, created_at INTEGER, updated_at INTEGER);
        CREATE TABLE moments AS SELECT 1767000000000 AS created_at; CREATE VIEW seen AS {query};
        INSERT INTO events VALUES ('a', 1767000000000, 1767000000000)""")
    before = lite.query("SELECT * FROM seen")
    assert list(messages(lite.migrate(status=1))) == ["createdAt"]
    assert lite.query("SELECT * FROM seen") == before


def test_a_trigger_that_calculates_with_a_number_holds_it(lite):
    lite.run("""CREATE TABLE events (id TEXT, created_at INTEGER, updated_at INTEGER);
        INSERT INTO events VALUES ('a', 1767000000000, 1767000000000); CREATE TABLE days (day, seen);
        CREATE TRIGGER by_day AFTER UPDATE ON events BEGIN
          INSERT INTO days VALUES (date(new.created_at / 1000, 'unixepoch'), new.updated_at); END""")
    assert list(messages(lite.migrate(status=1))) == ["createdAt"]


def test_the_app_can_still_save_through_a_trigger_that_reads_a_time(postgres):
    postgres.run(f"""CREATE TABLE events (id text, created_at timestamptz, updated_at timestamptz);
        INSERT INTO events VALUES ('a', '{ISO}', '{ISO}');
        CREATE FUNCTION guard() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN
          IF new.created_at > now() THEN RETURN NULL; END IF; new.updated_at := now(); RETURN new; END$$;
        CREATE TRIGGER guard BEFORE UPDATE ON events FOR EACH ROW EXECUTE FUNCTION guard()""")
    found = messages(postgres.migrate(status=1))
    assert (list(found), "the function guard" in found["createdAt"]) == (["createdAt"], True)
    assert postgres.query("UPDATE events SET id = 'b' RETURNING id") == [("b",)]


def test_the_report_says_which_inserts_must_list_their_columns(db):
    db.run(PLAIN + ")")
    db.insert("events", event("a"))
    said = db.gate("migrate", db.location).out
    assert said.count("An INSERT into") == said.count("An INSERT into events") == (db.kind == "sqlite")


def test_a_flag_that_a_view_filters_by_is_copied_and_stays(db):
    db.run(PLAIN + "); CREATE VIEW tasks AS SELECT id FROM events WHERE is_task = 1")
    db.insert("events", event("a", is_task=1))
    assert "the view tasks" in messages(db.migrate(status=1))["isTask"]
    assert db.query("SELECT id, check_type FROM tasks JOIN events USING (id)") == [("a", "once")]
    db.run("DROP VIEW tasks")
    assert db.migrate().json["summary"]["changed"] == 1


def test_a_record_is_left_whole_when_a_held_field_needs_its_other_values(db):
    db.run(PLAIN + ", is_plan INT, CONSTRAINT known_source CHECK (source IN ('local', 'outlook')))")
    db.insert("events", event("a", source="local", is_plan=1), event("b", source="local", updated_at=ISO))
    assert "known_source" in messages(db.migrate(status=1))["source"]
    assert db.query("SELECT source, is_plan, updated_at FROM events ORDER BY id") == [
        ("local", 1, STAMP),
        ("local", None, LOCAL),
    ]


@pytest.mark.parametrize(
    ("default", "status"),
    [("(strftime('%s', 'now') * 1000)", 1), ("(strftime('%Y-%m-%dT%H:%M:%SZ', 'now'))", 1), ("0", 0)],
)
def test_a_default_that_writes_the_old_form_holds_its_column(lite, default, status):
    lite.run(f"CREATE TABLE events (id TEXT, created_at INTEGER DEFAULT {default}, updated_at TEXT)")
    lite.insert("events", event("a", created_at=1767000000000))
    assert ("the default of created_at" in str(lite.migrate(status=status).findings)) == bool(status)


def test_a_json_column_is_left_when_a_generated_column_would_change(lite):
    lite.run("CREATE TABLE events (id TEXT, data TEXT, day TEXT AS (substr(data ->> 'createdAt', 1, 10)))")
    lite.insert("events", {"id": "a", "data": json.dumps({"createdAt": ISO, "updatedAt": ISO})})
    assert "the generated column day" in messages(lite.migrate(status=1))["createdAt"]
    assert lite.query("SELECT day FROM events") == [("2025-11-05",)]


def test_an_apps_own_collation_is_no_obstacle(lite):
    lite.run(LEGACY)
    connection = lite.connect()
    connection.create_collation("pinyin", lambda left, right: (left > right) - (left < right))
    connection.executescript("""CREATE TABLE contacts (name TEXT COLLATE pinyin UNIQUE);
        ALTER TABLE events DROP location; ALTER TABLE events ADD location TEXT COLLATE pinyin DEFAULT 'Park';
        INSERT INTO contacts VALUES ('Li'), ('An');""")
    connection.close()
    assert lite.migrate(DROP).json["summary"]["removed"] == 1
    lite.undo()


def test_an_index_in_the_apps_own_collation_is_never_rebuilt(lite):
    lite.run(LEGACY + "DELETE FROM events WHERE is_timer;")
    with closing(lite.connect()) as app:
        app.create_collation("backwards", lambda left, right: (left < right) - (left > right))
        app.execute("CREATE INDEX by_title ON events (simple_title COLLATE backwards)")
    before = lite.state()
    lite.migrate()
    lite.undo()
    assert lite.state() == before
    lite.run("ALTER TABLE events ADD calendar_ids TEXT NOT NULL DEFAULT '[]'")
    assert "the app's collation backwards" in lite.migrate(status=2).err


def test_arrays_of_any_readable_type_are_lists(postgres):
    postgres.load("pg-arrays")
    postgres.run(r"""ALTER TABLE events ADD attendees jsonb[], ADD checked timestamptz[];
        UPDATE events SET attendees = ARRAY['{"name": "A \\ \"B\""}'::jsonb], checked = '{2026-01-01 00:00Z}'
          WHERE is_timer IS NULL""")
    before = postgres.state()
    run = postgres.migrate(status=1)
    assert ([it["clause"] for it in run.findings], run.json["summary"]["removed"]) == (
        ["events.two-way-links"],
        0,
    )
    assert postgres.query(
        "SELECT pg_typeof(tags)::text, tags::text, checked FROM events WHERE tags NOTNULL"
    ) == [("tag[]", "{work,home}", ["2026-01-01 08:00:00"])]
    postgres.undo()
    assert postgres.state() == before


def test_a_type_that_we_cannot_read_is_left_and_may_refer_to_anything(postgres):
    postgres.run(f"""{LEGACY} CREATE TYPE link AS (target text, weight int);
        ALTER TABLE events DROP location, ADD location point, ADD related link[];
        UPDATE events SET location = '(1,2)', related = ARRAY[('bare', 1)::link] WHERE id = 'plan'""")
    run = postgres.migrate(status=1)
    assert "type point" in messages(run)["location"]
    assert postgres.query("SELECT location::text, source FROM events WHERE id = 'plan'") == [
        ("(1,2)", "local:plan")
    ]
    assert run.json["summary"]["removed"] == 0


def test_a_partition_key_of_instants_is_left(postgres):
    postgres.run("""CREATE TABLE events (id TEXT, created_at timestamptz, updated_at TEXT, is_task boolean,
          PRIMARY KEY (id, created_at)) PARTITION BY RANGE (created_at);
        CREATE TABLE events_all PARTITION OF events DEFAULT""")
    postgres.insert("events", event("a", created_at=ISO, is_task=True))
    assert "partition key" in messages(postgres.migrate(status=1))["createdAt"]
    assert postgres.query("SELECT check_type FROM events") == [("once",)]


def test_no_trigger_of_a_partition_and_no_rule_fires(postgres):
    postgres.load("pg-partition-trigger")
    postgres.run("""CREATE RULE log AS ON UPDATE TO events
          DO ALSO INSERT INTO sync_outbox VALUES (old.id, 'rule');
        CREATE TRIGGER inherited AFTER UPDATE ON events FOR EACH ROW EXECUTE FUNCTION queue();
        ALTER TABLE events_0 ENABLE ALWAYS TRIGGER inherited""")
    before = postgres.state()
    postgres.migrate()
    assert postgres.query("SELECT * FROM sync_outbox") == []
    postgres.undo()
    assert postgres.state() == before


@pytest.mark.parametrize(
    ("default", "is_doubted"), [("CURRENT_TIMESTAMP", True), ("(datetime('now', 'localtime'))", False)]
)
def test_a_default_in_utc_gets_a_warning(lite, default, is_doubted):
    lite.run(f"CREATE TABLE events (id TEXT, created_at TEXT DEFAULT {default}, updated_at TEXT)")
    lite.insert("events", event("a"))
    assert ("--assume-tz UTC" in str(lite.migrate().findings)) == is_doubted


def test_a_converted_time_that_a_later_run_moves_is_not_converted_again(lite):
    lite.run("CREATE TABLE events (id TEXT, title TEXT, is_important INT, created_at TEXT, updated_at TEXT)")
    lite.insert("events", event("a", title="A"))
    lite.migrate("--assume-tz", "UTC")
    lite.run("UPDATE events SET is_important = 1")
    lite.migrate()
    lite.migrate("--assume-tz", "UTC")
    assert lite.query("SELECT timestamp FROM signals") == [("2025-11-01 16:00:00",)]


def test_times_in_utc_are_converted_once_on_any_rerun(postgres):
    def starts():
        return postgres.query('SELECT "startTime"::text FROM events ORDER BY id')

    postgres.load("pg-utc-without-offset")
    assert "Prisma's tables" in str(postgres.rehearse().findings)
    for _ in range(2):
        postgres.migrate("--assume-tz", "UTC")
        assert starts() == [("2026-01-10 09:00:00",)]
    postgres.run("""INSERT INTO events (id, source, "startTime", "updatedAt")
        VALUES ('b', 'local:plan', '2026-01-10 09:00', '2026-01-10 09:00')""")
    postgres.migrate("--assume-tz", "UTC")
    postgres.run("DROP TABLE driftgate_journal")
    assert "taken to be converted already" in str(postgres.migrate("--assume-tz", "UTC").findings)
    assert starts() == [("2026-01-10 09:00:00",), ("2026-01-10 17:00:00",)]
