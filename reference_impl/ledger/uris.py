"""How a patch is named: its source id, its evidence URI and its paths in the artifact store."""

import re
from dataclasses import dataclass
from typing import Literal

from reference_impl.ledger.values import JsonObject, checked_sha256, invalid

SourceType = Literal["svn", "git"]
EVIDENCE_PREFIX = "memory://patch_blobs/"
EXTENSIONS = ("diff", "diffstat", "ministat")
_VERSIONS = {"svn": re.compile("r?[0-9]{1,18}"), "git": re.compile("[0-9a-fA-F]{4,64}")}


@dataclass(frozen=True)
class Change:
    """One revision or commit of one repository. `version` is r100 for svn, and the SHA for git."""

    source_type: str
    repo_id: int
    version: str

    @classmethod
    def of(cls, source_type: str, repo_id: int | str, rev_or_sha: int | str) -> "Change":
        if source_type not in _VERSIONS:
            raise invalid(f"the source type {source_type!r} is neither svn nor git")
        if not re.fullmatch("[0-9]{1,18}", str(repo_id)):
            raise invalid(f"the repository id {repo_id!r} is not a number")
        if not _VERSIONS[source_type].fullmatch(version := str(rev_or_sha)):
            raise invalid(f"{version!r} names no {source_type} change; write it like r100 or abc123def")
        return cls(source_type, int(repo_id), f"r{version.lstrip('r')}" if source_type == "svn" else version)

    @classmethod
    def parse(cls, source_type: str, source_id: str) -> "Change":
        repo_id, colon, rev_or_sha = source_id.partition(":")
        if not colon:
            raise invalid(f"the source id {source_id!r} is not <repo_id>:<revision or sha>")
        return cls.of(source_type, repo_id, rev_or_sha)

    @property
    def source_id(self) -> str:
        return f"{self.repo_id}:{self.version}"

    @property
    def spellings(self) -> list[str]:
        """The source id, and the one without r that older svn rows have."""
        return [self.source_id, self.source_id.replace(":r", ":")]

    def evidence_uri(self, sha256: str) -> str:
        return f"{EVIDENCE_PREFIX}{self.source_type}/{self.source_id}/{checked_sha256(sha256)}"

    def path(self, project_key: str, sha256: str, ext: str) -> str:
        folder = f"scm/{checked_project_key(project_key)}/{self.repo_id}/{self.source_type}/{self.version}"
        return f"{folder}/{checked_sha256(sha256)}.{_checked_extension(ext)}"

    def legacy_path(self, ext: str) -> str:
        folder = "svn" if self.source_type == "svn" else "git/commits"
        return f"scm/{self.repo_id}/{folder}/{self.version}.{_checked_extension(ext)}"


def parse_evidence_uri(uri: str) -> tuple[Change, str]:
    """The change and the SHA-256 that an evidence URI of either form names."""
    segments = uri.removeprefix(EVIDENCE_PREFIX).split("/")
    if not uri.startswith(EVIDENCE_PREFIX) or len(segments) != 3:
        raise invalid(f"{uri!r} is not {EVIDENCE_PREFIX}<source_type>/<source_id>/<sha256>")
    first, second, sha256 = segments
    if not first.isdigit():
        return Change.parse(first, second), checked_sha256(sha256)
    # The old form has no type. A SHA can be all digits, but no repository has a billion revisions.
    source_type = "svn" if re.fullmatch("r[0-9]+|[0-9]{1,9}", second) else "git"
    return Change.of(source_type, first, second), checked_sha256(sha256)


def own_evidence_uri(blob: JsonObject) -> str:
    """With the row's own spelling of its id, which is the only one that a team's older scripts resolve."""
    source = f"{blob.get('source_type')}/{blob.get('source_id')}"
    return f"{EVIDENCE_PREFIX}{source}/{str(blob.get('sha256')).lower()}"


def sha256_in_path(key: str) -> str | None:
    """The hash that a patch's path promises."""
    found = re.fullmatch(r"scm/[^/]+/[0-9]+/(?:svn|git)/[^/]+/([0-9a-f]{64})\.[a-z]+", key)
    return found[1] if found else None


def checked_project_key(project_key: str) -> str:
    if project_key in (".", "..") or not re.fullmatch(r"[^/\\\x00-\x1f]+", project_key):
        raise invalid(f"the project key {project_key!r} cannot be a folder's name; write it like proj_a")
    return project_key


def _checked_extension(ext: str) -> str:
    if ext not in EXTENSIONS:
        raise invalid(f"the extension {ext!r} is none of {', '.join(EXTENSIONS)}")
    return ext
