"""Every way of laying records out in a table gives the same records."""

import json
import re

import pytest

from tests.databases.stores import DROP, STAMP, event, quoted

ISO = "2025-11-01T00:00:00Z"


def snake(field):
    return re.sub("([A-Z])", r"_\1", field).lower()


def store_in_columns(db, records, spell):
    fields = list(dict.fromkeys(field for record in records for field in record))
    flags = {field for record in records for field in record if isinstance(record[field], bool)}
    columns = (f"{quoted(spell(field))} {'INTEGER' if field in flags else 'TEXT'}" for field in fields)
    db.run(f"CREATE TABLE events ({', '.join(columns)}, PRIMARY KEY (id))")

    def cell(value):
        return (
            int(value) if isinstance(value, bool) else value if isinstance(value, str) else json.dumps(value)
        )

    rows = (
        {spell(field): cell(value) for field, value in record.items() if value is not None}
        for record in records
    )
    db.insert("events", *rows)


def read_columns(db, table, spell, like):
    """Each row in the shape of the record `like` it, and with no other cell."""
    records = {}
    for key, row in db.rows(table).items():
        fields = {spell(field): field for field in like[key]}
        cells = {fields[name]: cell for name, cell in row.items() if cell is not None}
        records[key] = {
            field: json.loads(cell) if isinstance(like[key][field], dict | list) else cell
            for field, cell in cells.items()
        }
    return records


@pytest.fixture
def legacy(repository):
    records = json.loads((repository / "tests/data/events-legacy.json").read_text("utf-8"))
    # A column with nothing but plain text would keep that form.
    records[0]["location"] = {"displayName": "Zoo"}
    return records


@pytest.fixture
def as_a_file(gate, write, legacy):
    """What the same records become in an export, which has tests of its own."""
    path = write("export.json", json.dumps({"events": legacy}))
    assert gate("migrate", path, "--tz", "Asia/Shanghai", "--apply").status == 1
    tables = json.loads(path.read_text("utf-8"))
    return {
        table: {record["id"]: {k: v for k, v in record.items() if v is not None} for record in records}
        for table, records in tables.items()
    }


@pytest.mark.parametrize("spell", [snake, str], ids=["snake_case", "camelCase"])
def test_columns_migrate_as_a_file_does(db, legacy, as_a_file, spell):
    store_in_columns(db, legacy, spell)
    before = db.state()
    db.migrate(status=1)
    for table, expected in as_a_file.items():
        assert read_columns(db, table, spell, expected) == expected
    db.undo()
    assert db.state() == before


def test_one_json_column_migrates_as_a_file_does(db, legacy, as_a_file):
    db.run("CREATE TABLE events (id TEXT PRIMARY KEY, data JSON)")
    db.run("CREATE TABLE activities (id TEXT PRIMARY KEY, data JSONB NOT NULL)")
    db.insert("events", *({"id": record["id"], "data": json.dumps(record, indent=1)} for record in legacy))
    before = db.state()
    db.migrate(status=1)
    for table in ("events", "activities"):
        assert db.columns(table) == ["id", "data"]
        stored = (json.loads(text) for (text,) in db.query(f"SELECT CAST(data AS TEXT) FROM {table}"))
        assert {r["id"]: {k: v for k, v in r.items() if v is not None} for r in stored} == as_a_file[table]
    db.undo()
    assert db.state() == before


def test_a_column_beside_the_json_follows_only_the_value_that_it_repeats(db):
    db.run(
        "CREATE TABLE events (id TEXT, content TEXT, title TEXT, created_at TEXT, updated_at BIGINT, rev INT)"
    )
    record = {
        "title": "Tea",
        "createdAt": ISO,
        "updatedAt": ISO,
        "isTask": True,
        "tags": ["x"],
        "source": "local",
    }
    row = {"id": "a", "title": "Tea", "created_at": ISO, "updated_at": 1761955200000, "rev": 3}
    db.insert("events", row | {"content": json.dumps(record)})
    db.migrate()
    stored = db.rows("events")["a"]
    document = json.loads(stored.pop("content"))
    assert stored == row | {"created_at": STAMP}
    assert (document["updatedAt"], document["title"]["simpleTitle"], "id" in document) == (
        STAMP,
        "Tea",
        False,
    )


def test_a_json_column_that_holds_no_object_is_reported_and_kept(db):
    db.run("CREATE TABLE events (id TEXT, data TEXT, is_plan INT DEFAULT 1)")
    good = json.dumps({"createdAt": ISO, "updatedAt": ISO, "isTask": True})
    db.insert("events", {"id": "a", "data": good}, {"id": "b", "data": '{"torn'}, {"id": "c", "data": None})
    findings = db.migrate(status=1).findings
    assert [finding["clause"] for finding in findings] == ["driftgate.record-is-object"] * 2
    assert db.rows("events")["b"] == {"id": "b", "data": '{"torn', "is_plan": 1}


def test_a_payload_column_does_not_pass_for_the_record(db):
    db.run("CREATE TABLE events (id TEXT, source TEXT, created_at TEXT, updated_at TEXT, raw TEXT)")
    db.insert("events", event("a", source="local:plan", raw='{"id": "x", "isAllDay": 7, "location": 1}'))
    assert [(finding["field"], finding["severity"]) for finding in db.audit().findings] == [
        ("raw", "warning")
    ]


def test_a_plain_title_is_not_taken_for_json(db):
    db.run("CREATE TABLE events (id TEXT, title TEXT, created_at TEXT, updated_at TEXT)")
    titles = ["2025", "true", "[urgent] call", "{draft}", '"Ulysses" again']
    db.insert("events", *(event(title, title=title) for title in titles))
    db.insert("events", event("layered", title='{"simpleTitle": "x"}'))
    db.migrate()
    assert [json.loads(db.rows("events")[title]["title"])["simpleTitle"] for title in titles] == titles


def test_a_title_from_content_gains_its_layers_as_columns(db):
    db.run("CREATE TABLE events (id TEXT, simple_title TEXT, content TEXT, created_at TEXT, updated_at TEXT)")
    db.insert("events", event("a", content="Reading list"))
    db.migrate(DROP)
    row = db.rows("events")["a"]
    assert (row["simple_title"], "content" in row) == ("Reading list", False)
    assert json.loads(row["full_title"])[0]["children"] == [{"text": "Reading list"}]


def test_odd_names_are_quoted_and_can_be_configured(db, write):
    table, begins, odd = 'my "events"; DROP TABLE x --', "be?1gins: $1 %s", "select.(*)"
    db.run(f"""CREATE TABLE {quoted(table)} (pk TEXT PRIMARY KEY, {quoted(begins)} TEXT,
        {quoted(odd)} TEXT NOT NULL, title TEXT, "Is Plan" INT, todo INT,
        created_at TEXT, updated_at TEXT)""")
    db.run(f"INSERT INTO {quoted(table)} VALUES ('a', '{ISO}', '', 'Tea', 1, 0, '{STAMP}', '{STAMP}')")
    columns = {
        "id": "pk",
        "startTime": begins,
        "description": odd,
        "title.simpleTitle": "title",
        "isTask": "todo",
    }
    write(
        "driftgate.toml",
        f"[[audit]]\nstore = {json.dumps(db.location)}\ntables.events = {json.dumps(table)}\n"
        + "[audit.columns.events]\n"
        + "".join(f'"{field}" = {json.dumps(name)}\n' for field, name in columns.items()),
    )
    before = db.state()
    db.migrate(DROP)
    assert db.query(f"SELECT * FROM {quoted(table)}") == [
        ("a", STAMP, None, "Tea", STAMP, STAMP, "local:plan", "once")
    ]
    write("driftgate.toml", "")
    db.undo()
    assert db.state() == before


@pytest.mark.parametrize(
    ("setting", "complaint"),
    [
        ('events.startTime = "start_tim"', "did you mean start_time?"),
        ('evnts.id = "id"', "did you mean events?"),
    ],
)
def test_a_mistyped_override_is_refused(lite, write, setting, complaint):
    lite.run("CREATE TABLE events (id TEXT, start_time TEXT, created_at TEXT)")
    write("driftgate.toml", f'[[audit]]\nstore = "app.db"\ncolumns.{setting}\n')
    assert complaint in lite.audit().err


def test_a_table_with_no_key_and_equal_rows(db):
    db.run("CREATE TABLE events (id TEXT, created_at TEXT, updated_at TEXT, is_note INTEGER)")
    rows = [event(str(number // 2), created_at=ISO, is_note=number % 3) for number in range(100)]
    db.insert("events", *rows, event(None, created_at=ISO), event("0"))
    before = db.state()
    assert db.migrate(status=1).json["summary"]["changed"] == 102
    assert db.query("SELECT created_at, count(*) FROM events GROUP BY 1") == [(STAMP, 102)]
    db.undo()
    assert db.state() == before


def test_a_composite_key_is_read_across_batches(db):
    suffix = "WITHOUT ROWID" if db.kind == "sqlite" else ""
    db.run(
        "CREATE TABLE events (owner INT, id TEXT, created_at TEXT, updated_at TEXT, "
        f"PRIMARY KEY (owner, id)) {suffix}"
    )
    db.insert("events", *(event(f"e{number}", owner=number % 12, updated_at=ISO) for number in range(400)))
    before = db.state()
    assert db.migrate().json["summary"]["changed"] == 400
    assert db.query("SELECT updated_at, count(*) FROM events GROUP BY 1") == [(STAMP, 400)]
    db.undo()
    assert db.state() == before


def test_a_numbered_event_hosts_its_activity(db):
    db.run(
        "CREATE TABLE events (id INTEGER PRIMARY KEY, is_timer INT, start_time TEXT, "
        "created_at TEXT, updated_at TEXT)"
    )
    db.insert("events", event(7, is_timer=1, start_time="2025-11-02 08:00:00"))
    assert [finding["field"] for finding in db.migrate(status=1).findings] == ["id"]
    assert db.query("SELECT host_event_id FROM activities") == [("7",)]


def test_epoch_milliseconds_in_a_number_column_become_text(db):
    number, strict = ("INTEGER", "STRICT") if db.kind == "sqlite" else ("BIGINT", "")
    db.run(
        f"CREATE TABLE events (id TEXT PRIMARY KEY, created_at {number} DEFAULT 0, updated_at TEXT) {strict}"
    )
    db.insert("events", event("a", created_at=1761955200000))
    before = db.state()
    db.migrate()
    assert db.rows("events")["a"]["created_at"] == STAMP
    db.undo()
    assert db.state() == before


def test_records_beyond_the_limits_are_refused(db, monkeypatch):
    db.run("CREATE TABLE events (id TEXT, eventlog TEXT, created_at TEXT, updated_at TEXT)")
    for depth in (201, 100_000):
        db.run("DELETE FROM events")
        db.insert("events", event("a", eventlog="[" * depth + "]" * depth))
        assert "nested deeper than the limit of 200" in db.audit().err
    monkeypatch.setattr("driftgate.stores.sql.database.MAX_RECORD_BYTES", 100_000)
    assert "larger than the limit" in db.migrate(status=2).err
