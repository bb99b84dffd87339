"""Derives the hash and the text of documents and versions again. content_json is only ever read."""

import json
import re
from typing import Any

from driftgate.migrate import Draft, Migration, Options, Transform
from reference_impl.documents import derive, plain_text, text_hash
from reference_impl.errors import Refusal
from reference_impl.stable_json import stable_json

_HASH, _FRESH, _BREAKS = "documents.content-hash", "documents.derived-fresh", "documents.text-line-breaks"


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
    _mend_text(draft, document, text)


def _hash_object(draft: Draft, document: Any) -> None:
    """An object has no stored text, so a hash that is there cannot be shown to be wrong."""
    if not draft.record.get("content_hash"):
        try:
            draft.set(_HASH, "content_hash", text_hash(stable_json(document)))
        except Refusal:
            draft.leave(_HASH, "content_json is an object that has no canonical text", "content_hash")


def _mend_text(draft: Draft, document: Any, text: str) -> None:
    old = draft.record.get("content_text")
    old = _encodable(old) if isinstance(old, str) else None
    if old == text:
        return
    if "\0" in text:
        draft.leave(_FRESH, "the text has a NUL, which a text column may not hold", "content_text")
    elif old is not None and _unbroken(old) == _unbroken(text):
        draft.set(_BREAKS, "content_text", text)
    else:
        draft.set(_FRESH, "content_text", text)
        if _is_stale(draft.record.get("content_md"), old or "", text):
            draft.set(_FRESH, "content_md", _encodable(derive(document).markdown))


def _is_stale(markdown: Any, old_text: str, text: str) -> bool:
    """An app's own Markdown stays, unless it lacks some of the text or has what only the stale text had."""
    return isinstance(markdown, str) and (
        not _spells(markdown, text) or (_spells(markdown, old_text) and not _spells(text, old_text))
    )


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
    clauses=[_HASH, _FRESH, _BREAKS],
)
