"""New tables and the journal give no role more or fewer rights than it had on that data."""

import os
import sys
from contextlib import closing

import psycopg
import pytest

from tests.databases.stores import DROP, LEGACY, PostgresStore, event


@pytest.fixture
def role(postgres):
    """Roles belong to the server, so their names carry that of the database."""

    def create(name):
        name = f"{name}_{postgres.query('SELECT current_database()')[0][0]}"
        postgres.run(f"CREATE ROLE {name} LOGIN; GRANT ALL ON SCHEMA public TO {name}")
        return name, PostgresStore(postgres.gate, f"{postgres.location}&user={name}")

    return create


def is_barred(db, table):
    try:
        return not db.query(f"SELECT * FROM {table}")
    except psycopg.errors.InsufficientPrivilege:
        return True


def test_a_role_that_sees_no_event_sees_nothing_that_is_made_from_one(postgres):
    postgres.load("pg-row-security")
    postgres.run("ALTER ROLE reader LOGIN")
    postgres.migrate()
    assert postgres.query("SELECT content FROM signals") == [("Private appointment",)]
    reader = PostgresStore(postgres.gate, f"{postgres.location}&user=reader")
    assert [table for table in postgres.tables() if not is_barred(reader, table)] == []


def test_new_tables_take_the_owner_the_grants_and_the_policies(postgres, role):
    (owner, as_owner), (app, as_app), (other, as_other) = map(role, ("owner", "app", "other"))
    as_owner.run(f"""CREATE TABLE events (id TEXT PRIMARY KEY, simple_title TEXT, is_important boolean,
          created_at TEXT, updated_at TEXT, tenant TEXT);
        GRANT SELECT, INSERT ON events TO {app};
        ALTER TABLE events ENABLE ROW LEVEL SECURITY;
        CREATE POLICY own ON events TO {app} USING (tenant = current_user)""")
    postgres.run(f"ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO {other}")
    rows = [event(key, simple_title=key, is_important=True, tenant=key) for key in (app, other)]
    postgres.insert("events", *rows)
    before = postgres.state()
    postgres.migrate()

    assert postgres.query("SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'public'") == [
        (owner,)
    ]
    assert as_app.query("SELECT content FROM signals") == [(app,)]
    assert as_app.query("SELECT * FROM activities") == []
    assert all(
        [is_barred(as_app, "driftgate_journal"), *(is_barred(as_other, it) for it in postgres.tables())]
    )
    with closing(as_app.connect()) as connection:
        connection.execute("BEGIN")
        connection.execute(f"INSERT INTO activities (id, host_event_id) VALUES ('mine', '{app}')")
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            connection.execute(f"INSERT INTO activities (id, host_event_id) VALUES ('theirs', '{other}')")
    as_owner.undo()
    assert postgres.state() == before


def test_the_owner_migrates_all_rows_under_forced_row_security(postgres, role):
    _, owner = role("owner")
    owner.run(f"""{LEGACY} ALTER TABLE events ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        CREATE POLICY one ON events USING (id = 'meeting')""")
    before = postgres.state()
    assert "BYPASSRLS" in owner.audit().err
    assert owner.migrate().json["summary"]["changed"] == 4
    assert [is_barred(owner, table) for table in ("activities", "driftgate_journal")] == [True, True]
    assert (list(owner.rows("events")), len(postgres.rows("activities"))) == (["meeting"], 2)
    owner.migrate(DROP)
    owner.undo()
    owner.undo()
    assert postgres.state() == before


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root can give a file away")
def test_a_backup_keeps_the_owner(lite):
    lite.run(LEGACY)
    os.chown(lite.path, 1234, 5678)
    status = lite.path.with_name(lite.migrate().json["summary"]["backup"]).stat()
    assert (status.st_uid, status.st_gid) == (1234, 5678)
