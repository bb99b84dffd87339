"""Artifact keys, and the physical URIs that may stand in their place."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

from reference_impl.errors import Refusal
from reference_impl.ledger.values import invalid

UriKind = Literal["key", "file", "s3", "web", "evidence", "unknown"]
_KINDS: dict[str, UriKind] = {
    "artifact": "key",
    "file": "file",
    "s3": "s3",
    "http": "web",
    "https": "web",
    "memory": "evidence",
}
_ABSOLUTE = re.compile(r"[/\\]|[A-Za-z]:[/\\]")


def uri_kind(uri: str) -> UriKind:
    """An absolute path counts as a file URI."""
    if _ABSOLUTE.match(uri) or uri.lower().startswith("file:/"):
        return "file"
    scheme = re.match(r"([A-Za-z][A-Za-z0-9+.-]*)://", uri)
    return _KINDS.get(scheme[1].lower(), "unknown") if scheme else "key"


def artifact_key(path: str) -> str:
    """The bare key that a relative path or an artifact:// URI stands for."""
    bare = re.sub("^(?i:artifact)://", "", path)
    segments = [segment for segment in bare.split("/") if segment not in ("", ".")]
    if uri_kind(bare) == "file" or "\\" in bare or ".." in segments or re.match("[A-Za-z]:", bare):
        raise Refusal("PATH_TRAVERSAL", f"{path!r} leaves the store; give a relative path with no .. or \\")
    if uri_kind(bare) != "key" or not segments or re.search("[\0-\x1f\ud800-\udfff]", bare):
        raise invalid(f"{path!r} is not an artifact's path; write it like scm/1/svn/r100.diff")
    return "/".join(segments)


def is_under(key: str, prefix: str) -> bool:
    """By whole segments, so that scm/10/a is not under scm/1."""
    return not prefix or f"{key}/".startswith(f"{prefix.rstrip('/')}/")


def require_allowed(key: str, prefixes: Iterable[str] | None) -> None:
    if prefixes is not None and not any(is_under(key, prefix) and f"{key}/" != prefix for prefix in prefixes):
        raise Refusal("PREFIX_NOT_ALLOWED", f"{key} is under none of the allowed prefixes {list(prefixes)}")


def is_temporary(key: str) -> bool:
    *folders, name = key.split("/")
    return "tmp" in folders or ".tmp." in name


def is_altered_by_windows(key: str) -> bool:
    """It drops a name's last dots and spaces, reads a colon as a stream, and has devices in any folder."""
    return re.search(r"(?i)[. ](/|$)|:|(^|/)(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\.|/|$)", key) is not None


def file_paths(uri: str) -> list[Path]:
    """What a file URI or absolute path may mean: people write file:// before a path without escaping it."""
    found = re.fullmatch("(?is)file:(?://([^/]*))?(.*)", uri)
    if not found:
        return [Path(uri)]
    host, path = found.groups()
    if host and host.lower() != "localhost":
        path = f"{host}{path}" if host.endswith(":") else f"//{host}{path}"
    if os.name == "nt":
        path = re.sub("^/(?=[A-Za-z]:)", "", path)
    return [Path(each) for each in dict.fromkeys([unquote(path), path]) if "\0" not in each]


def bucket_and_name(uri: str) -> tuple[str, str]:
    bucket, _, name = uri[len("s3://") :].partition("/")
    return bucket, name
