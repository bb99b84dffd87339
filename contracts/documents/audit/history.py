"""What a version's fields say of one another, and what ties a document to its versions."""

import json
import re
from collections.abc import Iterator
from typing import Any

from driftgate.audit import Index, Problem, Record, Store, id_text, record_check, store_check

from ._content import parsed, sha256

_ACTOR, _DIFF = "documents.version-actor", "documents.version-diff"
_AI_REASON = re.compile(r"ai-apply:\s*\S")
# It has a hunk, or else nothing but headers.
_UNIFIED = re.compile(r"(?m)^@@ -\d+(,\d+)? \+\d+(,\d+)? @@|\A((---|\+\+\+|===|Index:|diff ).*(\n|\Z))*\Z")
_OTHERS_REASONS = {"user": ("autosave",), "auto": ("manual-save",)}


@record_check("document_versions", clauses=[_ACTOR])
def reason_fits_actor(version: Record) -> Iterator[Problem]:
    """An app may have reasons of its own, such as for a restore."""
    actor, reason = str(version.get("actor")), str(version.get("reason") or "")
    if actor == "ai" and not _AI_REASON.match(reason):
        yield Problem(_ACTOR, "this should be ai-apply: and the run's id", "reason", reason)
    elif actor in _OTHERS_REASONS and (reason in _OTHERS_REASONS[actor] or reason.startswith("ai-apply:")):
        yield Problem(_ACTOR, f"this is no reason for the actor {actor}", "reason", reason)


@record_check("document_versions", clauses=[_DIFF])
def diff_is_unified(version: Record) -> Iterator[Problem]:
    if not (diff := version.get("diff_text")):
        return
    if not version.get("diff_format"):
        yield Problem(_DIFF, "a diff needs its format", "diff_format")
    elif version["diff_format"] == "unified_text" and not (type(diff) is str and _UNIFIED.search(diff)):
        yield Problem(_DIFF, "this is not a unified diff", "diff_text")


@store_check("documents", clauses=["documents.write-has-version"])
def content_has_a_version(store: Store) -> Iterator[Problem]:
    # An export of the documents alone says nothing of their history.
    if "document_versions" not in store.tables and store.columns("documents") is None:
        return
    texts: Index[None] = Index()
    for key, content in _contents(store, "document_versions", "document_id"):
        texts[f"{key} {sha256(str(content))}"] = None
    # Equal documents can differ in bytes, so the few that are left are compared by value.
    unmatched: Index[str | None] = Index()
    for key, content in _contents(store, "documents", "id"):
        if f"{key} {sha256(str(content))}" not in texts:
            unmatched[key] = _value_hash(content)
    if next(unmatched.items(), None):
        for key, content in _contents(store, "document_versions", "document_id"):
            if (wanted := unmatched.get(key)) and wanted == _value_hash(content):
                unmatched[key] = None
    for key, wanted in unmatched.items():
        if wanted:
            yield Problem("documents.write-has-version", "no version has this", "content_json", record=key)


def _contents(store: Store, table: str, field: str) -> Iterator[tuple[str, Any]]:
    for record in store.records(table):
        if key := id_text(record.get(field)):
            yield key, record.get("content_json")


def _value_hash(content: Any) -> str:
    return sha256(json.dumps(parsed(content), sort_keys=True))
