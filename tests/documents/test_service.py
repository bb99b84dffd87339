"""What the protocol cannot show: real files, crashes, threads and PostgreSQL."""

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from itertools import count
from zoneinfo import ZoneInfo

import pytest
from sqlalchemy import event

from reference_impl import FixedClock, Refusal
from reference_impl.database import connect
from reference_impl.documents import Documents, SelectionRange
from tests.documents.building import details, doc, node, p

OLD, NEW = doc(p("old words")), doc(p("new words"))


@pytest.fixture
def clock():
    # Half a second before the clocks go back.
    return FixedClock(datetime(2026, 11, 1, 5, 59, 59, 500000, UTC), ZoneInfo("America/New_York"))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "稿 件.db"


@pytest.fixture
def start(clock, path):
    """Opens the store as a new process would, and gives the service and its engine."""
    engines = []

    def open_store(url=f"sqlite:///{path}"):
        engines.append(connect(url))
        return Documents(engines[-1], clock), engines[-1]

    yield open_store
    for engine in engines:
        engine.dispose()


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, path):
    return f"sqlite:///{path}" if request.param == "sqlite" else request.getfixturevalue("postgres_url")


def dump(path):
    with closing(sqlite3.connect(path)) as database:
        return list(database.iterdump())


def code_of(call, *args):
    with pytest.raises(Refusal) as refused:
        call(*args)
    return refused.value.code


def fail_write(engine, nth):
    """The commit counts as the last write."""
    writes = count(1)

    def fail(cursor=None, statement="COMMIT", *_):
        if statement.startswith(("INSERT", "UPDATE", "DELETE", "COMMIT")) and next(writes) == nth:
            raise sqlite3.OperationalError("database or disk is full")

    def commit(connection, real=engine.dialect.do_commit):
        if connection.total_changes:
            fail()
        real(connection)

    event.listen(engine, "do_execute", fail)
    event.listen(engine, "do_executemany", fail)
    engine.dialect.do_commit = commit


WRITES = {
    "save": lambda service, old: service.save(old.id, NEW),
    "autosave": lambda service, old: (service.edit(old.id, NEW), service.autosave(everything=True)),
    "restore": lambda service, old: service.restore(old.id, service.versions(old.id)[-1].id),
    "apply": lambda service, old: service.apply(
        old.id, "r1", service.select(old.id, SelectionRange(1, 4)).selection_ref, "new"
    ),
    "patch": lambda service, old: service.apply_patch(
        old.id, "r1", old.content_hash, "@@ -1 +1 @@\n-old words\n+new words"
    ),
}


@pytest.mark.parametrize("write", WRITES)
def test_a_failure_at_any_write_leaves_the_file_as_it_was(start, path, write):
    service, _ = start()
    old = service.save(service.create("p1", "Draft", NEW).id, OLD)
    before = dump(path)

    # The document, its version, a term that goes, a term that comes, and the commit.
    for nth in range(1, 6):
        service, engine = start()
        fail_write(engine, nth)
        assert code_of(WRITES[write], service, old) == "DB_ERROR"
        assert service.get(old.id) == old
        assert dump(path) == before

    WRITES[write](start()[0], old)
    service, _ = start()
    assert service.version(old.id, service.versions(old.id)[0].id).content_json == NEW
    assert service.get(old.id).content_json == NEW


CRASH = """
import os, sys, zoneinfo, sqlalchemy
from reference_impl import SystemClock, database, documents
engine = database.connect(sys.argv[1])
service = documents.Documents(engine, SystemClock(zoneinfo.ZoneInfo("UTC")))
with engine.begin() as connection:
    connection.exec_driver_sql("PRAGMA cache_size = 1")

@sqlalchemy.event.listens_for(engine, "after_cursor_execute")
def die(connection, cursor, statement, *_):
    if statement.startswith(sys.argv[3]):
        os._exit(9)

service.save(sys.argv[2], {"type": "doc", "content": [{"type": "text", "text": "new " * 50_000}]})
"""


@pytest.mark.parametrize("after", ["UPDATE documents", "INSERT INTO document_versions"])
def test_a_process_that_dies_in_a_save_leaves_no_half(start, path, repository, after):
    old = start()[0].create("p1", "Draft", OLD)
    before, size = dump(path), path.stat().st_size

    died = subprocess.run([sys.executable, "-c", CRASH, f"sqlite:///{path}", old.id, after], cwd=repository)

    assert died.returncode == 9
    assert path.stat().st_size > size, "the unfinished save had not reached the file"
    assert start()[0].get(old.id) == old
    assert dump(path) == before


def test_rows_hold_canonical_json_and_its_hash(start, path):
    start()[0].create("p1", "Draft", doc(p("中😀")))

    stored = '{"content":[{"content":[{"text":"中😀","type":"text"}],"type":"paragraph"}],"type":"doc"}'
    with closing(sqlite3.connect(path)) as database:
        for table in ("documents", "document_versions"):
            rows = database.execute(
                f"SELECT content_json, content_text, content_hash FROM {table}"
            ).fetchall()
            assert rows == [(stored, "中😀", sha256(stored.encode()).hexdigest())]


def test_one_of_many_racing_suggestions_wins(start, url):
    services = [start(url)[0] for _ in range(2)]
    old = services[0].create("p1", "Draft", OLD)
    evidence = services[0].select(old.id, SelectionRange(1, 4)).selection_ref

    def race(number):
        try:
            return services[number % 2].apply(old.id, f"r{number}", evidence, "new").content_text
        except Refusal as refusal:
            return refusal.code

    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(race, range(6))) == ["CONFLICT"] * 5 + ["new words"]
    assert [version.actor for version in services[1].versions(old.id)] == ["ai", "user"]


def test_search_in_chinese_and_english(start, url):
    service, _ = start(url)
    texts = {
        "rain": "第一章。春天的雨下了一夜，Café 没有开门。",
        "storm": "The storm came. Rain, rain, and ＧＰＴ４ too.",
        "once": "It may rain. 天的雨，春天。 Terrain ahead",
    }
    for title, value in texts.items():
        service.create("p1", title, doc(p(value)))

    def titles(query, **options):
        return [hit.title for hit in service.search("p1", query, **options)]

    assert sorted(titles("雨")) == sorted(titles("春天")) == ["once", "rain"]
    assert titles("春天的雨") == titles("cafe 开门") == ["rain"]
    assert titles("gpt4") == titles("RAIN storm") == ["storm"]
    assert titles("rain") == ["storm", "once"]
    assert titles("rain", limit=1) == ["storm"]
    assert titles("") == titles('" OR * %') == titles("\0\ud83d") == titles("sto") == []
    assert service.search("p1", "一夜")[0].snippet == "春天的雨下了一夜，Café 没有开门。"


@pytest.mark.parametrize(
    ("text", "found", "not_found"),
    [
        ("यह किताब है", "किताब", "कातिब"),
        ("काम", "काम", "कम"),
        ("আমার বাড়ি", "আমার", "আমরা"),
        ("தமிழ் படி", "படி", "பாடு"),
        ("ไม่ใช่น้ำ", "น้ำ", "นำ"),
        ("ខ្ញុំស្រឡាញ់អ្នក", "អ្នក", "អានក"),
        ("كَتَبَ الولد", "كتب", "بتك"),
        ("שלום עולם", "שָׁלוֹם", "לום"),
    ],
)
def test_a_vowel_sign_counts_unless_its_script_leaves_it_out(start, text, found, not_found):
    service, _ = start()
    service.create("p1", "Draft", doc(p("Other words."), p(text)))

    assert [hit.snippet for hit in service.search("p1", found)] == [text]
    assert service.search("p1", not_found) == []


@pytest.mark.parametrize("bad", ["\0", "\ud83d"], ids=["nul", "half-an-emoji"])
def test_text_that_no_database_holds_is_refused(start, path, bad):
    service, _ = start()
    old = service.create("p1", "Draft", doc(p("\\u0000 is only text")))
    before, evidence = dump(path), service.select(old.id, SelectionRange(1, 2)).selection_ref

    codes = {
        code_of(service.create, "p1", bad),
        code_of(service.get, bad),
        code_of(service.in_project, bad),
        code_of(service.edit, old.id, doc(p(f"\\{bad}"))),
        code_of(service.save, old.id, doc(node("image", src="a.png", alt=bad))),
        code_of(service.apply, old.id, "r1", evidence, bad),
        code_of(service.apply, old.id, bad, evidence, "x"),
        code_of(service.restore, old.id, bad),
    }

    assert codes == {"INVALID_ARGUMENT"}
    assert dump(path) == before


def test_autosave_waits_one_second_but_no_more_than_thirty(start, clock):
    service, _ = start()
    document_id = service.create("p1", "Draft").id

    def texts_after(seconds):
        clock.instant += timedelta(seconds=seconds)
        service.autosave()
        return service.get(document_id).content_text

    service.edit(document_id, OLD)
    assert [texts_after(0.999), texts_after(0.001)] == ["", "old words"]
    seen = []
    for number in range(60):
        service.edit(document_id, doc(p(str(number))))
        seen.append(texts_after(0.5))
    assert seen == ["old words"] * 59 + ["59"]


def test_a_failed_autosave_keeps_its_edit_and_spares_the_others(start):
    service, engine = start()
    ids = [service.create("p1", title, OLD).id for title in ("first", "second")]
    for each in ids:
        service.edit(each, NEW)
    fail_write(engine, 3)

    assert code_of(lambda: service.autosave(everything=True)) == "DB_ERROR"
    assert [service.get(each).content_json for each in ids] == [OLD, NEW]
    service.autosave(everything=True)
    assert service.get(ids[0]).content_json == NEW


def test_an_autosave_without_markdown_stores_every_edit_and_says_so_once(start, clock):
    service = Documents(start()[1], clock, serializer=lambda _: 1 / 0)
    ids = [service.create("p1", title, OLD).id for title in ("first", "second")]
    for each in ids:
        service.edit(each, NEW)

    assert code_of(lambda: service.autosave(everything=True)) == "ENCODING_FAILED"
    assert [service.get(each).content_md for each in ids] == ["new words"] * 2
    service.autosave(everything=True)


def test_a_patch_of_text_that_an_earlier_release_derived_waits_for_a_save(start, path):
    service, _ = start()
    old = service.create("p1", "Draft", doc(details("", p("a")), p("a"), p("a")))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE documents SET content_text = ?", ["a\na\na"])
    request = (old.id, "r1", old.content_hash, "@@ -3 +3 @@\n-a\n+b\n")

    assert code_of(service.apply_patch, *request) == "CONFLICT"
    service.save(old.id, old.content_json)
    assert service.apply_patch(*request).content_text == "\na\nb\na"


def test_a_waiting_edit_enters_the_history_before_a_suggestion(start):
    service, _ = start()
    document_id = service.create("p1", "Draft", OLD).id
    service.edit(document_id, NEW)

    selection = service.select(document_id, SelectionRange(1, 4))
    applied = service.apply(document_id, "r1", selection.selection_ref, "good")

    assert (selection.text, applied.content_text) == ("new", "good words")
    assert [version.actor for version in service.versions(document_id)] == ["ai", "auto", "user"]


@pytest.mark.parametrize(
    "change", ["UPDATE reference_formats SET version = 2", "ALTER TABLE documents RENAME id TO document_id"]
)
def test_a_store_of_another_format_is_refused_untouched(start, path, change):
    start()
    with closing(sqlite3.connect(path)) as database:
        database.executescript(change)
    before = dump(path)

    assert code_of(start) == "UNSUPPORTED_FORMAT"
    assert dump(path) == before


def test_the_pure_functions_import_no_database_library(repository):
    script = (
        "import sys, reference_impl.documents.operations, reference_impl.memory.operations;"
        "sys.exit(bool({'sqlalchemy', 'prosemirror'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=repository).returncode == 0
