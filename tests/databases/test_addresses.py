"""What a STORE may be, and that a password is never shown."""

import socket
from pathlib import Path

import pytest
from psycopg.conninfo import make_conninfo

from driftgate.stores.sql.address import parse_address
from tests.databases.stores import LEGACY, SqliteStore


@pytest.mark.parametrize("name", ["no suffix", "a #1 100%20 ü.json"])
def test_a_file_is_known_by_its_header_or_its_url(gate, tmp_path, name):
    SqliteStore(gate, tmp_path / name).run(LEGACY)
    for location in (name, f"sqlite:///{name}", f"sqlite+pysqlite:///{tmp_path / name}"):
        assert gate("audit", location, "--format", "json").json["summary"]["store"] == name


@pytest.mark.parametrize("verb", [["audit"], ["migrate", "--apply"], ["undo"]])
def test_a_missing_file_is_never_created(gate, tmp_path, verb):
    run = gate(*verb, "sqlite:///missing.db")
    assert (run.status, "no such file" in run.err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_report_does_not_overwrite_the_store(lite, gate):
    lite.run(LEGACY)
    assert "would overwrite" in gate("audit", "sqlite:///app.db", "--output", "app.db").err


def test_what_is_no_sound_database_is_refused(lite, gate, write):
    write("notes.txt", "no database " * 100)
    assert "not a database" in gate("audit", "sqlite:///notes.txt").err
    lite.run(LEGACY)
    torn = write("app.db", lite.path.read_bytes()[:6000]).read_bytes()
    for run in (lite.audit(), lite.migrate(status=2)):
        assert "malformed" in run.err
    assert lite.path.read_bytes() == torn


def test_a_database_with_nothing_to_check_is_status_2(db):
    db.run("CREATE TABLE other (id TEXT)")
    assert (db.audit().status, db.migrate(status=2).status) == (2, 2)
    db.run("CREATE TABLE events (id TEXT, created_at TEXT, updated_at TEXT)")
    assert "no record to check" in db.audit().err
    assert "no record to check" in db.migrate(status=2).err
    assert db.tables() == {"other", "events"}


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+asyncpg"])
def test_postgres_urls_work_and_hide_their_password(postgres, gate, scheme):
    postgres.run(LEGACY)
    url = postgres.location.replace("postgresql://postgres:@", f"{scheme}://postgres:hunter2@")
    assert "hunter2" in url
    for verb in (["audit"], ["migrate", "--tz", "UTC", "--apply"], ["undo"]):
        run = gate(*verb, url, "--format", "json")
        assert run.status < 2
        assert "hunter2" not in run.out + run.err + str(postgres.state() if "--apply" in verb else "")


@pytest.mark.parametrize(
    ("url", "name", "password"),
    [
        ("postgres://me:a%40b@host/db", "postgres://me@host/db", "a@b"),
        ("postgres://me:p@s/s?w#d%@host:5/db", "postgres://me@host:5/db", "p@s/s?w#d%"),
        ("postgres://me@org:123/4@host/db", "postgres://me@org@host/db", "123/4"),
        ("postgres://host/db?password=a@b&sslmode=require", "postgres://host/db?sslmode=require", "a@b"),
        ("postgres://me@host:5432/db?user=a@b", "postgres://me@host:5432/db?user=a@b", None),
        ("postgres://me@[::1]:5432/db", "postgres://me@[::1]:5432/db", None),
    ],
)
def test_the_password_is_split_off(url, name, password):
    address = parse_address(url)
    assert (address.name, address.secrets.get("password")) == (name, password)


@pytest.mark.parametrize("slip", [":/", "//", ":"])
def test_a_mistyped_url_hides_the_password(gate, slip):
    run = gate("audit", f"postgresql{slip}me:hunter2@db.invalid/app")

    assert (run.status, "lacks the ://" in run.err, "hunter2" in run.err) == (2, True, False)


def test_a_failure_to_connect_hides_the_password(gate):
    with socket.socket() as unanswering:
        unanswering.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{unanswering.getsockname()[1]}/db"
        for scheme, complaint in (
            ("postgresql", "cannot connect to"),
            ("mysql", "is not a URL that driftgate reads"),
        ):
            run = gate("audit", f"{scheme}://me:hun%zz@ter2@{place}")
            assert (run.status, complaint in run.err) == (2, True)
            assert "hun" not in run.err
            assert "ter2" not in run.err


def test_a_missing_driver_names_the_extra(gate, monkeypatch):
    monkeypatch.setattr("driftgate.stores.sql.address.find_spec", lambda name: None)
    assert "pip install 'driftgate[postgres]'" in gate("audit", "postgresql:///db").err


def test_prismas_names_and_url(postgres, gate):
    postgres.run("CREATE SCHEMA app; CREATE TABLE events (id TEXT, title TEXT, created_at TEXT)")
    postgres.run(
        "SET search_path = app; "
        + Path(__file__).with_name("schemas").joinpath("pg-prisma-names.sql").read_text("utf-8")
    )
    run = gate("audit", f"{postgres.location}&schema=app&connection_limit=1", "--format", "json")
    assert (run.status, run.json["summary"]["records"]) == (0, 1)


def test_a_keyword_string_works_and_hides_its_password(postgres, gate):
    postgres.run(LEGACY)
    location = make_conninfo(postgres.location, password="hunter 2's")
    for store, status in ((location, 1), (f"{location} port=x", 2), (f"{location} stray", 2)):
        run = gate("audit", store, "--format", "json")
        assert (run.status, "hunter" in run.out + run.err) == (status, False)
    assert "hunter" not in gate("audit", "Host=/nowhere;Password=hunter2").err
