"""The two promises: programs written against a release keep working, and what it stored keeps opening."""

import json
import runpy
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from tests.releases import stores
from tests.releases.surface import REQUIRED, surface

TZ = ("--tz", "Asia/Shanghai")


@pytest.fixture(
    params=[path.parent for path in Path(__file__).parent.glob("*/surface.txt")], ids=lambda path: path.name
)
def release(request):
    return request.param


@pytest.fixture
def enter(release, gate, tmp_path, monkeypatch):
    """Unpacks what the release stored, and moves into one of its folders."""
    with zipfile.ZipFile(release / "stored.zip") as archive:
        archive.extractall(tmp_path)
    return lambda folder: monkeypatch.chdir(tmp_path / folder)


def test_every_public_name_still_exists_and_demands_no_more(release):
    then, now = set((release / "surface.txt").read_text("utf-8").splitlines()), set(surface())
    with_parameters = {fact.partition("(")[0] for fact in then if "(" in fact}

    assert sorted(fact for fact in then - now if not fact.endswith(REQUIRED)) == []
    assert [
        fact for fact in now - then if fact.endswith(REQUIRED) and fact.partition("(")[0] in with_parameters
    ] == []


def test_the_manual_s_programs_still_run(enter, tmp_path, monkeypatch):
    programs = sorted(tmp_path.glob("examples/*.py"))

    assert programs
    for program in programs:
        (folder := program.with_suffix("")).mkdir()
        monkeypatch.chdir(folder)
        runpy.run_path(program)


def narrowed(found, recorded):
    """Leaves out the keys that later releases added."""
    if isinstance(found, dict) and isinstance(recorded, dict):
        return {key: narrowed(value, recorded[key]) for key, value in found.items() if key in recorded}
    if isinstance(found, list) and isinstance(recorded, list) and len(found) == len(recorded):
        return list(map(narrowed, found, recorded))
    return found


def test_the_reference_stores_open_whole(enter, gate):
    enter("references")
    recorded = json.loads(Path("contents.json").read_bytes())

    assert narrowed(stores.read_back(), recorded) == recorded
    for store in ("reference.db", "phone.db", ".agentx/ledger.db"):
        assert gate("audit", store).status == 0


@pytest.mark.parametrize("options", [(), ("--merge",)])
def test_an_export_s_migration_is_undone(enter, gate, options):
    enter("migrated_stores")

    assert gate("undo", "export.json", *options).status == 0
    assert Path("export.json").read_bytes() == Path("before.json").read_bytes()


def sqlite_contents(name):
    with closing(sqlite3.connect(name)) as database:
        schema = sorted(database.execute("SELECT name, sql FROM sqlite_schema"), key=str)
        return schema, [
            list(database.execute(f"SELECT * FROM {table}")) for table in ("events", "attachments")
        ]


@pytest.mark.parametrize("options", [(), ("--merge",)])
def test_a_sqlite_migration_is_undone(enter, gate, options):
    enter("migrated_stores")

    assert gate("undo", "events.db", *options).status == 0
    assert sqlite_contents("events.db") == sqlite_contents("before.db")


@pytest.mark.parametrize("store", ["export.json", "events.db"])
def test_a_migrated_store_is_not_converted_again(enter, gate, store):
    enter("migrated_stores")

    assert gate("migrate", store, *TZ, "--format", "json").json["summary"]["changed"] == 0


def test_a_postgres_migration_is_undone(enter, gate, postgres_url):
    def load(name):
        with psycopg.connect(postgres_url) as database:
            database.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
            database.execute(Path(name).read_text("utf-8"))

    def contents():
        with psycopg.connect(postgres_url) as database:
            tables = sorted(database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'"))
            return {
                name: list(database.execute(f"SELECT to_jsonb(t) FROM {name} t ORDER BY id"))
                for (name,) in tables
            }

    enter("migrated_stores")
    load("before.sql")
    before = contents()
    load("events.sql")

    assert gate("undo", postgres_url).status == 0
    assert contents() == before


def test_the_baseline_fails_no_gate(enter, gate):
    enter("project")
    entries = json.loads(Path("driftgate-baseline.json").read_bytes())["findings"]

    run = gate("check", "--format", "json")

    # A later release may find more. Each entry either still covers its finding or is a mere warning.
    stale = [each["severity"] for each in run.findings if each["clause"] == "driftgate.stale-baseline"]
    known = {each["verb"]: each["known"] for each in run.json["summary"]["runs"]}
    assert set(stale) <= {"warning"}
    assert sum(known.values()) + len(stale) == len(entries)
    assert all(known[verb] for verb in ("lint", "verify", "audit"))


def test_the_scaffolded_contract_works_under_every_verb(enter, gate):
    enter("project")
    Path("bill.ts").write_text("show(record.oldName);\n", "utf-8")
    sample = Path("gate/samples/invoices.json")
    before = sample.read_bytes()

    assert gate("lint", "bill.ts", "--contract", "invoices").status == 1
    assert gate("verify", "invoices", "--target", "python:gate.invoices_adapter:operations").status == 0
    assert gate("audit", sample).status == 1
    assert gate("migrate", sample, "--apply").status == gate("audit", sample).status == 0
    assert (gate("undo", sample).status, sample.read_bytes()) == (0, before)
