import pytest

from tests.stored.exports import breaches
from tests.stored.legacy import MEMORY, TIME

DEFAULTS = {"confidence": 1.0, "evidence_json": "[]", "metadata_json": "{}", "revision": 1}


def memory(**fields):
    times = {"created_at": TIME, "updated_at": TIME}
    return {"id": "m", "type": "style", "content": "Short"} | times | DEFAULTS | fields


def test_version_9_becomes_10(db):
    db.run(MEMORY)
    old = db.rows("user_memory")
    db.migrate()
    assert db.rows("user_memory") == {key: row | DEFAULTS | {"deleted_at": None} for key, row in old.items()}
    assert dict(db.query("SELECT * FROM settings")) == {"schema_version": "10", "font_size": "9"}
    assert str(db.schema()).count("deleted_at, updated_at DESC)") == 2


def test_a_table_of_another_design_is_named_once_and_left(db):
    db.run("""CREATE TABLE user_memory (id TEXT PRIMARY KEY, type TEXT, content TEXT, created_at BIGINT,
          updated_at BIGINT);
        INSERT INTO user_memory VALUES ('a', 'fact', 'x', 1767000000, 1), ('b', 'goal', 'y', 1, 1)""")
    before = db.state()
    audit = db.audit()
    assert (audit.status, [finding["message"] for finding in audit.findings]) == (
        1,
        ["user_memory is of no known version: its times are numbers; it has other types"],
    )
    assert "no known version" in db.migrate(status=2).err
    assert db.state() == before


def test_a_half_upgraded_table_keeps_what_it_has(db):
    db.run(f"""{MEMORY}
        ALTER TABLE user_memory ADD COLUMN confidence REAL;
        ALTER TABLE user_memory ADD COLUMN "evidenceJson" TEXT;
        UPDATE user_memory SET confidence = 0, "evidenceJson" = '[ {{"b": 1, "a": 2}} ]' WHERE id = 'm1';
        UPDATE settings SET value = '10';""")
    lacking = [finding for finding in db.audit().findings if "record" not in finding]
    assert [finding.get("field", finding["clause"]) for finding in lacking] == [
        *("metadata_json", "revision", "deleted_at"),
        *["memory.active-indexes"] * 2,
    ]
    db.migrate()
    rows = db.query('SELECT confidence, "evidenceJson" FROM user_memory ORDER BY confidence')
    assert rows == [(0, '[{"a":2,"b":1}]'), (1, "[]")]


def test_columns_that_keep_no_text(postgres):
    postgres.run(f"""{MEMORY}
        ALTER TABLE user_memory ADD evidence jsonb, ADD metadata_json jsonb DEFAULT '{{"b": 1, "a": 2}}',
          ALTER created_at TYPE timestamp USING created_at::timestamp,
          ALTER updated_at TYPE timestamptz USING updated_at::timestamptz;""")
    assert postgres.migrate().findings == []
    assert postgres.query("SELECT DISTINCT evidence, metadata_json FROM user_memory") == [
        ([], {"a": 2, "b": 1})
    ]


@pytest.mark.parametrize(("old", "new"), [("9", "10"), (9, 10), ("8", "8"), ("11", "11"), ("9.1", "9.1")])
def test_only_the_marker_9_moves(export, old, new):
    store = export({"user_memory": [memory()], "settings": [{"key": "schema_version", "value": old}]})
    assert (store.migrated()["settings"][0]["value"], store.report.findings) == (new, [])


@pytest.mark.parametrize(
    ("text", "stable"),
    [
        ('{"b": [2, 1], "a": {"d": null, "c": "\\u4e2d\\/"}}', '{"a":{"c":"中/","d":null},"b":[2,1]}'),
        ('{"a":1.0,"b":1e-07,"c":1E20,"d":-0}', '{"a":1,"b":1e-7,"c":100000000000000000000,"d":0}'),
        ('{"\ufb33":1,"😀":2}', '{"😀":2,"\ufb33":1}'),
    ],
)
def test_json_is_made_stable(export, text, stable):
    store = export([memory(metadata_json=text)])
    assert store.breaches() == [("stable-json", "metadata_json")]
    assert (store.migrated(), store.report.findings) == ([memory(metadata_json=stable)], [])


@pytest.mark.parametrize(
    "text",
    [
        '[{"a":1,"a":2}]',
        "[9007199254740993]",
        "[0.12345678901234567890]",
        '["\\ud83d"]',
        "[NaN]",
        "{}",
        "[",
        "",
    ],
)
def test_json_whose_value_would_change_is_left_and_reported(export, text):
    store = export([memory(evidence_json=text, metadata_json="{ }")])
    assert store.migrated() == [memory(evidence_json=text)]
    assert breaches(store.report) == [("stable-json", "evidence_json")]


def test_an_export_of_replies_stays_in_that_form(export):
    old = {
        "id": "m",
        "type": "style",
        "content": "Short",
        "origin": "manual",
        "createdAt": TIME,
        "updatedAt": TIME,
    }
    whole = old | {"id": "n", "confidence": 0.5, "evidence": [1], "metadata": {"b": 1, "a": 2}, "revision": 3}
    store = export([old, whole])
    assert store.migrated() == [old | {"confidence": 1, "evidence": [], "metadata": {}, "revision": 1}, whole]
    assert store.report.findings == []


def test_an_origin_column_is_reported_and_kept(lite):
    lite.run(MEMORY + "ALTER TABLE user_memory ADD COLUMN origin TEXT;")
    assert breaches(lite.migrate(status=1)) == [("origin-from-id", "origin")]
