"""The forms of source ids and URIs."""

import re
from typing import Any

from driftgate.audit import Record
from driftgate.fields import tables_beside

TABLES = tables_beside(__file__)
SHA256 = TABLES["scm.patch_blobs"].declared["sha256"].rules["pattern"]
COMMIT_SHA = TABLES["scm.git_commits"].declared["commit_sha"].rules["pattern"]
EVIDENCE = "memory://patch_blobs/"
_SOURCE_IDS = {
    "svn": re.compile("([0-9]{1,18}):r?([0-9]+)"),
    "git": re.compile("([0-9]{1,18}):([0-9a-fA-F]{4,64})"),
}
_SECRET = re.compile(
    r"://[^/\s]*:[^/\s]*@|^https?://[^/\s]*@|[?&](private_token|access_token|job_token|password)=[^&]",
    re.IGNORECASE,
)


def source_of(blob: Record) -> tuple[str, str] | None:
    """The repository and the canonical `<source_type>/<source_id>`, where the blob's are well formed."""
    kind = str(blob.get("source_type"))
    found = _SOURCE_IDS[kind].fullmatch(str(blob.get("source_id"))) if kind in _SOURCE_IDS else None
    if not found:
        return None
    repo = str(int(found[1]))
    return repo, f"{kind}/{repo}:{'r' if kind == 'svn' else ''}{found[2]}"


def has_secret(address: Any) -> bool:
    """Over HTTP a user name alone is often a token."""
    return type(address) is str and _SECRET.search(address) is not None
