"""The events revisions under pytest-alembic, and against the reference store."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
import sqlalchemy as sa
from pytest_alembic.tests import test_single_head_revision, test_up_down_consistency, test_upgrade

from driftgate.catalog import Catalog
from driftgate.migrate.sql.journal import Journal
from driftgate.migrate.sql.revisions import Revisions, transaction
from driftgate.migrate.sql.schema_editor import SchemaEditor
from driftgate.migrate.sql.session import editing
from driftgate.stores.base import StoreRequest
from driftgate.stores.sql.address import parse_address
from driftgate.stores.sql.store import SqlStore
from reference_impl.clock import FixedClock
from reference_impl.events.backend import open_backend
from tests.databases.stores import DROP, LEGACY

__all__ = ["test_single_head_revision", "test_up_down_consistency", "test_upgrade"]
CLOCK = FixedClock(datetime(2026, 1, 10, tzinfo=UTC), ZoneInfo("Asia/Shanghai"))


@pytest.fixture
def alembic_config(db):
    db.run(LEGACY)
    with editing(parse_address(db.location)) as editor, transaction(editor) as connection:
        store = SqlStore(editor.database, StoreRequest(db.location, Catalog([])))
        yield Revisions(SchemaEditor(editor, store, Journal(editor)), connection).config


@pytest.fixture
def alembic_engine(alembic_config):
    return alembic_config.attributes["settings"]["connection"]


def test_a_downgrade_takes_back_only_what_the_upgrade_added(alembic_runner, alembic_engine):
    def shape():
        inspector = sa.inspect(alembic_engine)
        tables = [name for name in inspector.get_table_names() if not name.startswith("driftgate_")]
        return {name: [column["name"] for column in inspector.get_columns(name)] for name in tables}

    before = shape()
    alembic_runner.migrate_up_one()
    assert shape().keys() - before.keys() == {"activities", "signals"}
    alembic_runner.migrate_down_one()
    assert shape() == before


def url_of(db):
    return db.location if db.kind == "postgres" else f"sqlite:///{db.location}"


def described(db):
    engine = sa.create_engine(url_of(db).replace("postgresql:", "postgresql+psycopg:"), poolclass=sa.NullPool)
    inspector = sa.inspect(engine)
    return {
        table: (
            {
                column["name"]: (str(column["type"]), column["nullable"], column["default"])
                for column in columns
            },
            inspector.get_pk_constraint(table)["constrained_columns"],
            {index["name"]: index["column_names"] for index in inspector.get_indexes(table)},
        )
        for (_, table), columns in inspector.get_multi_columns().items()
        if not table.startswith("driftgate_")
    }


def test_a_reference_store_audits_clean_and_needs_no_migration(db):
    with open_backend(url_of(db), CLOCK) as backend:
        parent = backend.events.create({"title": "Plan", "checkType": "once", "tags": ["work"]}, "plan")
        block = {"startTime": "2026-01-11 09:00:00", "endTime": "2026-01-11 10:00:00", "isAllDay": False}
        backend.events.create({"title": "半 \ud83d", "parentEventId": parent["id"], **block}, "editor")
        backend.activities.create(
            {"hostEventId": parent["id"], "type": "timer", "startTime": block["startTime"]}, "timer"
        )
        backend.signals.create(
            {"eventId": parent["id"], "type": "highlight", "content": "Plan", "createdBy": "user"}
        )
    audit = db.audit()
    assert (audit.status, audit.findings) == (0, [])
    assert min(audit.json["summary"]["tables"][table] for table in ("events", "activities", "signals")) > 0
    before = db.state()
    db.migrate(DROP)
    assert db.state() == before


def test_a_migrated_reference_store_equals_a_fresh_one(db):
    with open_backend(url_of(db), CLOCK) as backend:
        made = backend.events.create({"title": "Plan", "checkType": "once"}, "plan")
    fresh, rows = described(db), db.rows("events")
    db.run("""DROP TABLE activities; DROP TABLE signals;
        ALTER TABLE events DROP COLUMN source; ALTER TABLE events DROP COLUMN check_type;
        ALTER TABLE events ADD COLUMN is_plan BOOLEAN DEFAULT TRUE;
        UPDATE events SET created_at = '2026-01-10T00:00:00.000Z';""")
    db.migrate(DROP)
    assert (described(db), db.rows("events")) == (fresh, rows)
    with open_backend(url_of(db), CLOCK) as backend:
        assert backend.events.get(made["id"]) == made
