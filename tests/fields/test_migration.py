"""The migration that comes from a declaration."""

import json

import pytest

from driftgate.fields.names import snake_case
from tests.fields.shop import one_table
from tests.fields.stores import Database, export, places

BERLIN = ("--tz", "Europe/Berlin")
LEFT = [
    ("customer-email-pattern", "3"),
    ("customer-email-required", "4"),
    ("customer-email-unique", "2"),
    ("invoice-billing-country-enum", "4"),
    ("invoice-customer-id-references", "3"),
    ("invoice-invoice-date-required", "5"),
    ("invoice-invoice-date-time", "4"),
    ("invoice-total-minimum", "4"),
]
INVOICES = [
    ("2026-01-10T14:00:00Z", "US"),
    ("2026-01-10T14:00:00Z", "US"),
    ("2026-07-10T14:00:00.250Z", "DE"),
    ("03/04/2026", "Narnia"),
    (None, None),
]


@pytest.fixture
def things(declare, write, migrate):
    """Migrates the records of a table with these fields, and returns the run and the records afterwards."""

    def run(fields, records, *options):
        declare(one_table(fields))
        path = write("things.json", json.dumps(records))
        return migrate(path, *options), json.loads(path.read_bytes())

    return run


@pytest.mark.parametrize("spell", [str, snake_case])
def test_an_export_is_mended_once_and_comes_back(declare, migrate, gate, write, spell):
    declare()
    path = write("shop.json", original := export(spell))
    run = migrate(path, *BERLIN)
    tables = json.loads(path.read_bytes())
    assert (run.status, places(run)) == (1, LEFT)
    assert [(it[spell("InvoiceDate")], it[spell("BillingCountry")]) for it in tables["Invoice"]] == INVOICES
    assert (tables["Customer"][1][spell("FaxNumber")], spell("Fax") in tables["Customer"][1]) == (
        "+49 30 1",
        False,
    )
    assert migrate(path, *BERLIN).json["summary"]["changed"] == 0
    assert (gate("undo", path).status, path.read_text("utf-8")) == (0, original)


@pytest.mark.parametrize("options", [[], ["--drop-columns"]])
def test_a_database_is_mended_once_and_comes_back(declare, migrate, gate, database, options):
    declare()
    name = database.fill().name
    queries = ["SELECT * FROM Customer ORDER BY 1", "SELECT * FROM Invoice ORDER BY 1"]
    original = list(map(database.select, queries))
    run = migrate(database, *BERLIN, *options)
    assert (run.status, places(run)) == (1, LEFT), run.err
    assert [row[2:4] for row in database.select(queries[1])] == INVOICES
    assert database.select(f"SELECT {name('FaxNumber', 'fax_number')} FROM Customer ORDER BY 1 NULLS LAST")[
        0
    ] == ("+49 30 1",)
    assert database.select(queries[0])[1][2:] == ((None, "+49 30 1") if options else (None, None, "+49 30 1"))
    assert migrate(database, *BERLIN, *options).json["summary"]["changed"] == 0
    assert gate("undo", database.location).status == 0
    assert list(map(database.select, queries)) == original


def test_a_table_with_no_key_is_mended_and_comes_back(declare, migrate, gate, database):
    declare(one_table("level: {enum: [1, 2], map: {0: 1}}\nold: {retired: true, moved_to: new}\nnew: {}"))
    database.run("CREATE TABLE things (level int, old numeric(6,2))")
    database.insert("things", rows := [(0, 1.5), (0, 1.5), (2, None), (7, None)])
    assert places(migrate(database)) == [("things-level-enum", "")]
    assert database.select("SELECT * FROM things ORDER BY 1") == [
        *[(1, None, 1.5)] * 2,
        (2, None, None),
        (7, None, None),
    ]
    assert gate("undo", database.location).status == 0
    assert database.select("SELECT * FROM things ORDER BY 1") == rows


@pytest.mark.parametrize(
    ("form", "value", "options", "expected"),
    [
        ("utc", "2026-01-10T15:00:00+01:00", [], "2026-01-10T14:00:00Z"),
        ("utc", 1768053600123, [], "2026-01-10T14:00:00.123Z"),
        ("utc", "2026-07-10 16:00:00", BERLIN, "2026-07-10T14:00:00Z"),
        ("utc", "2026-01-10", BERLIN, "2026-01-09T23:00:00Z"),
        ("utc", "2026-01-10 22:00:00", [*BERLIN, "--assume-tz", "Asia/Shanghai"], "2026-01-10T14:00:00Z"),
        ("utc", "2026-01-10 14:00:00", ["--assume-tz", "UTC"], "2026-01-10T14:00:00Z"),
        ("local", "2026-01-10T14:00:00.9Z", BERLIN, "2026-01-10 15:00:00"),
        ("local", "2026/1/10 9:05", [], "2026-01-10 09:05:00"),
        ("local", "2026-01-10T14:00:00", [*BERLIN, "--assume-tz", "UTC"], "2026-01-10 15:00:00"),
        ("offset", "2026-01-10 15:00:00", BERLIN, "2026-01-10T15:00:00+01:00"),
        ("offset", "2026-01-10 06:00:00-08:00", BERLIN, "2026-01-10T06:00:00-08:00"),
        ("sql", "2026-01-10T15:00:00.5+01:00", [*BERLIN, "--assume-tz", "UTC"], "2026-01-10 14:00:00.500000"),
        ("sql", "2026-01-10T14:00:00", [*BERLIN, "--assume-tz", "UTC"], "2026-01-10 14:00:00"),
        ("sql-offset", "2026-01-10T15:00:00", BERLIN, "2026-01-10 15:00:00+01:00"),
        ("epoch-s", 1768053600999, [], 1768053600),
        ("date", "2026-01-10T23:30:00Z", BERLIN, "2026-01-11"),
        ("date", "2026-01-10T00:00:00Z", ["--tz", "America/New_York"], "2026-01-10"),
        ("date", "2026-01-10 23:30:00", [], "2026-01-10"),
        ("epoch-ms", "2026-01-10T14:00:00.5Z", [], 1768053600500),
        ("epoch-ms", "2026-01-10 15:00:00", BERLIN, 1768053600000),
        ("epoch-ms", "1768053600000", [], 1768053600000),
    ],
)
def test_a_time_is_converted_once(things, migrate, form, value, options, expected):
    run, records = things(f"at: {{time: {form}}}", [{"at": value}], *options)
    assert (run.status, records) == (0, [{"at": expected}])
    assert migrate("things.json", *options).json["summary"]["changed"] == 0


@pytest.mark.parametrize(
    "value", ["03/04/2026", "2026-02-30 10:00:00", 1768053600, "2026-10-25 02:30:00", "2026-03-29 02:30:00"]
)
def test_a_time_with_no_one_reading_is_left(things, value):
    run, records = things("at: {time: utc}", [{"at": value}], *BERLIN)
    assert (places(run), records) == ([("things-at-time", "")], [{"at": value}])


@pytest.mark.parametrize(
    ("form", "value"), [("utc", "2026-01-10 14:00:00"), ("local", "2026-01-10T14:00:00Z")]
)
def test_a_time_that_needs_a_zone_stops_the_run_without_one(things, form, value):
    run, records = things(f"at: {{time: {form}}}", [{"at": value}])
    assert (run.status, "--tz" in run.err, records) == (2, True, [{"at": value}])


def test_the_users_zone_is_not_taken_for_that_of_an_orms_times(things):
    run, records = things("at: {time: sql}", [{"at": "2026-01-10T14:00:00Z"}], *BERLIN)
    assert (run.status, "--assume-tz" in run.err, records) == (2, True, [{"at": "2026-01-10T14:00:00Z"}])


def test_a_value_moves_only_to_a_free_field_whose_rules_it_obeys(things):
    fields = "new: {enum: [a, b], map: {A: a}}\nold: {retired: true, moved_to: new}\ngone: {retired: true}"
    kept = [{"old": "a", "new": "b"}, {"old": "z"}, {"gone": 1}, {"old": None}]
    run, records = things(fields, [{"old": "A"}, {"old": "b", "new": "b"}, {"old": "b", "new": None}, *kept])
    assert records == [{"new": "a"}, {"new": "b"}, {"new": "b"}, *kept]
    assert [clause for clause, _ in places(run)] == ["things-gone-retired", *["things-old-retired"] * 2]


def test_nested_values_are_mended(things):
    fields = "log: {items: {fields: {at: {time: utc}, kind: {map: {x: y}}}}}"
    _, records = things(fields, [{"log": [{"at": 1768053600000, "kind": "x"}, {"kind": "z"}]}])
    assert records == [{"log": [{"at": "2026-01-10T14:00:00Z", "kind": "y"}, {"kind": "z"}]}]


@pytest.mark.parametrize("key", ["USA", "US"])
def test_a_key_stays_and_a_reference_keeps_finding_it(declare, migrate, write, key):
    uses = "  - {name: uses, fields: {code: {references: things, map: {USA: US}}}}"
    declare(one_table("code: {map: {USA: US}}", "key: code") + uses)
    path = write("a.json", json.dumps({"things": [{"code": key}], "uses": [{"code": "USA"}]}))
    assert migrate(path).status == (key == "USA")
    assert json.loads(path.read_bytes()) == {"things": [{"code": key}], "uses": [{"code": key}]}


def test_a_column_that_cannot_hold_the_form_is_left_and_reported_once(declare, migrate, database):
    declare(one_table("at: {time: epoch-ms}"))
    database.run("CREATE TABLE things (at text)")
    database.insert("things", [("2026-01-10T14:00:00Z",)] * 3)
    run = migrate(database)
    assert (run.json["summary"]["changed"], places(run)) == (0, [("things-at-time", "")])


def test_an_enum_type_stays_and_takes_only_the_values_that_it_has(declare, migrate, postgres_url):
    declare(one_table("land: {map: {USA: US, Germany: DE}}"))
    database = Database(postgres_url)
    database.run("CREATE TYPE land AS ENUM ('US', 'USA', 'Germany'); CREATE TABLE things (land land)")
    database.insert("things", [("USA",), ("Germany",)])
    assert "lacks DE" in migrate(database).findings[0]["message"]
    rows = database.select("SELECT land, pg_typeof(land)::text FROM things ORDER BY 1")
    assert rows == [("US", "land"), ("Germany", "land")]


def test_a_contracts_own_transforms_run_first(things, write):
    write(
        "migrations/shop/transforms.py",
        "from driftgate.migrate import Migration, Transform\n\n"
        "def lower(draft, facts):\n"
        "    draft.set('shop.things-kind-enum', 'kind', facts(draft.record['kind']))\n\n"
        "M = Migration(transforms=[Transform('things', lower)], clauses=[], survey=lambda *_: str.lower)\n",
    )
    assert things("kind: {enum: [new], map: {old: new}}", [{"kind": "OLD"}])[1] == [{"kind": "new"}]


def test_a_clause_that_is_off_is_listed_once(declare, write, migrate):
    declare(settings='[clauses]\n"shop.invoice-billing-country-enum" = "off"')
    run = migrate(write("shop.json", export()), "--tz", "UTC")
    listed = [each["what"] for each in run.json["summary"]["skipped"]]
    assert listed.count("shop.invoice-billing-country-enum") == 1
