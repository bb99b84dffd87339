"""Turns the physical URI of content in the artifact store into its key. It opens no file and no bucket."""

import re
from pathlib import Path
from urllib.parse import unquote

from driftgate import GateError
from driftgate.migrate import Draft
from reference_impl.errors import Refusal
from reference_impl.ledger.keys import artifact_key, uri_kind

ARTIFACT_ROOT, KEYS = "artifact-root", "ledger.artifact-keys"
# With no root given, a key is known by the default root before it, or by being a patch's path.
_EVIDENT_KEY = re.compile(
    r"/\.agentx/artifacts/(.+)"
    r"|/(scm/(?:[^/]+/[0-9]+/(?:svn|git)/[^/]+/[0-9a-f]{64}|[0-9]+/svn/r[0-9]+|[0-9]+/git/commits/[0-9a-fA-F]+)"
    r"\.(?:diff|diffstat|ministat))$"
)


def root_of(given: str) -> str:
    is_relative = given and uri_kind(given) == "key"
    if root := _location(str(Path(given).resolve()) if is_relative else given):
        return root.rstrip("/") + "/"
    hint = f"write --option {ARTIFACT_ROOT}=FOLDER, or give a file:// or s3:// URI"
    raise GateError(f"the option {ARTIFACT_ROOT} names no folder or bucket", hint)


def mend_uri(draft: Draft, root: str | None) -> None:
    uri = draft.record.get("uri")
    if not isinstance(uri, str) or not (location := _location(uri)):
        return
    if root:
        rest = location.removeprefix(root) if location.startswith(root) else None
    else:
        rest = found[1] or found[2] if (found := _EVIDENT_KEY.search(location)) else None
    if rest:
        try:
            draft.set(KEYS, "uri", artifact_key(rest))
        except Refusal:
            draft.leave(KEYS, "this leads out of the artifact store", "uri", uri)
    elif not root and draft.table == "scm.patch_blobs":
        message = f"the key is not evident; say where the store is with --option {ARTIFACT_ROOT}=ROOT"
        draft.leave(KEYS, message, "uri", uri)


def _location(uri: str) -> str | None:
    """One spelling for each place, whichever system wrote it. None for what is in no folder or bucket."""
    kind = uri_kind(uri)
    # A URI with a login is left to the audit, which does not show it.
    if kind not in ("file", "s3") or re.match(r"\w+://[^/]*@", uri):
        return None
    if kind == "s3":
        return f"s3{uri[2:]}"
    if found := re.fullmatch(r"(?is)file:(?://(?:localhost)?(?=/|[a-z]:))?(.*)", uri):
        uri = unquote(found[1], errors="surrogateescape")
    return re.sub("^/?([a-zA-Z]):", lambda drive: f"/{drive[1].upper()}:", uri.replace("\\", "/"))
