"""What holds for the migration of every contract, and for a store that has several."""

import json
import sqlite3
from contextlib import closing

import pytest
from pytest_alembic.tests import test_single_head_revision as single_head
from pytest_alembic.tests import test_up_down_consistency as up_and_down
from pytest_alembic.tests import test_upgrade as upgrades

from driftgate.catalog import Catalog
from driftgate.fields.names import camel_case
from driftgate.migrate.sql.journal import Journal
from driftgate.migrate.sql.revisions import Revisions, transaction
from driftgate.migrate.sql.schema_editor import SchemaEditor
from driftgate.migrate.sql.session import editing
from driftgate.stores.base import StoreRequest
from driftgate.stores.sql.address import parse_address
from driftgate.stores.sql.store import SqlStore
from tests.stored.legacy import DOCUMENTS, MEMORY, SCRIPTS, TIME


@pytest.fixture(params=SCRIPTS)
def contract(request):
    return request.param


@pytest.fixture
def alembic_config(db, contract):
    db.run(SCRIPTS[contract])
    with editing(parse_address(db.location)) as editor, transaction(editor) as connection:
        store = SqlStore(editor.database, StoreRequest(db.location, Catalog(), contract))
        yield Revisions(SchemaEditor(editor, store, Journal(editor)), connection).config


@pytest.fixture
def alembic_engine(alembic_config):
    return alembic_config.attributes["settings"]["connection"]


def test_the_revisions_are_one_line_that_goes_up_and_down(alembic_runner):
    single_head(alembic_runner)
    up_and_down(alembic_runner)
    upgrades(alembic_runner)


def test_a_run_is_predicted_complete_and_reversible(db, contract):
    db.run(SCRIPTS[contract])
    before, audit = db.state(), db.audit()
    assert (audit.status, audit.json["summary"]["contract"]) == (1, contract)

    predicted = db.rehearse().json["summary"]
    assert db.state() == before
    done = db.migrate().json["summary"]
    for figure in ("changed", "mended", "samples", "schema_changes", "by_clause"):
        assert predicted[figure] == done[figure]
    assert db.audit().findings == []

    after = db.state()
    db.migrate()
    assert db.state() == after
    db.undo()
    assert db.state() == before


def dumped(lite):
    """Every table, with the JSON of a blob's metadata parsed, as an export has it."""
    with closing(lite.connect()) as connection:
        connection.row_factory = sqlite3.Row
        return {
            table: [
                {
                    name: json.loads(cell) if name == "meta_json" else cell
                    for name, cell in dict(row).items()
                    if cell is not None
                }
                for row in connection.execute(f"SELECT * FROM {table}")
            ]
            for table in sorted(lite.tables())
            if not table.startswith("driftgate_")
        }


@pytest.mark.parametrize("spell", [str, camel_case])
def test_an_export_comes_out_as_the_database_does(lite, export, contract, spell):
    def spelled():
        return {
            table: [{spell(name): cell for name, cell in row.items()} for row in rows]
            for table, rows in dumped(lite).items()
        }

    lite.run(SCRIPTS[contract])
    from_file = export(spelled()).migrated()
    lite.migrate()
    assert from_file == spelled()


def test_one_json_column_a_record(lite, export, contract):
    lite.run(SCRIPTS[contract])
    old = dumped(lite)
    for table, rows in old.items():
        lite.run(f"DROP TABLE {table}; CREATE TABLE {table} (data TEXT);")
        lite.insert(table, *({"data": json.dumps(row)} for row in rows))
    lite.migrate()
    migrated = {table: [json.loads(row["data"]) for row in dumped(lite)[table]] for table in old}
    assert migrated == export(old).migrated()


def test_no_value_in_any_field_stops_an_audit_or_a_migration(lite, export, contract):
    lite.run(SCRIPTS[contract])
    lite.migrate()
    clean, declared = dumped(lite), Catalog().select([contract])[0].tables
    odd = [None, "", " ", "\ud83d", "9" * 5000, "{", -1, 0.5, 1e400, True, [], [{}], {}, {"type": []}]
    tables = {}
    for table in declared.values():
        rows = next((rows for name, rows in clean.items() if table.answers_to(name, rows[0])), [{}])
        fields = [*table.key, *table.fields, *table.json, *table.references]
        usual = {table.field_for(name): value for name, value in rows[0].items() if table.field_for(name)}
        tables[table.name] = [usual | {field: value} for field in fields for value in odd]
    store = export(tables)
    migrated = store.migrated("--contract", contract)
    assert store.report.status == 1
    assert list(map(len, migrated.values())) == list(map(len, tables.values()))


def test_two_contracts_are_audited_together_and_migrated_in_turn(db):
    db.run(DOCUMENTS + MEMORY)
    before, audit = db.state(), db.audit()
    assert [run["contract"] for run in audit.json["summary"]["runs"]] == ["documents", "memory"]
    assert "--contract documents and then --contract memory" in db.migrate(status=2).err

    db.migrate("--contract", "documents")
    assert {finding["clause"].split(".")[0] for finding in db.audit().findings} == {"memory"}
    db.migrate("--contract", "memory")
    assert db.audit().findings == []
    db.undo()
    db.undo()
    assert db.state() == before


def test_a_contract_with_no_records_does_not_stop_the_audit_of_another(lite):
    lite.run(DOCUMENTS + MEMORY + "DELETE FROM document_versions; DELETE FROM documents;")
    assert lite.audit().json["summary"]["contract"] == "memory"
    lite.run("DELETE FROM user_memory; DELETE FROM settings;")
    assert "no record to check" in lite.audit().err


def test_memories_are_not_taken_for_legacy_events(export):
    memories = [{"id": "m", "type": "style", "content": "Short", "createdAt": TIME, "updatedAt": TIME}]
    for data in ({"user_memory": memories}, {"memories": memories}, memories):
        assert export(data).run("audit").json["summary"]["contract"] == "memory"
    events = [memories[0] | {"source": "local"}]
    assert export(events).run("audit").json["summary"]["contract"] == "events"


def test_a_common_table_name_recognises_nothing(lite):
    lite.run("CREATE TABLE items (name TEXT); CREATE TABLE kv (k, v); INSERT INTO items VALUES ('a');")
    assert "no records that are recognised" in lite.audit().err
