import hashlib
import json

import pytest
from hypothesis import given, settings

from contracts.documents import model, strategies
from contracts.documents.audit._content import text_of
from contracts.documents.model import paragraphs
from tests.stored.exports import breaches
from tests.stored.legacy import CONTENT, DOCUMENTS


def sha256(text):
    return hashlib.sha256(text.encode()).hexdigest()


def node(kind, *content):
    children = [{"type": "text", "text": each} if isinstance(each, str) else each for each in content]
    return {"type": kind, "content": children} if content else {"type": kind}


def document(content, text, **fields):
    stored = json.dumps(content)
    derived = {"content_text": text, "content_md": text, "content_hash": sha256(stored)}
    return (
        {"id": "d", "project_id": "p", "title": "", "updated_at": 1, "content_json": stored}
        | derived
        | fields
    )


def version(**fields):
    return document(paragraphs("a"), "a", id="v", document_id="d", created_at=1, actor="user") | fields


def test_the_legacy_layout(db):
    db.run(DOCUMENTS)
    old, old_version = db.rows("documents", "document_id"), db.rows("document_versions", "version_id")
    db.migrate()
    hashed, unknown = {"content_hash": sha256(CONTENT)}, dict.fromkeys(("reason", "diff_format", "diff_text"))
    repaired = {"content_text": "新的开头", "content_md": "新的开头"}
    assert db.rows("documents", "document_id") == {"d1": old["d1"] | hashed | repaired}
    assert db.rows("document_versions", "version_id") == {"v1": old_version["v1"] | hashed | unknown}


@settings(max_examples=40)
@given(strategies.pasted_documents)
def test_the_audit_derives_the_text_that_the_suite_expects(content):
    assert text_of(content) == text_of(strategies.with_prosemirror_names(content)) == model.text_of(content)


@pytest.mark.parametrize(
    ("blocks", "text"),
    [
        (
            [node("paragraph", " a\r\n"), node("paragraph"), node("horizontalRule"), node("heading")],
            " a\n\n\n",
        ),
        ([node("bullet_list", node("list_item", node("paragraph", "a", node("hard_break"), "b")))], "a\nb"),
        ([node("callout", "a", node("mention"), node("paragraph", "b"), "c"), node("image")], "a\nb\nc"),
        ([node("paragraph", "a", node("footnote", node("code_block", "b")))], "a\nb"),
        ([node("paragraph", "half \ud83d")], "half \ufffd"),
    ],
)
def test_stale_text_is_repaired_by_the_rule(export, blocks, text):
    stale = document(node("doc", *blocks), "gone", content_md=None)
    store = export([stale])
    assert store.breaches() == [("derived-fresh", "content_text")]
    assert store.migrated() == [stale | {"content_text": text}]
    assert store.report.status == 0


def test_other_line_breaks_are_a_warning_and_keep_the_markdown(export):
    old = document(paragraphs("a", "b"), "a\r\n\r\nb")
    store = export([old])
    assert (store.run("audit").status, store.breaches()) == (0, [("text-line-breaks", "content_text")])
    assert store.migrated() == [old]
    assert store.migrated("--option", "rewrite-text") == [old | {"content_text": "a\nb"}]


ROBIN = {"type": "mention", "attrs": {"id": "u1", "label": "Robin"}}
CAT = {"type": "image", "attrs": {"src": "cat.png", "alt": "A cat"}}
SMILE = {"type": "emoji", "attrs": {"name": "smile"}}
WITH_LEAVES = node(
    "doc", node("paragraph", "Ask ", ROBIN, " about rent", SMILE), CAT, node("paragraph", "end")
)
MARKDOWN = "Ask [@Robin](/people/u1) about rent:smile:\n\n![A cat](cat.png)\n\nend"


@pytest.mark.parametrize(
    "text",
    [
        "Ask @Robin about rent\nend",
        "Ask Robin about rent:smile:\n\nA cat\n\nend",
        "Ask Kim Lee about rent😄\n[图片]\nend",
    ],
)
def test_text_that_renders_leaves_is_a_warning_and_is_rewritten_only_on_request(export, text):
    old = document(WITH_LEAVES, text, content_md=MARKDOWN)
    store = export([old])
    assert (store.run("audit").status, store.breaches()) == (0, [("text-omits-leaves", "content_text")])
    assert store.migrated() == [old]
    assert store.migrated("--option", "rewrite-text") == [old | {"content_text": "Ask  about rent\nend"}]


@pytest.mark.parametrize(
    "text", ["Ask @Robin about food\nend", "Ask @Robin today about rent\nend", "Ask  about rent\ncut\nend"]
)
def test_a_leaf_does_not_excuse_stale_text(export, text):
    assert export([document(WITH_LEAVES, text)]).breaches() == [("derived-fresh", "content_text")]


def test_a_repair_keeps_markdown_with_a_mention_and_names_what_may_depend_on_the_text(export):
    old = document(WITH_LEAVES, "Ask @Robin", content_md=MARKDOWN, word_count=2)
    store = export([old])
    assert store.migrated() == [old | {"content_text": "Ask  about rent\nend"}]
    assert store.report.json["summary"]["impact"][0]["dependants"] == ["the undeclared field word_count"]


@pytest.mark.parametrize(
    ("text", "markdown", "afterwards"),
    [
        ("old", "__new__ words", "__new__ words"),
        ("new", "__new__ words", "__new__ words"),
        ("old", "__old__", "new words"),
        ("new words cut", "new words cut", "new words"),
        ("new words", "left for the app", "left for the app"),
    ],
)
def test_markdown_is_replaced_only_when_it_is_as_stale_as_the_text(export, text, markdown, afterwards):
    (migrated,) = export([document(paragraphs("new words"), text, content_md=markdown)]).migrated()
    assert migrated["content_md"] == afterwards


@pytest.mark.parametrize(
    "stored", ["", "# Title", "[]", '{"type":"paragraph"}', '{"type":"doc","content":"a"}']
)
def test_what_is_no_document_keeps_its_text(export, stored):
    old = document(None, "the only copy", content_json=stored)
    store = export([old])
    assert store.migrated() == [old | {"content_hash": sha256(stored)}]
    assert breaches(store.report) == [("json-is-truth", "content_json")]


def test_an_object_has_no_text_to_hash(export):
    content = {"type": "doc", "content": []}
    hashes = [sha256('{"type":"doc","content":[]}'), sha256('{"content":[],"type":"doc"}'), sha256("other")]
    records = [
        document(content, "", id=str(at), content_json=content, content_hash=each)
        for at, each in enumerate([*hashes, None])
    ]
    store = export(records)
    assert [record["content_hash"] for record in store.migrated()] == [*hashes, hashes[1]]
    assert breaches(store.report) == [("hash-checkable", "content_hash")]


@pytest.mark.parametrize(
    ("fields", "found"),
    [
        ({"actor": "ai", "reason": "ai-apply:run-1"}, []),
        ({"reason": "restore:v0", "diff_format": "", "diff_text": ""}, []),
        ({"actor": "ai", "reason": "ai-apply:"}, [("version-actor", "reason")]),
        ({"reason": "ai-apply:run-1"}, [("version-actor", "reason")]),
        ({"actor": "auto", "reason": "manual-save"}, [("version-actor", "reason")]),
        ({"actor": "system"}, [("version-actor", "actor")]),
        ({"diff_format": "unified_text", "diff_text": "[1]"}, [("version-diff", "diff_text")]),
        (
            {"document_id": "gone"},
            [("write-has-version", "content_json"), ("record-shape", "document_id")],
        ),
        (document(paragraphs("b"), "b", id="v"), [("write-has-version", "content_json")]),
    ],
)
def test_a_history_is_reported_and_never_made_up(export, fields, found):
    data = {"documents": [document(paragraphs("a"), "a")], "document_versions": [version(**fields)]}
    store = export(data)
    assert (store.breaches(), store.migrated()) == (found, data)


def test_a_version_may_hold_the_content_in_other_bytes(export):
    stored = json.dumps(paragraphs("a"), indent=1, sort_keys=True)
    versions = [version(content_json=stored, content_hash=sha256(stored))]
    assert export({"documents": [document(paragraphs("a"), "a")], "versions": versions}).breaches() == []


def test_a_database_with_no_history(lite):
    lite.run(DOCUMENTS + "DROP TABLE document_versions;")
    assert breaches(lite.migrate(status=1)) == [("write-has-version", "content_json")]
