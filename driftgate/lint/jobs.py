"""What a run hands to the processes that check files, and what they hand back."""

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
    # The lines of the values whose origins were too many to follow.
    abandoned: list[int] = []
    # The digest of each file that the hits depend on.
    rests_on: dict[str, str] = {}
