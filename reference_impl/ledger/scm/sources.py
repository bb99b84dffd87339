"""What the syncs need of svn and of GitLab. GitLab's records have the fields of its REST API."""

from collections.abc import Iterator
from datetime import datetime
from typing import Annotated, Protocol

from msgspec import Meta, Struct

from reference_impl.errors import Refusal

Instant = Annotated[datetime, Meta(tz=True)]
Number = Annotated[int, Meta(ge=0, le=2**63 - 1)]


class Revision(Struct):
    """svn guarantees only the number."""

    rev: Number
    author: str | None = None
    date: Instant | None = None
    message: str | None = None
    changed_paths: list[dict[str, str]] = []


class NoLocation(Refusal):
    """An svn URL had no place in a range's higher end, though it may have had one in a lower revision."""


class SvnSource(Protocol):
    def head(self) -> int: ...

    def log(self, first: int, last: int, limit: int) -> list[Revision]:
        """Up to `limit` revisions that touch the URL, from `first` towards `last`, which may be lower."""

    def diff(self, rev: int) -> bytes: ...


class Stats(Struct):
    additions: int = 0
    deletions: int = 0


class Commit(Struct):
    id: Annotated[str, Meta(pattern="^[0-9a-fA-F]{4,64}$")]
    committed_date: Instant
    parent_ids: list[str] = []
    author_name: str | None = None
    author_email: str | None = None
    message: str | None = None
    web_url: str | None = None
    stats: Stats | None = None


class FileDiff(Struct):
    old_path: str
    new_path: str
    diff: str | None = None
    a_mode: str | None = None
    b_mode: str | None = None
    new_file: bool = False
    renamed_file: bool = False
    deleted_file: bool = False
    too_large: bool | None = None
    collapsed: bool | None = None


class Person(Struct):
    username: str | None = None


class MergeRequest(Struct):
    iid: Number
    state: str
    updated_at: Instant
    title: str | None = None
    author: Person | None = None
    web_url: str | None = None
    source_branch: str | None = None
    target_branch: str | None = None
    merge_commit_sha: str | None = None
    created_at: str | None = None
    merged_at: str | None = None


class Note(Struct):
    id: int | str
    created_at: Instant
    body: str | None = None
    system: bool = False
    author: Person | None = None


class StateEvent(Struct):
    id: int | str
    created_at: Instant
    state: str
    user: Person | None = None


class GitLabSource(Protocol):
    """One project."""

    def commit_pages(
        self, ref_name: str | None, since: datetime | None = None, until: datetime | None = None
    ) -> Iterator[list[Commit]]:
        """Newest first. Both bounds are inclusive."""

    def commit_diff(self, sha: str) -> list[FileDiff]: ...

    def merge_requests(self, state: str, updated_after: datetime | None) -> Iterator[MergeRequest]:
        """The least recently updated first. The bound is inclusive."""

    def merge_request(self, iid: int) -> MergeRequest: ...

    def notes(self, iid: int) -> list[Note]: ...

    def state_events(self, iid: int) -> list[StateEvent]: ...
