"""What the protocol cannot show: real files, older stores, threads and PostgreSQL."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from reference_impl import FixedClock, Refusal
from reference_impl.database import connect
from reference_impl.memory import Embedder, Memories, stable_json

VERSION_9 = """
CREATE TABLE settings (key TEXT PRIMARY KEY NOT NULL, value TEXT NOT NULL);
CREATE TABLE user_memory (id TEXT PRIMARY KEY NOT NULL, type TEXT NOT NULL, content TEXT NOT NULL,
  project_id TEXT, created_at TEXT NOT NULL, updated_at TEXT NOT NULL);
INSERT INTO settings VALUES ('schema_version', '9');
INSERT INTO user_memory VALUES
  ('learned:m1', 'preference', '少用感叹号', NULL, '2026-01-20T03:00:00.000Z', '2026-01-20T03:00:00.000Z');
"""
TO_VERSION_10 = """
ALTER TABLE user_memory ADD COLUMN confidence REAL NOT NULL DEFAULT 1.0;
ALTER TABLE user_memory ADD COLUMN evidence_json TEXT NOT NULL DEFAULT '[]';
ALTER TABLE user_memory ADD COLUMN metadata_json TEXT NOT NULL DEFAULT '{}';
ALTER TABLE user_memory ADD COLUMN revision INTEGER NOT NULL DEFAULT 1;
ALTER TABLE user_memory ADD COLUMN deleted_at TEXT;
CREATE INDEX idx_user_memory_scope_active_updated ON user_memory(project_id, deleted_at, updated_at DESC);
CREATE INDEX idx_user_memory_type_active_updated ON user_memory(type, deleted_at, updated_at DESC);
UPDATE settings SET value = '10';
"""


@pytest.fixture
def clock():
    return FixedClock(datetime(2026, 2, 1, tzinfo=UTC), ZoneInfo("Asia/Shanghai"))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "memory.db"


@pytest.fixture
def start(clock, path):
    engines = []

    def open_store(url=f"sqlite:///{path}", **options):
        engines.append(connect(url))
        return Memories(engines[-1], clock, **options)

    yield open_store
    for engine in engines:
        engine.dispose()


def run(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def layout(path):
    queries = [
        "SELECT * FROM pragma_table_info('user_memory')",
        "SELECT i.name, x.* FROM pragma_index_list('user_memory') i, pragma_index_xinfo(i.name) x ORDER BY 1",
        "SELECT * FROM settings",
    ]
    with closing(sqlite3.connect(path)) as database:
        return [database.execute(query).fetchall() for query in queries]


def test_a_fresh_store_equals_an_upgraded_one(start, path, tmp_path):
    start()
    run(tmp_path / "upgraded.db", VERSION_9 + TO_VERSION_10)

    assert layout(path) == layout(tmp_path / "upgraded.db")


def test_an_upgraded_store_can_be_used_at_once(start, path):
    run(path, VERSION_9 + TO_VERSION_10)

    [(memory, _)] = start().recall("感叹号")

    assert (memory.origin, memory.confidence, memory.evidence, memory.revision) == ("learned", 1, [], 1)


@pytest.mark.parametrize(
    ("script", "advice"),
    [
        (VERSION_9, "driftgate migrate"),
        (VERSION_9 + TO_VERSION_10.replace("'10'", "'11'"), "upgrade driftgate"),
    ],
    ids=["older", "newer"],
)
def test_another_version_is_refused_untouched(start, path, script, advice):
    run(path, script)
    before = path.read_bytes()

    with pytest.raises(Refusal, match=advice):
        start()
    assert path.read_bytes() == before


@pytest.mark.parametrize("backend", ["sqlite", "postgresql"])
def test_one_racing_update_wins_and_a_tombstone_outlives_a_restart(start, request, path, backend):
    url = f"sqlite:///{path}" if backend == "sqlite" else request.getfixturevalue("postgres_url")
    services = [start(url), start(url)]
    gone = services[0].create("style", "Short sentences", project_id="p1")
    kept = services[0].create("style", "Short chapters", confidence=0.123456789012, metadata={"nul": "\0"})

    def race(number):
        try:
            services[number % 2].recall("short", "p1")
            return str(services[number % 2].update(gone.id, revision=1, confidence=number / 10).revision)
        except Refusal as refusal:
            return refusal.code

    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(race, range(6))) == ["2"] + ["CONFLICT"] * 5
    services[1].delete(gone.id, revision=2)

    restarted = start(url)
    assert restarted.in_scope("p1") == [memory for memory, _ in restarted.recall("short", "p1")] == [kept]
    assert (kept.confidence, kept.metadata) == (0.123456789012, {"nul": "\0"})


def test_the_preview_puts_the_project_first_then_confidence_then_recency(start, clock):
    service = start()
    for content, fields in [
        ("older", {}),
        ("own", {"project_id": "p1", "confidence": 0.1}),
        ("newer", {}),
        ("doubtful", {"confidence": 0.9}),
    ]:
        clock.instant += timedelta(seconds=1)
        service.create("style", content, **fields)

    assert [memory.content for memory in service.preview("p1")] == ["own", "newer", "older", "doubtful"]
    assert [memory.content for memory in service.in_scope("p1")] == ["doubtful", "newer", "own", "older"]


def test_recall_ranks_by_wording_in_both_languages(start):
    service = start()
    for content in ("对话要简短", "少用感叹号", "Keep dialogue brief", "Avoid exclamation marks"):
        service.create("preference", content)

    for query, best in {
        "不要用感叹号": "少用感叹号",
        "too many exclamations": "Avoid exclamation marks",
    }.items():
        assert [memory.content for memory, _ in service.recall(query, limit=1)] == [best]


def test_a_vector_is_made_once_for_each_text_and_model(start):
    embedded = []

    def embed(text):
        embedded.append(text)
        return [1, 0]

    service = start(embedder=Embedder("one", embed))
    memory = service.create("style", "first")
    assert service.recall("q") == service.recall("q") == [(memory, 1)]
    service.update(memory.id, content="second")
    service.recall("q")
    start(embedder=Embedder("two", embed)).recall("q")

    assert [text for text in embedded if text != "q"] == ["first", "second", "second"]


def test_a_memory_deleted_while_it_is_embedded_is_not_recalled(start):
    def embed(text):
        if text == memory.content:
            service.delete(memory.id)
        return [1]

    service = start(embedder=Embedder("slow", embed))
    memory = service.create("style", "Short sentences")

    assert service.recall("short") == []


@pytest.mark.parametrize(
    "fields",
    [
        {"content": "\0"},
        {"content": "\ud83d"},
        {"project_id": "\ud83d"},
        {"confidence": float("nan")},
        {"evidence": [float("inf")]},
        {"evidence": [2**53 + 1]},
        {"evidence": [10**400]},
        {"metadata": {"\ud83d": 1}},
        {"deleted_at": None},
        {},
    ],
    ids=lambda fields: ascii(fields)[:40],
)
def test_what_cannot_be_stored_faithfully_is_refused(start, fields):
    service = start()
    memory = service.create("style", "Short sentences")

    with pytest.raises(Refusal) as refused:
        service.update(memory.id, **fields)

    assert refused.value.code == "INVALID_ARGUMENT"
    assert service.get(memory.id) == memory


def test_nesting_beyond_the_limit_is_refused():
    value = 0
    for _ in range(200):
        value = [value]

    assert stable_json(value) == "[" * 200 + "0" + "]" * 200
    with pytest.raises(Refusal, match="more than 200 deep"):
        stable_json([value])


OWN_INDEXES = [
    "CREATE TABLE user_memory_vec (memory_id TEXT PRIMARY KEY, embedding BLOB);",
    # As sqlite-vec leaves it, for a reader that has not loaded that extension.
    """PRAGMA writable_schema = ON;
    INSERT INTO sqlite_master VALUES ('table', 'user_memory_vec', 'user_memory_vec', 0,
      'CREATE VIRTUAL TABLE user_memory_vec USING vec0(memory_id TEXT PRIMARY KEY, embedding float[4])');""",
]


@pytest.mark.parametrize("own_index", OWN_INDEXES, ids=["table", "vec0"])
def test_an_apps_own_vector_index_is_left_as_it_is(path, start, own_index):
    def definition():
        with closing(sqlite3.connect(path)) as database:
            return database.execute("SELECT sql FROM sqlite_master WHERE name = 'user_memory_vec'").fetchall()

    run(path, VERSION_9 + TO_VERSION_10 + own_index)
    before, memories = definition(), start()

    assert [memory.id for memory, _ in memories.recall("感叹号")] == ["learned:m1"]
    memories.delete("learned:m1")
    assert (start().recall("感叹号"), definition()) == ([], before)


def test_a_row_with_broken_json_is_named(path, start):
    run(path, VERSION_9 + TO_VERSION_10 + "UPDATE user_memory SET evidence_json = '';")

    with pytest.raises(Refusal, match="learned:m1"):
        start().in_scope()


def test_an_accent_is_the_same_however_it_is_encoded(start):
    memories = start()
    memories.create("style", "cafe\u0301")

    assert [score for _, score in memories.recall("caf\u00e9")] == [pytest.approx(1)]


def test_a_misspelt_origin_is_not_taken_for_manual(start):
    with pytest.raises(Refusal, match="origin"):
        start().create("style", "Short sentences", origin="Learned")


def test_another_kind_of_database_is_not_taken_for_postgresql():
    with pytest.raises(Refusal, match="mysql is not supported"):
        connect("mysql://127.0.0.1/app")
