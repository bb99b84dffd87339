"""What a run hands to the processes that check files, and what they hand back."""

from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import msgspec

from driftgate.lint.settings import Policy

UNREADABLE = "driftgate.readable-source"


class Job(NamedTuple):
    path: Path
    rules: tuple[str, ...]
    policy: Policy


class Hit(msgspec.Struct, array_like=True):
    """A finding, before the catalog has given it a severity."""

    clause: str
    message: str
    rule: str | None = None
    line: int | None = None
    column: int | None = None
    end_column: int | None = None
    excerpt: str | None = None
    has_fix: bool = False


class Result(msgspec.Struct, array_like=True):
    hits: list[Hit]
    suppressed: int = 0
    # The digest of each file that the hits depend on.
    rests_on: dict[str, str] = {}


def digest(data: bytes) -> str:
    return sha256(data).hexdigest()[:32]


class Digests(dict[str, str]):
    """The digest of each path that is looked up; an empty one for a file that cannot be read."""

    def __missing__(self, path: str) -> str:
        try:
            self[path] = digest(Path(path).read_bytes())
        except (OSError, ValueError):
            self[path] = ""
        return self[path]
