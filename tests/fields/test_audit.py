"""The audit that comes from a declaration."""

import json

import pytest

from driftgate.fields.names import snake_case
from tests.fields.shop import SHOP, one_table
from tests.fields.stores import Database, export, places, skipped

BREACHES = [
    ("customer-email-pattern", "3"),
    ("customer-email-required", "4"),
    ("customer-email-unique", "2"),
    ("customer-fax-retired", "2"),
    ("invoice-billing-country-enum", "2"),
    ("invoice-billing-country-enum", "3"),
    ("invoice-billing-country-enum", "4"),
    ("invoice-customer-id-references", "3"),
    ("invoice-invoice-date-required", "5"),
    ("invoice-invoice-date-time", "2"),
    ("invoice-invoice-date-time", "3"),
    ("invoice-invoice-date-time", "4"),
    ("invoice-total-minimum", "4"),
]
STAMP = "2026-01-10 08:00:00"
EVENT = {"source": "local:plan", "createdAt": STAMP, "updatedAt": STAMP}


def but(*prefixes):
    return [breach for breach in BREACHES if not breach[0].startswith(prefixes)]


@pytest.mark.parametrize("spell", [str, snake_case, lambda name: name[0].lower() + name[1:]])
def test_an_export_in_any_spelling(declare, audit, write, spell):
    declare()
    run = audit(write("shop.json", export(spell)))
    assert (run.status, places(run), skipped(run)) == (1, BREACHES, {})


def test_a_database(declare, audit, database):
    declare()
    run = audit(database.fill())
    assert (places(run), run.json["summary"]["tables"]) == (BREACHES, {"Invoice": 5, "Customer": 4})


@pytest.mark.parametrize(
    ("rule", "lawful", "unlawful"),
    [
        ("type: integer", [0, 2.0, 10**30], [1.5, "1", True]),
        ("type: number", [0, 1.5], ["1", False, float("nan")]),
        ("type: [string, boolean]", ["", False], [0, []]),
        ("enum: [1, no]", [1, 1.0, "no"], [True, "1", False, [1]]),
        ("map: {1: one}", ["one", 2], [1, "1"]),
        (r"pattern: '\d+'", ["12", 12, "١٢"], ["12\n", "x12", 1.5, ""]),
        ("minimum: 0, maximum: 0.5", [0, 0.5], [-1, 0.6, "0", True, float("inf")]),
        (
            "time: local",
            ["2024-02-29 23:59:59"],
            ["2025-02-29 00:00:00", "2026-01-10 24:00:00", "2026-01-10"],
        ),
        ("time: utc", ["2026-01-10T14:00:00.1234567Z"], ["2026-01-10T14:00:00+00:00", "2026-01-10T14:00Z"]),
        ("time: offset", ["2026-01-10T14:00:00Z", "2026-01-10T14:00-08:00"], ["2026-01-10T14:00:00"]),
        (
            "time: sql",
            ["2026-01-10 14:00:00", "2026-01-10 14:00:00.123456", "2024-02-29 14:00:00.1234567"],
            ["2026-01-10T14:00:00", "2026-01-10 14:00:00Z", "2026-02-30 14:00:00.5", "2026-01-10 14:00:00."],
        ),
        (
            "time: sql-offset",
            ["2024-02-29 14:00:00.123 +00:00", "2026-01-10 14:00:00-08", "2026-01-10 14:00:00Z"],
            ["2026-01-10 14:00:00", "2026-01-10T14:00:00Z"],
        ),
        ("time: epoch-s", [0, 1768053600, 1768053600.5], [1768053600000, "1768053600", True, float("nan")]),
        ("time: date", ["2026-01-10"], ["2026-1-10", "20260110", "2026-01-10T00:00:00Z"]),
        ("time: epoch-ms", [1768053600000], ["1768053600000", 0.5]),
        ("time: date, empty: unset", [""], [" "]),
        ("empty: forbidden, nullable: true", [0, False], ["", []]),
        ("items: {type: string}", [[], ["a"]], [["a", None]]),
        ("fields: {a: {required: true}}", [{"a": 0}], [{}, {"a": None}]),
    ],
)
def test_each_rule_on_both_sides(declare, audit, write, rule, lawful, unlawful):
    declare(one_table(f"x: {{{rule}}}", "key: id"))
    records = [{"id": at, "x": value} for at, value in enumerate([*unlawful, *lawful, None])]
    run = audit(write("things.json", json.dumps(records)))
    assert [finding["record"] for finding in run.findings] == list(map(str, range(len(unlawful))))


def test_composite_keys_and_tables_with_no_key(declare, audit, database):
    logs = "  - {name: logs, fields: {level: {enum: [info]}, thing: {unique: true}}}\n"
    declare(one_table("note: {}", "key: [folder, file]") + logs)
    database.run("CREATE TABLE things (folder text, file text); CREATE TABLE logs (level text, thing int)")
    database.insert("things", [("a/b", "c"), ("a", "b/c"), ("a", "b"), ("a", "b"), ("a", None)])
    database.insert("logs", [("info", 1), ("loud", None), ("loud", None), ("info", 1)])
    assert places(audit(database)) == [
        *[("logs-level-enum", "")] * 2,
        ("logs-thing-unique", ""),
        ("things-key", ""),
        ("things-key", "a/b"),
    ]


def test_a_renamed_table_is_one_error(declare, audit, database):
    declare()
    database.fill().run("ALTER TABLE Customer RENAME TO customers")
    run = audit(database)
    assert places(run) == [("customer-exists", ""), *but("customer", "invoice-customer")]
    assert run.findings[0]["message"] == "the store has no table Customer; is it customers now?"
    assert "customers" in skipped(run)
    assert any(what.startswith("shop.invoice-customer-id-references") for what in skipped(run))


def test_a_store_whose_only_table_is_renamed_is_told_what_it_lacks(declare, gate, write):
    declare(one_table("x: {required: true}"))
    run = gate("audit", write("shop.json", '{"stuff": [{"x": 1}]}'))
    assert (run.status, "it has no table things" in run.err) == (2, True)


def test_a_misspelt_field_under_columns_is_refused(declare, gate, write):
    declare(settings='[[audit]]\nstore = "shop.json"\ncolumns = {Invoice = {BillingContry = "Land"}}')
    run = gate("audit", write("shop.json", export()))
    assert (run.status, "did you mean BillingCountry?" in run.err) == (2, True)


def test_an_optional_table_may_be_absent_and_is_named(declare, audit, database):
    declare(SHOP.replace("  - name: Customer\n", "  - name: Customer\n    optional: true\n"))
    database.fill().run("DROP TABLE Customer")
    run = audit(database)
    assert (places(run), "Customer" in skipped(run)) == (but("customer", "invoice-customer"), True)


@pytest.mark.parametrize("kind", ["export", "sqlite"])
@pytest.mark.parametrize(
    ("table", "column", "expected", "unchecked"),
    [
        ("Customer", "Email", [("customer-email-required", ""), *but("customer-email")], "email-unique"),
        ("Customer", "CustomerId", None, "invoice-customer-id-references"),
        ("Invoice", "BillingCountry", but("invoice-billing"), "Invoice.BillingCountry"),
    ],
)
def test_a_renamed_column_is_one_error_or_is_named(
    declare, audit, write, kind, table, column, expected, unchecked
):
    declare()
    if kind == "export":
        tables = json.loads(export())
        for record in tables[table]:
            record["Renamed"] = record.pop(column)
        store = write("shop.json", json.dumps(tables))
    else:
        store = Database("shop.db").fill()
        store.run(f"ALTER TABLE {table} RENAME COLUMN {column} TO Renamed")
    run = audit(store)
    if expected:
        assert places(run) == expected
    else:
        assert [clause for clause, _ in places(run) if "key" in clause or "refer" in clause] == [
            "customer-key"
        ]
    assert unchecked in " ".join(skipped(run))


def test_what_a_clause_that_is_off_would_have_named_is_skipped(declare, audit):
    declare(
        settings='[clauses]\n"shop.customer-exists" = "off"\n"shop.invoice-invoice-date-required" = "off"'
    )
    (store := Database("shop.db").fill()).run("DROP TABLE Customer; ALTER TABLE Invoice DROP InvoiceDate")
    assert {"Customer", "Invoice.InvoiceDate"} <= skipped(audit(store)).keys()


def test_a_missing_column_whose_only_rule_is_nested_is_named(declare, audit, write):
    declare(one_table("x: {required: true}\naddress: {fields: {zip: {required: true}}}"))
    assert list(skipped(audit(write("things.json", '[{"x": 1, "adress": {}}]')))) == ["things.address"]


def test_a_second_spelling_of_a_field_is_named(declare, audit, write):
    declare(one_table("dueAt: {time: date}"))
    run = audit(write("things.json", json.dumps([{"dueAt": "2026-01-10"}, {"due_at": "soon"}])))
    assert skipped(run) == {"things.due_at": "this is a second spelling of dueAt"}


def test_a_misspelt_clause_is_refused_although_no_record_breaks_it(declare, gate, write):
    declare(one_table("x: {required: true, clause: shop.nothing}"))
    run = gate("audit", write("things.json", '[{"x": 1}]'))
    assert (run.status, "no clause shop.nothing" in run.err) == (2, True)


def test_a_column_that_is_only_unique_must_be_there_even_in_an_empty_table(declare, audit, database):
    declare(one_table("a: {}") + "  - {name: others, fields: {code: {unique: true}}}\n")
    database.run(
        "CREATE TABLE things (a int); CREATE TABLE others (name text); INSERT INTO things VALUES (1)"
    )
    assert places(audit(database)) == [("others-code-unique", "")]


def test_an_apps_own_columns_are_one_warning_each_until_it_lists_them(audit, write, database):
    database.run(
        "CREATE TABLE events (id text, source text, created_at text, updated_at text, "
        "color text, is_archived int)"
    )
    database.insert("events", [(f"e{at}", *EVENT.values(), "red", 0) for at in range(30)])
    run = audit(database)
    assert [(each["field"], each["message"]) for each in run.findings] == [
        ("color", "this field is retired (30 records)"),
        ("is_archived", "this field is not declared (30 records)"),
    ]
    assert run.json["summary"]["warnings"] == 2
    write("driftgate.toml", '[extra_fields]\nevents = ["color", "isArchived"]')
    assert audit(database, "--strict").status == 0


def test_the_side_tables_of_events_are_checked_and_others_are_named(audit, migrate, write):
    iso = "2026-01-10T00:00:00Z"
    tables = {
        "events": [{"id": "e", **EVENT}],
        "tags": [{"id": "t", "createdAt": iso}],
        "event_history": [{"id": "h", "timestamp": iso, "before": {"createdAt": iso}}],
        "sync_queue": [{"id": "q", "updatedAt": iso}],
        "contacts": [{"id": "c", "createdAt": iso}],
    }
    path = write("export.json", json.dumps(tables))
    run = audit(path)
    assert (places(run), "contacts" in skipped(run)) == ([("local-time", key) for key in "hqt"], True)
    assert migrate(path, "--tz", "Asia/Shanghai").status == 0
    assert json.loads(path.read_bytes())["tags"] == [{"id": "t", "createdAt": STAMP}]


def test_a_virtual_table_is_named_as_skipped(declare, audit):
    declare()
    store = Database("shop.db").fill()
    store.run("CREATE VIRTUAL TABLE search USING fts5(body)")
    assert list(skipped(audit(store))) == ["search"]


@pytest.mark.parametrize(
    ("links", "faulty"),
    [
        ([{"linkedEventIds": ["1"]}, {"backlinks": ["0"]}], []),
        ([{"linkedEventIds": ["1"]}, {}], ["0"]),
        ([{}, {"backlinks": ["0"]}], ["1"]),
        ([{"linkedEventIds": ["1"], "deletedAt": STAMP}, {}], []),
        ([{"linkedEventIds": ["1"]}, {"backlinks": ["0"], "deletedAt": STAMP}], ["0"]),
    ],
)
def test_a_link_has_two_live_sides(audit, write, links, faulty):
    events = [{"id": str(at), **EVENT, **fields} for at, fields in enumerate(links)]
    assert places(audit(write("events.json", json.dumps(events)))) == [
        ("two-way-links", key) for key in faulty
    ]


def test_a_raw_stream_is_found_at_any_depth(audit, write):
    signal = {"id": "s", "eventId": "e", "type": "typing_rhythm", "content": "", "timestamp": STAMP}
    signal |= {"createdBy": "system", "status": "active", "behaviorMeta": {"typing": {"keystrokes": ["a"]}}}
    run = audit(write("export.json", json.dumps({"events": [{"id": "e", **EVENT}], "signals": [signal]})))
    assert [each["field"] for each in run.findings] == ["behaviorMeta.typing.keystrokes"]


def test_a_teams_table_with_a_bundled_name_is_its_own(declare, audit, write):
    declare(one_table("kind: {enum: [click]}", "key: id").replace("things", "events"))
    records = [{"id": 1, "kind": "scroll", "title": "t", "createdAt": STAMP}]
    assert places(audit(write("log.json", json.dumps({"events": records})))) == [("events-kind-enum", "1")]


def test_native_time_columns(declare, audit, postgres_url):
    declare(one_table("a: {time: utc}\nb: {time: utc}\nc: {time: date}\nd: {time: date}", "key: id"))
    database = Database(postgres_url)
    database.run("CREATE TABLE things (id uuid, a timestamptz, b timestamp(3), c date, d timestamptz)")
    database.run(
        "INSERT INTO things SELECT gen_random_uuid(), now(), now(), now(), now() FROM generate_series(1, 3)"
    )
    run = audit(database)
    assert (places(run), list(skipped(run))) == ([("things-d-time", "")], ["things.b"])
    assert "timestamp with time zone cannot hold" in run.findings[0]["message"]


@pytest.mark.parametrize("tables", [SHOP, "version: 1\ntables: [{name: Customer, fields: [Email]}]"])
@pytest.mark.parametrize(
    ("check", "hint"),
    [
        ('record_check("Customers", clauses=[])(print)', "did you mean Customer?"),
        ('Unique("shop.x", "Customer", "Emial")', "did you mean Email?"),
        ('Unique("shop.x", "Customer", "email")', "did you mean Email?"),
        ('Refers("shop.x", "Customer", "Email", to="Custmer")', "did you mean Customer?"),
    ],
)
def test_a_typo_in_a_python_check_is_refused(declare, gate, write, tables, check, hint):
    declare(tables)
    write("contracts/shop/audit.py", f"from driftgate.audit import *\n\nCHECK = {check}\n")
    run = gate("audit", write("shop.json", export()), "--contract", "shop")
    assert (run.status, "audit.py:3: " in run.err, hint in run.err) == (2, True, True)


def test_clauses_and_explain_name_the_verbs(declare, gate):
    declare()
    listed = {
        each["id"]: set(each["enforced_by"])
        for each in gate("clauses", "shop", "--format", "json").json["clauses"]
    }
    assert listed["shop.customer-fax-retired"] == {"lint", "audit", "migrate"}
    assert listed["shop.customer-email-unique"] == listed["shop.customer-exists"] == {"audit"}
    assert "changes USA to US and Germany to DE" in gate(
        "explain", "shop.invoice-billing-country-enum"
    ).out.replace("\n ", "")


def test_a_long_list_of_findings_is_written_whole(declare, audit, gate, write):
    declare(one_table("x: {enum: [a]}", "key: id"))
    path = write("things.json", json.dumps([{"id": at, "x": "b\n"} for at in range(2001)]))
    run = audit(path, "--all")
    assert [finding["record"] for finding in run.findings] == list(map(str, range(2001)))
    assert run.out == json.dumps(run.json, indent=2) + "\n"
    assert gate("audit", path, "--all").out.count("this should be a") == 2001


VERSION_1 = """
version: 1
tables:
  - {name: Invoice, key: [InvoiceId], fields: [CustomerId, Total], marks: [[InvoiceId]]}
  - {name: Customer, key: [CustomerId], fields: [Email, Fax]}
"""
RELATIONS = """
from driftgate.audit import Refers, Unique

CHECKS = [Unique("shop.x", "Customer", "Email"), Refers("shop.x", "Invoice", "CustomerId", to="Customer")]
"""


@pytest.fixture
def version_1(declare, write):
    declare(VERSION_1)
    clause = "- {id: shop.x, level: should, statement: It holds., reason: It matters., remedy: Mend it.}"
    write("contracts/shop/clauses/shop.yaml", clause)
    write("contracts/shop/audit.py", RELATIONS + 'KEY = Unique("shop.x", "Invoice")')


def errors(run):
    return [each["message"] for each in run.findings if each["severity"] == "error"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("ALTER TABLE customer RENAME TO client", ["the store has no table Customer; is it client now?"]),
        ("ALTER TABLE customer RENAME email TO contact", ["the table has no column Email (4 records)"]),
        ("DROP TABLE customer; CREATE TABLE customer_note (customer_id int, note text)", []),
    ],
)
def test_version_1_tells_a_rename_from_an_optional_table(version_1, database, audit, change, expected):
    database.fill().run(change)
    assert errors(audit(database)) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Customer", "Client", ["the store has no table Customer; is it Client now?"]),
        ("Email", "EmailAddress", ["no record has the field Email (4 records); is it EmailAddress now?"]),
        ("Email", "Note", []),
    ],
)
def test_version_1_notices_a_rename_in_an_export(version_1, write, audit, old, new, expected):
    assert errors(audit(write("shop.json", export().replace(f'"{old}"', f'"{new}"')))) == expected


@pytest.mark.parametrize("kind", ["export", "sqlite"])
def test_version_1_names_a_column_that_its_python_cannot_find(version_1, write, audit, kind):
    store = write("shop.json", export().replace('"Total"', '"TotalCents"'))
    if kind == "sqlite":
        (store := Database("shop.db").fill()).run("ALTER TABLE invoice RENAME total TO TotalCents")
    run = audit(store)
    assert (errors(run), skipped(run)["Invoice.Total"].endswith("is it TotalCents now?")) == ([], True)


def test_version_1_takes_a_column_for_any_field(version_1, declare, gate, write):
    declare(VERSION_1, settings='[[audit]]\nstore = "shop.json"\ncolumns = {Customer = {Emails = "Note"}}')
    write("shop.json", export().replace('"Email":', '"Note": "", "Email":'))
    assert gate("audit", "shop.json").status == 0


@pytest.mark.parametrize(
    ("key_type", "parent_type"), [("INT", "REAL"), ("REAL", "INT"), ("INT", "NUMERIC(9,1)")]
)
def test_a_whole_number_names_its_key_with_or_without_a_fraction(
    declare, audit, database, key_type, parent_type
):
    declare(one_table("id: {}\nparent: {references: things}", "key: id"))
    database.run(
        f"CREATE TABLE things (id {key_type}, parent {parent_type}); INSERT INTO things VALUES (7, 8), (9, 7)"
    )
    assert [float(record) for _, record in places(audit(database))] == [7]


def test_references_with_a_fraction_in_an_export(declare, audit, write):
    declare(one_table("id: {}\nparent: {references: things, acyclic: true}", "key: id"))
    parents = {1: 2.0, 2: 1.0, 3: 1.5, 4: "1.0", 5: 6, 6.0: None}
    things = [{"id": key, "parent": parent} for key, parent in parents.items()]
    found = places(audit(write("shop.json", json.dumps({"things": things}))))
    kinds = sorted((record, clause.rpartition("-")[2]) for clause, record in found)
    assert kinds == [("1", "acyclic"), ("2", "acyclic"), ("3", "references"), ("4", "references")]
