import json
import re
import sqlite3
from contextlib import closing

import psycopg
import pytest

from driftgate.drafting.check_constraints import rules_of_check

SHOP = """
CREATE TABLE customer (
  id INTEGER PRIMARY KEY,
  email VARCHAR(60) NOT NULL UNIQUE,
  tier TEXT CHECK (tier IN ('free', 'it''s paid', 'no')),
  is_active BOOLEAN,
  nickname TEXT
);
CREATE UNIQUE INDEX one_active_nickname ON customer (nickname) WHERE is_active;
CREATE UNIQUE INDEX any_case ON customer (lower(email));
CREATE TABLE invoice (
  customer_id INTEGER NOT NULL REFERENCES Customer,
  number INTEGER CHECK (number > 0),
  email TEXT REFERENCES customer (email),
  total NUMERIC(10, 2) CHECK (total BETWEEN 0 AND 9999.5),
  paid NUMERIC CHECK (paid <= total),
  sent_at TEXT,
  paid_at TEXT,
  note TEXT,
  due INTEGER GENERATED ALWAYS AS (number + 1) STORED,
  UNIQUE (customer_id, number)
);
CREATE TABLE _prisma_migrations (id TEXT PRIMARY KEY);
INSERT INTO customer VALUES (1, 'a@example.com', 'free', TRUE, 'a');
INSERT INTO invoice VALUES
  (1, 1, NULL, 10.5, 0, '2026-01-10T14:00:00Z', '2026-01-10T14:00:00Z', '2026-01-10'),
  (1, 2, NULL, 20, NULL, '2026-01-11T14:00:00.250Z', '2026-01-11 14:00:00', NULL);
"""


@pytest.fixture(params=["sqlite", "postgres"])
def database(request, tmp_path):
    def create(script):
        if request.param == "postgres":
            return run_on_postgres(request.getfixturevalue("postgres_url"), script)
        with closing(sqlite3.connect(tmp_path / "shop.db")) as connection:
            connection.executescript(script)
        return "shop.db"

    return create


def run_on_postgres(url, script):
    with psycopg.connect(url) as connection:
        connection.execute(script)
    return url


def test_a_database_gives_what_its_schema_states(draft, database):
    tables, printed = draft(database(SHOP))

    assert tables == {
        "customer": {
            "key": ["id"],
            "fields": {
                "id": {"type": "integer"},
                "email": {"type": "string", "required": True, "unique": True},
                "tier": {"type": "string", "enum": ["free", "it's paid", "no"]},
                "is_active": {"type": "boolean"},
                "nickname": {"type": "string"},
            },
        },
        "invoice": {
            "unique": [["customer_id", "number"]],
            "fields": {
                "customer_id": {"type": "integer", "required": True, "references": "customer"},
                "number": {"type": "integer", "minimum": 1},
                "email": {"type": "string"},
                "total": {"type": "number", "minimum": 0, "maximum": 9999.5},
                "paid": {"type": "number"},
                "sent_at": {"time": "utc"},
                "paid_at": {"type": "string"},
                "note": {"type": "string"},
            },
        },
    }
    for omitted in (
        "one_active_nickname",
        "any_case",
        "paid <= total",
        "invoice.due",
        "invoice.email",
        "1 utc and 1 local",
    ):
        assert omitted in printed


@pytest.mark.parametrize(
    ("column", "values", "form"),
    [
        # As Django and Rails write them, and then Sequelize, Drizzle, Prisma and its driver adapters.
        ("datetime", ["2024-01-01 10:00:00.123456", "2024-01-01 10:00:00"], "sql"),
        ("DATETIME UNIQUE", ["2024-01-01 10:00:00.123 +00:00"], "sql-offset"),
        ("integer", [1704103200], "epoch-s"),
        ("DATETIME DEFAULT CURRENT_TIMESTAMP", [1704103200123], "epoch-ms"),
        ("DATETIME", ["2024-01-01T10:00:00.123+00:00"], "offset"),
        ("text", ["2024-01-01 10:00:00"], "local"),
        ("text DEFAULT (CURRENT_TIMESTAMP)", ["2024-01-01 10:00:00"], "sql"),
    ],
)
def test_the_times_that_orms_keep_in_sqlite(draft, gate, tmp_path, column, values, form):
    with closing(sqlite3.connect(tmp_path / "shop.db")) as connection, connection:
        connection.execute(f"CREATE TABLE post (created_at {column}, done integer DEFAULT false)")
        connection.executemany("INSERT INTO post (created_at) VALUES (?)", zip(values))

    fields = draft("shop.db")[0]["post"]["fields"]

    assert (fields["created_at"]["time"], fields["done"]) == (form, {"type": "boolean"})
    assert gate("audit", "shop.db").status == 0


def test_lint_knows_the_models_of_a_django_database(draft, gate, database, write):
    script = """
        CREATE TABLE django_content_type (id int, app_label text, model text);
        CREATE TABLE auth_permission (name text, content_type_id int, codename text);
        CREATE TABLE shop_orderline (id int PRIMARY KEY, status text CHECK (status IN ('open')));
        INSERT INTO django_content_type VALUES (1, 'shop', 'orderline');
        INSERT INTO auth_permission VALUES ('Can add order line', 1, 'add_orderline');
    """
    write("views.py", "OrderLine.objects.create(id=1, status='opne')")

    assert draft(database(script))[0]["shop_orderline"]["types"] == ["OrderLine"]
    assert "status cannot be 'opne'" in gate("lint").out


def test_postgres_types_and_schemas(draft, postgres_url):
    script = """
        CREATE TYPE "Mood" AS ENUM ('glad', 'sad');
        CREATE SCHEMA billing;
        CREATE DOMAIN positive AS int CHECK (VALUE > 0);
        CREATE TABLE stock (n positive);
        CREATE TABLE "User" (
          id uuid PRIMARY KEY, mood "Mood", tags text[], extra jsonb, place point,
          born date, seen timestamp(3), paid timestamptz
        );
        CREATE TABLE billing."User" (id bigserial PRIMARY KEY, "userId" uuid REFERENCES public."User");
    """

    tables, printed = draft(run_on_postgres(postgres_url, script))

    assert tables["public.User"]["fields"] == {
        "id": {"type": "string"},
        "mood": {"type": "string", "enum": ["glad", "sad"]},
        "tags": {"type": "array"},
        "extra": {},
        "place": {},
        "born": {"time": "date"},
        "seen": {"time": "iso"},
        "paid": {"time": "offset"},
    }
    assert tables["billing.User"]["fields"]["userId"] == {"type": "string", "references": "public.User"}
    assert "constraint of a domain: stock.n" in printed


@pytest.mark.parametrize(
    ("condition", "rules"),
    [
        (
            "kind::text = ANY (ARRAY['a'::character varying, 'b'::character varying]::text[])",
            {"enum": ["a", "b"]},
        ),
        ('"things"."kind" in (\'a\')', {"enum": ["a"]}),
        ("([n] >= -1) AND (`n` < 5)", {"minimum": -1, "maximum": 4}),
        ("n >= '-1'::integer", {"minimum": -1}),
        ("n > 0 OR kind = 'a'", None),
        ("NOT (n > 0)", None),
        ("kind NOT IN ('a')", None),
        ("length(kind) > 0", None),
        ("n - 1 > 0", None),
        ("n > 1 -1", None),
        ("n = 1 -1", None),
        ("price > 0", None),
    ],
)
def test_a_check_is_read_whole_or_not_at_all(condition, rules):
    fields = {"kind": {"type": "string"}, "n": {"type": "integer"}, "price": {"type": "number"}}

    found = rules_of_check(condition, fields)

    assert (found and found.popitem()[1]) == rules


def test_an_export_gives_only_what_every_record_shows(draft, write):
    orders = [
        {"id": "o1", "total": 10, "placedAt": 1768053600000, "code": "1", "lines": [], "no": None},
        {"id": "o2", "total": 20, "placedAt": 1768053700000, "code": 2, "phone": 1768053700000},
    ]
    write("shop.json", json.dumps({"orders": orders, "notes": [{"id": 1}, {"id": 1}], "drafts": []}))

    tables, printed = draft("shop.json")

    assert tables == {
        "orders": {
            "key": ["id"],
            "fields": {
                "id": {"type": "string"},
                "total": {"type": "number"},
                "placedAt": {"time": "epoch-ms"},
                "code": {},
                "lines": {"type": "array"},
                "no": {},
                "phone": {"type": "number"},
            },
        },
        "notes": {"fields": {"id": {"type": "number"}}},
    }
    for omitted in ("orders.code (1 string and 1 number)", "notes.id", "no record: drafts"):
        assert omitted in printed


@pytest.mark.parametrize("name", ["名前", "a: b", "#", "null", "1", "it's", "two\nlines", "x-ray"])
def test_any_name_is_kept(draft, write, name):
    write("things.jsonl", json.dumps({"id": 1, f"{name}": True, f"{name} 2": "a"}) + "\n")

    tables, printed = draft("things.jsonl")

    assert name in tables["things"]["fields"] or f"things.{name}" in printed


@pytest.mark.parametrize(
    ("name", "text"),
    [("gone.db", None), ("a.json", "[]"), ("a.json", "{"), ("a.yaml", "a: 1"), ("a.csv", "a,b\n1,2\n")],
)
def test_a_source_that_cannot_be_read_writes_nothing(gate, write, tmp_path, name, text):
    if text:
        write(name, text)

    assert gate("new", "shop", "--from", name).status == 2
    assert [path.name for path in tmp_path.iterdir()] == [name] * bool(text)


def test_the_key_outlasts_its_twin(draft, gate, write):
    source = write(
        "shop.json", '{"users": [{"_id": {"$oid": "a"}, "id": 1}, {"_id": {"$oid": "b"}, "id": 2}]}'
    )

    tables, printed = draft(source)

    assert tables["users"] == {"key": ["id"], "fields": {"id": {"type": "number"}}}
    assert "users._id" in printed
    assert gate("audit", source).status == 0


def test_what_a_declaration_cannot_say_of_a_column_is_listed(draft, gate, database):
    source = database(
        """
        CREATE TABLE visit (began TIMESTAMP, score DOUBLE PRECISION, a_b INT, ab INT, UNIQUE (ab, score));
        INSERT INTO visit VALUES ('infinity', 'Infinity', 1, 1);
        """
    )

    tables, printed = draft(source)

    assert tables["visit"].keys() == {"fields"}
    assert re.search("a time form, since .*: visit.began", printed)
    # To SQLite that is text in a column of numbers, which is a fault of the data.
    assert gate("audit", source).status == (0 if "://" in str(source) else 1)


def test_a_check_that_the_rows_do_not_bear_out_is_listed(draft, gate, tmp_path, postgres_url):
    with closing(sqlite3.connect(tmp_path / "shop.db")) as connection:
        connection.executescript(
            "CREATE TABLE a(tier TEXT COLLATE NOCASE CHECK (tier IN ('free'))); INSERT INTO a VALUES('Free')"
        )
    script = "CREATE TABLE b (n int); INSERT INTO b VALUES (0); ALTER TABLE b ADD CHECK (n > 0) NOT VALID"

    tables, printed = draft(tmp_path / "shop.db")

    assert tables["a"]["fields"] == {"tier": {"type": "string"}}
    assert "holds others too: a.tier" in printed
    assert "a CHECK constraint: b" in gate("new", "b", "--from", run_on_postgres(postgres_url, script)).out
