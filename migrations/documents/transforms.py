"""Derives the hash and the text of documents and versions again. content_json is only ever read."""

import json
import re
from typing import Any

from driftgate.migrate import Draft, Migration, Options, Transform
from reference_impl.documents import derive, plain_text, text_hash
from reference_impl.errors import Refusal
from reference_impl.stable_json import stable_json

_HASH, _FRESH, _BREAKS = "documents.content-hash", "documents.derived-fresh", "documents.text-line-breaks"
_LEAVES = "documents.text-omits-leaves"
_REWRITE_TEXT = "rewrite-text"
_MARK = "\ufffc"
# A node with no content is a leaf, unless it is one of these.
_NO_LEAF = re.compile(r"(?i)doc|text|hard_?break|paragraph|heading|code_?block|detailsSummary")
# The leaves that Markdown itself has a form for.
_MARKDOWN_LEAF = re.compile(r"(?i)image|horizontal_?rule")


def mend_derived(draft: Draft, options: Options) -> None:
    stored = draft.record.get("content_json")
    try:
        stored = stored.decode() if isinstance(stored, bytes) else stored
        if isinstance(stored, str):
            draft.set(_HASH, "content_hash", text_hash(_encodable(stored)))
        document: Any = json.loads(stored) if isinstance(stored, str) else stored
        text = _encodable(plain_text(document))
    except (ValueError, RecursionError, Refusal):
        document = None
    if document is None or document["type"] != "doc":
        message = "this is not a ProseMirror document, so no text is derived from it"
        draft.leave("documents.json-is-truth", message, "content_json")
        return
    if document is stored:
        _hash_object(draft, document)
    _mend_text(draft, document, text, _REWRITE_TEXT in options.chosen)


def _hash_object(draft: Draft, document: Any) -> None:
    """An object has no stored text, so a hash that is there cannot be shown to be wrong."""
    if not draft.record.get("content_hash"):
        try:
            draft.set(_HASH, "content_hash", text_hash(stable_json(document)))
        except Refusal:
            draft.leave(_HASH, "content_json is an object that has no canonical text", "content_hash")


def _mend_text(draft: Draft, document: Any, text: str, rewrites: bool) -> None:
    """Text that only differs in the app's way of deriving it is not stale, so it stays unless `rewrites`."""
    old = draft.record.get("content_text")
    old = _encodable(old) if isinstance(old, str) else None
    if old == text:
        return
    leaves: set[str] = set()
    parts = _unbroken(_encodable(plain_text(_marked(document, leaves)))).split(_MARK)
    if old is not None and _unbroken(old) == _unbroken(text):
        clause = _BREAKS
    else:
        clause = _LEAVES if old is not None and _is_made_of(_unbroken(old), parts) else _FRESH
    if clause != _FRESH and not rewrites:
        return
    if "\0" in text:
        draft.leave(clause, "the text has a NUL, which a text column may not hold", "content_text")
        return
    draft.set(clause, "content_text", text)
    markdown = draft.record.get("content_md")
    is_ours_to_write = (
        clause == _FRESH and isinstance(markdown, str) and all(map(_MARKDOWN_LEAF.fullmatch, leaves))
    )
    if is_ours_to_write and _is_stale(str(markdown), "" if leaves else old or "", text):
        draft.set(_FRESH, "content_md", _encodable(derive(document).markdown))


def _marked(node: Any, leaves: set[str]) -> Any:
    """With a mark in place of each leaf, whose type is added to `leaves`."""
    if node.get("content"):
        return node | {"content": [_marked(child, leaves) for child in node["content"]]}
    if _NO_LEAF.fullmatch(node["type"]):
        return node
    leaves.add(node["type"])
    return {"type": "text", "text": _MARK}


def _is_made_of(text: str, parts: list[str]) -> bool:
    """Whether it is these parts in order, with anything between them."""
    position = len(parts[0])
    for part in parts[1:-1]:
        if (position := text.find(part, position)) < 0:
            return False
        position += len(part)
    return len(parts) > 1 and text.startswith(parts[0]) and text[position:].endswith(parts[-1])


def _is_stale(markdown: str, old_text: str, text: str) -> bool:
    """An app's own Markdown stays, unless it lacks some of the text or has what only the stale text had."""
    return not _spells(markdown, text) or (_spells(markdown, old_text) and not _spells(text, old_text))


def _spells(whole: str, part: str) -> bool:
    remaining = iter(whole)
    return all(letter in remaining for letter in part if letter.isalnum())


def _unbroken(text: str) -> str:
    return text.replace("\r", "").replace("\n", "")


def _encodable(text: str) -> str:
    """JavaScript stores and hashes half an emoji as U+FFFD."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


MIGRATION = Migration(
    transforms=[Transform(table, mend_derived) for table in ("documents", "document_versions")],
    clauses=[_HASH, _FRESH, _BREAKS, _LEAVES],
    options={_REWRITE_TEXT: "also derive the text again where it differs only in line breaks or leaves"},
    declared_steps=False,
)
