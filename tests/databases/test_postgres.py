"""What only PostgreSQL has."""

import pytest

from tests.databases.stores import DROP, LEGACY, STAMP, event

KEY = "0b9f6a52-6a0e-4b53-9d7c-0d3c5e9f1a11"


def test_rich_types_are_read_kept_and_restored(postgres):
    postgres.run(f"""
        CREATE TYPE origin AS ENUM ('local', 'outlook');
        CREATE TYPE repeat AS ENUM ('none', 'once');
        CREATE TABLE events (id uuid PRIMARY KEY, source origin NOT NULL DEFAULT 'local', check_type repeat,
          is_task boolean NOT NULL DEFAULT false, type varchar(9) COLLATE "C", title jsonb, tags text[],
          position numeric(6, 2), start_time timestamp, created_at timestamptz,
            updated_at char(24),
          span interval, photo bytea, ratio real, keys uuid[]);
        COMMENT ON COLUMN events.is_task IS 'it''s old';
        COMMENT ON COLUMN events.tags IS 'labels';
        CREATE INDEX by_tags ON events USING gin (tags);
        INSERT INTO events VALUES ('{KEY}', 'local', 'none', true, 'todo', '"Tea"', '{{" a","b,c"}}', 1.50,
          '2025-11-02 09:00:00.25', '2025-11-01 00:00:00.123456+00', '2025-11-01T00:00:00.000Z',
          '1 day 02:00', '\\x00ff', 0.1, '{{{KEY}}}');
        ALTER DATABASE {postgres.query("SELECT current_database()")[0][0]} SET DateStyle = 'German';""")
    before = postgres.state()
    changes = postgres.migrate(DROP).json["summary"]["schema_changes"]
    assert [change for change in changes if "any text" in change] == [
        "allow any text in events.source",
        "allow any text in events.created_at",
    ]
    assert postgres.query(
        "SELECT source, check_type, title ->> 'simpleTitle', tags, start_time = '2025-11-02 09:00', "
        "created_at, updated_at::text FROM events"
    ) == [("local:event_edit", "once", "Tea", ["a", "b,c"], True, STAMP, STAMP)]
    assert postgres.migrate(DROP).json["summary"]["changed"] == 0
    postgres.undo()
    assert postgres.state() == before


def test_triggers_feed_search_and_do_nothing_else(postgres):
    postgres.run(f"""{LEGACY}
        ALTER TABLE events ADD words tsvector, ADD own tsvector,
          ADD computed tsvector GENERATED ALWAYS AS (to_tsvector('simple', coalesce(start_time, ''))) STORED;
        CREATE TABLE outbox (n serial);
        CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          new.updated_at = '2030-01-01 00:00:00'; new.own = to_tsvector('simple', coalesce(new.start_time,
            ''));
          RETURN new; END $$;
        CREATE FUNCTION log() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          INSERT INTO outbox DEFAULT VALUES; DELETE FROM attachments; RETURN NULL; END $$;
        CREATE TRIGGER words BEFORE UPDATE ON events FOR EACH ROW
          WHEN (old.start_time IS DISTINCT FROM new.start_time)
          EXECUTE FUNCTION tsvector_update_trigger(words, 'pg_catalog.simple', start_time);
        UPDATE events SET own = computed, words = computed;
        CREATE TRIGGER touch BEFORE INSERT OR UPDATE ON events FOR EACH ROW EXECUTE FUNCTION touch();
        CREATE TRIGGER log AFTER INSERT OR UPDATE OR DELETE ON events FOR EACH ROW EXECUTE FUNCTION log();
        CREATE TRIGGER always AFTER UPDATE ON events EXECUTE FUNCTION log();
        CREATE TRIGGER never AFTER UPDATE ON events EXECUTE FUNCTION log();
        ALTER TABLE events ENABLE ALWAYS TRIGGER always, DISABLE TRIGGER never;""")
    triggers = "SELECT tgname, tgenabled FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1"
    before = postgres.query(triggers), postgres.rows("events")
    postgres.migrate(DROP)
    assert postgres.query(triggers) == before[0]
    assert postgres.rows("events")["meeting"]["updated_at"] == "2025-11-30 08:00:00"
    assert postgres.query("SELECT bool_and(words = computed AND own = computed) FROM events") == [(True,)]
    postgres.undo()
    for key, row in postgres.rows("events").items():
        assert row == before[1].pop(key)
    assert before == (postgres.query(triggers), {})
    assert (postgres.query("SELECT * FROM outbox"), len(postgres.rows("attachments"))) == ([], 2)


def test_a_column_that_a_function_names_stays(postgres):
    postgres.run(f"""{LEGACY}
        CREATE FUNCTION count_plans() RETURNS bigint LANGUAGE sql
          AS 'SELECT count(*) FROM events WHERE is_plan';""")
    postgres.migrate(DROP)
    assert postgres.query("SELECT count_plans()") == [(0,)]
    assert "is_timer" not in postgres.columns("events")


def test_tables_outside_the_search_path(postgres):
    postgres.run(f'CREATE SCHEMA "My App"; SET search_path = "My App"; {LEGACY}')
    before = postgres.state()
    postgres.migrate(DROP)
    assert {"My App.activities", "My App.signals"} <= postgres.tables()
    postgres.undo()
    assert postgres.state() == before


def test_one_of_two_schemas_is_chosen_by_name(postgres):
    postgres.run(
        f"""CREATE SCHEMA a; SET search_path = a; {LEGACY} CREATE SCHEMA b; SET search_path = b; {LEGACY}"""
    )
    assert "--table" in postgres.audit().err
    for schema in "ab":
        postgres.migrate(DROP, "--table", f"events={schema}.events")
    for schema in "ab":
        assert postgres.query(f"SELECT count(*) FROM {schema}.activities") == [(2,)]
    postgres.undo()
    assert ("is_plan" in postgres.columns("a.events"), "is_plan" in postgres.columns("b.events")) == (
        False,
        True,
    )


@pytest.mark.parametrize("key", ["", ", PRIMARY KEY (id)"], ids=["no-key", "key"])
def test_a_partitioned_table(postgres, key):
    postgres.run(f"""CREATE TABLE events (id TEXT, is_plan boolean, created_at timestamptz,
      updated_at TEXT {key})
          PARTITION BY HASH (id);
        CREATE TABLE events_0 PARTITION OF events FOR VALUES WITH (MODULUS 2, REMAINDER 0);
        CREATE TABLE events_1 PARTITION OF events FOR VALUES WITH (MODULUS 2, REMAINDER 1);""")
    rows = [
        event(f"e{number}", is_plan=number % 2 == 0, created_at="2025-11-01T00:00Z") for number in range(40)
    ]
    postgres.insert("events", *rows)
    postgres.run("DELETE FROM events WHERE id < 'e2'")
    before = postgres.rows("events")
    postgres.migrate(DROP)
    assert postgres.query("SELECT check_type, created_at, count(*) FROM events GROUP BY 1, 2 ORDER BY 1") == [
        ("once", STAMP, 14),
        (None, STAMP, 14),
    ]
    postgres.undo()
    assert postgres.rows("events") == before


def test_a_reader_can_audit_but_not_past_a_row_policy(postgres, gate):
    role = f"reader_{postgres.query('SELECT current_database()')[0][0]}"
    postgres.run(f"{LEGACY} CREATE ROLE {role} LOGIN; GRANT SELECT ON events TO {role};")
    url = f"{postgres.location}&user={role}"
    assert gate("audit", url).status == 1
    assert "owner of the tables" in gate("migrate", url, "--tz", "UTC").err
    postgres.run(
        "ALTER TABLE events ENABLE ROW LEVEL SECURITY; CREATE POLICY one ON events USING (id = 'plan')"
    )
    run = gate("audit", url)
    assert (run.status, "row-level security" in run.err) == (2, True)


def test_a_view_that_blocks_a_change_of_type_is_named(postgres):
    postgres.run("""CREATE TABLE events (id TEXT PRIMARY KEY, created_at timestamptz, updated_at TEXT);
        CREATE VIEW recent AS SELECT created_at FROM events""")
    postgres.insert("events", event("a"))
    assert "view recent" in str(postgres.migrate(status=1).findings)
