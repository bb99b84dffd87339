"""Holds the text, the Markdown and the hash of each document and version to its content_json."""

import re
from collections.abc import Iterator
from typing import Any

from driftgate.audit import Problem, Record, record_check

from ._content import as_utf8, likely_hashes, parsed, sha256, text_of, unbroken
from ._leaves import renders_leaves

_CLAUSES = [
    "documents.json-is-truth",
    "documents.derived-fresh",
    "documents.text-line-breaks",
    "documents.text-omits-leaves",
    "documents.markdown-holds-text",
    "documents.content-hash",
    "documents.hash-checkable",
]
_NOT_LETTERS = re.compile(r"[\W_]+")


def derived_fields(record: Record) -> Iterator[Problem]:
    stored = record.get("content_json")
    document = parsed(stored)
    if (text := text_of(document)) is None:
        yield Problem("documents.json-is-truth", "this is not a ProseMirror document", "content_json")
    else:
        yield from _text(record.get("content_text"), text, document) or _markdown(
            record.get("content_md"), text
        )
    if type(stored) in (str, bytes) or text is not None:
        yield from _hash(record.get("content_hash"), stored)


def _text(stored: Any, text: str, document: Any) -> list[Problem]:
    if type(stored) is not str:
        return [Problem("documents.derived-fresh", "the text is missing", "content_text")]
    if as_utf8(stored) == text:
        return []
    if unbroken(as_utf8(stored)) == unbroken(text):
        return [Problem("documents.text-line-breaks", "this has other line breaks", "content_text")]
    if renders_leaves(as_utf8(stored), document):
        return [Problem("documents.text-omits-leaves", "this has text for a leaf", "content_text")]
    return [Problem("documents.derived-fresh", "this is not the text of content_json", "content_text")]


def _markdown(stored: Any, text: str) -> Iterator[Problem]:
    remaining = iter(stored if type(stored) is str else "")
    if not all(letter in remaining for letter in _NOT_LETTERS.sub("", text)):
        yield Problem("documents.markdown-holds-text", "this lacks some of the text", "content_md")


def _hash(claimed: Any, stored: Any) -> Iterator[Problem]:
    if claimed is None:
        yield Problem("documents.content-hash", "the hash is missing", "content_hash")
    elif type(claimed) is not str or not re.fullmatch("[0-9a-f]{64}", claimed):
        yield Problem("documents.content-hash", "this is no SHA-256 in lower case", "content_hash", claimed)
    elif type(stored) is not dict:
        if claimed != sha256(stored):
            yield Problem("documents.content-hash", "content_json has another hash", "content_hash", claimed)
    elif claimed not in likely_hashes(stored):
        message = "content_json is not text, and its usual forms have other hashes"
        yield Problem("documents.hash-checkable", message, "content_hash", claimed)


CHECKS = [
    record_check(table, clauses=_CLAUSES)(derived_fields) for table in ("documents", "document_versions")
]
