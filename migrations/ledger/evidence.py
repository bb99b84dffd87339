"""Writes evidence URIs in their canonical form.

One that spells the id as its blob's row does stays, since a team's scripts resolve no other. One that cites
another patch is never redirected.
"""

from collections.abc import Mapping
from contextlib import suppress

from driftgate.audit import Index, Store
from driftgate.migrate import Draft
from reference_impl.errors import Refusal
from reference_impl.ledger.uris import EVIDENCE_PREFIX, Change, own_evidence_uri, parse_evidence_uri

STORED, FORMAT = "ledger.evidence-uri-stored", "ledger.evidence-uri-format"


def mend_own_citation(draft: Draft) -> None:
    blob = draft.record
    meta = {} if blob.get("meta_json") is None else blob["meta_json"]
    try:
        change = Change.parse(str(blob.get("source_type")), str(blob.get("source_id")))
        own = change.evidence_uri(str(blob.get("sha256")))
    except Refusal:
        return
    if not isinstance(meta, dict):
        return
    cited = meta.get("evidence_uri")
    if cited == own_evidence_uri(blob) or (not cited and not blob.get("uri")):
        return
    if cited and _canonical(str(cited), {str(change.repo_id): change.source_type}) != own:
        message = "this does not cite the row's own patch, and either may be the wrong one"
        draft.leave(STORED, message, ("meta_json", "evidence_uri"), cited)
    elif isinstance(blob.get("meta_json"), dict):
        draft.set(STORED, ("meta_json", "evidence_uri"), own)
    else:
        draft.set(STORED, "meta_json", {"evidence_uri": own})


def older_spellings(store: Store) -> Index[None]:
    """The evidence URIs of the svn blobs whose id has no r."""
    found: Index[None] = Index()
    for blob in store.records("scm.patch_blobs"):
        if blob.get("source_type") == "svn" and ":r" not in str(blob.get("source_id")):
            found[own_evidence_uri(blob)] = None
    return found


def mend_citation(draft: Draft, repo_types: Mapping[str, str], older: Index[None]) -> None:
    uri = str(draft.record.get("uri"))
    if (canonical := _canonical(uri, repo_types)) and uri not in older:
        draft.set(FORMAT, "uri", canonical)


def _canonical(uri: str, repo_types: Mapping[str, str]) -> str | None:
    with suppress(Refusal):
        change, sha256 = parse_evidence_uri(uri)
        first, version, _ = uri.removeprefix(EVIDENCE_PREFIX).split("/")
        # The old form has no type, and a short SHA can be all digits.
        if first in repo_types:
            change = Change.of(repo_types[first], first, version)
        return change.evidence_uri(sha256)
    return None
