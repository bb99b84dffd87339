"""Where rows say that content is, and how they cite a patch."""

import re
from collections.abc import Iterator

from driftgate.audit import Index, Problem, Record, Store, record_check, store_check

from ._names import EVIDENCE, SHA256, TABLES, has_secret, source_of

_FORMED, _KEYS, _SECRETS = "ledger.uri-well-formed", "ledger.artifact-keys", "ledger.no-secrets"
_SOURCE, _STORED, _FORMAT = "ledger.source-id", "ledger.evidence-uri-stored", "ledger.evidence-uri-format"
_SOURCE_TYPES = TABLES["scm.patch_blobs"].declared["source_type"].enum
_BOUND = re.compile(r"(?is)file:/.*[^/]|s3://[^/]+/.+|([a-z]:)?[/\\].+")
_WEB = re.compile(r"(?is)https?://[^/\s]+.*")
_NO_KEY = re.compile(r"^[a-zA-Z][a-zA-Z0-9+.-]*://|^[a-zA-Z]:|^/|(^|/)\.\.(/|$)|^[./\s]*$|[\\\x00-\x1f]")
_SHA = "[0-9a-fA-F]{4,64}"
_CANONICAL = re.compile(f"{EVIDENCE}(svn/[0-9]+:r[0-9]+|git/[0-9]+:{_SHA})/[0-9a-f]{{64}}")
_READABLE = re.compile(
    f"{EVIDENCE}(svn/[0-9]+:r?[0-9]+|git/[0-9]+:{_SHA}|[0-9]+/(r?[0-9]+|{_SHA}))/[0-9a-fA-F]{{64}}"
)
# The audit does not know where the store is, so an attachment's path has to suggest it.
_IN_A_STORE = re.compile(r"[/\\](artifacts|scm)[/\\]")
_SECRET = "this holds a password or a token, which is not shown"


def _uri(row: Record, is_store_content: bool) -> Iterator[Problem]:
    if type(uri := row.get("uri")) is not str or not uri:
        return
    if has_secret(uri):
        yield Problem(_SECRETS, _SECRET, "uri")
    elif _BOUND.fullmatch(uri):
        if is_store_content or _IN_A_STORE.search(uri):
            yield Problem(_KEYS, "this binds the row to one back end", "uri", uri)
    elif not (_READABLE.fullmatch(uri) or _WEB.fullmatch(uri)) and _NO_KEY.search(
        re.sub("(?i)^artifact://", "", uri)
    ):
        yield Problem(_FORMED, "this is no artifact key, physical address or evidence URI", "uri", uri)


@record_check("logbook.attachments", clauses=[_FORMED, _KEYS, _SECRETS])
def attachment_uri(attachment: Record) -> Iterator[Problem]:
    return _uri(attachment, is_store_content=False)


@record_check("scm.patch_blobs", clauses=[_FORMED, _KEYS, _SECRETS])
def blob_uri(blob: Record) -> Iterator[Problem]:
    return _uri(blob, is_store_content=True)


def _as_spelt(blob: Record) -> str:
    """A row's own spelling of its id is right too, since that is the one that older tools resolve."""
    return f"{EVIDENCE}{blob.get('source_type')}/{blob.get('source_id')}/{str(blob.get('sha256')).lower()}"


def _citations_are_canonical(table: str) -> object:
    def check(store: Store) -> Iterator[Problem]:
        spelt: Index[None] | None = None
        for row in store.records(table):
            if not _READABLE.fullmatch(uri := str(row.get("uri"))) or _CANONICAL.fullmatch(uri):
                continue
            spelt = _spellings(store) if spelt is None else spelt
            if uri not in spelt:
                key = store.tables[table].key_of(row)
                yield Problem(_FORMAT, "this is not in the canonical form", "uri", uri, record=key)

    check.__name__ = f"citations in {table}"
    return store_check(table, clauses=[_FORMAT])(check)


def _spellings(store: Store) -> Index[None]:
    found: Index[None] = Index()
    for blob in store.records("scm.patch_blobs"):
        found[_as_spelt(blob)] = None
    return found


CHECKS = [_citations_are_canonical(table) for table in ("logbook.attachments", "scm.patch_blobs")]


@record_check("scm.patch_blobs", clauses=[_SOURCE, _STORED])
def blob_cites_itself(blob: Record) -> Iterator[Problem]:
    source, meta = source_of(blob), blob.get("meta_json")
    if not source and blob.get("source_type") in _SOURCE_TYPES:
        yield Problem(_SOURCE, "this is not <repo_id>:<revision or sha>", "source_id", blob.get("source_id"))
    elif source and isinstance(meta, dict | None) and SHA256.holds(blob.get("sha256")):
        cited, own = (meta or {}).get("evidence_uri"), f"{EVIDENCE}{source[1]}/{blob['sha256'].lower()}"
        # A blob that awaits materializing gets its evidence URI along with its content.
        if cited not in (own, _as_spelt(blob)) and (cited or blob.get("uri")):
            yield Problem(_STORED, f"this should be {own}", "meta_json.evidence_uri", cited)


@record_check("scm.repos", clauses=[_SECRETS])
def repository_url(repo: Record) -> Iterator[Problem]:
    if has_secret(repo.get("url")):
        yield Problem(_SECRETS, _SECRET, "url")
