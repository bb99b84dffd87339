"""Schemas as Prisma, Drizzle and Django write them. Each file in `schemas` says how it was made."""

import re

import pytest

from tests.databases.stores import DROP, messages

KEY, NEXT = (f"0b9f6a52-6a0e-4b53-9d7c-0d3c5e9f1a1{digit}" for digit in "12")
# Prisma and Drizzle create these when they apply a migration, so their scripts lack them.
OWN_TABLES = {"prisma": "_prisma_migrations", "drizzle": "__drizzle_migrations"}
TIME = "2026-01-10 01:00:00"


def row(orm, kind, key):
    """As that ORM's client would write it."""
    instant = 1768006800000 if kind == "sqlite" and orm != "django" else TIME
    cells = {
        "id": key,
        "title": "Walk",
        "description": "",
        "location": "Park",
        "source": "local",
        "is_task": True,
        "is_important": True,
        "archived": True,
        "start_time": instant,
        "created_at": instant,
        "updated_at": instant if orm == "prisma" else TIME,
        **({"tags": "[]"} if orm == "django" else {}),
    }
    camel = {re.sub("_(.)", lambda found: found[1].upper(), name): cell for name, cell in cells.items()}
    return camel if orm == "prisma" else cells


def types(db, table):
    if db.kind == "sqlite":
        return set(db.query(f"SELECT name, type, \"notnull\" FROM pragma_table_info('{table}')"))
    return set(
        db.query(
            "SELECT column_name, udt_name, is_nullable FROM information_schema.columns WHERE table_name = %s",
            table,
        )
    )


@pytest.mark.parametrize("orm", ["prisma", "drizzle", "django"])
def test_the_models_still_fit_after_a_migration(db, orm):
    name = "Event" if orm == "prisma" else "events"
    table = f'"{name}"'
    db.load(f"{orm}-{db.kind}")
    if orm in OWN_TABLES:
        db.run(f"CREATE TABLE {OWN_TABLES[orm]} (id TEXT)")
    db.insert(table, row(orm, db.kind, KEY))
    original, old_types, (old,) = db.state(), types(db, name), db.rows(table).values()

    run = db.migrate(status=1)
    assert f"the {orm.title()} model requires a value" in messages(run)["description"]
    (new,) = db.rows(table).values()
    assert types(db, name) >= old_types
    assert [new[column] for column in ("title", "location", "archived")] == ["Walk", "Park", True]
    assert all(
        type(new[column]) is type(old[column])
        for column, _, required in old_types
        if required in (1, "NO") and "At" not in column
    )
    assert new.get("checkType", new.get("check_type")) == "once"
    assert db.query("SELECT content FROM signals") == [("Walk",)]

    db.insert(table, row(orm, db.kind, NEXT))
    db.migrate(DROP, status=1)
    db.undo()
    db.run(f"DELETE FROM {table} WHERE id = '{NEXT}'")
    db.undo()
    assert db.state() == original
