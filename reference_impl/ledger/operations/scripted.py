"""Stand-ins for svn, GitLab and S3, which serve a history and failures that were given as data."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain
from typing import IO

import msgspec

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.bucket import BucketStore, NoBucket
from reference_impl.ledger.artifacts.store import Digest, Entry, missing, taken
from reference_impl.ledger.keys import is_under
from reference_impl.ledger.scm.sources import (
    Commit,
    FileDiff,
    MergeRequest,
    NoLocation,
    Note,
    Revision,
    StateEvent,
)
from reference_impl.ledger.values import JsonObject

# Small, so that a short history already has pages.
_PAGE_SIZE = 2


class ScriptedRevision(Revision):
    diff: str = ""


class ScriptedCommit(Commit):
    diff: list[FileDiff] = msgspec.field(default_factory=list)


class ScriptedMergeRequest(MergeRequest):
    notes: list[Note] = msgspec.field(default_factory=list)
    state_events: list[StateEvent] = msgspec.field(default_factory=list)


def unavailable(subject: object) -> Refusal:
    return Refusal("FETCH_ERROR", f"{subject} cannot be fetched")


@dataclass
class ScriptedSvn:
    """The diff of a revision in `failing` cannot be fetched."""

    revisions: list[ScriptedRevision]
    latest: int
    failing: list[int]
    login: tuple[str, str] | None = None
    url: str = ""

    def head(self) -> int:
        return self.latest

    def log(self, first: int, last: int, limit: int) -> list[Revision]:
        if max(first, last) > self.latest:
            raise unavailable(f"r{max(first, last)}")
        if any(max(first, last) in self._before_copy(each) for each in self.revisions):
            raise NoLocation("FETCH_ERROR", f"{self.url} has no location in r{max(first, last)}")
        found: list[Revision] = [
            each for each in self.revisions if min(first, last) <= each.rev <= max(first, last)
        ]
        return sorted(found, key=lambda each: each.rev, reverse=first > last)[:limit]

    def diff(self, rev: int) -> bytes:
        for each in self.revisions:
            if each.rev == rev and rev not in self.failing:
                return each.diff.encode(errors="replace")
        raise unavailable(f"the diff of r{rev}")

    def _before_copy(self, revision: Revision) -> range:
        """If this revision made the URL by copying, those between the copy's source and it."""
        for path in revision.changed_paths:
            if path.get("copyfrom-rev", "").isdecimal() and self.url.endswith(path.get("path", "")):
                return range(int(path["copyfrom-rev"]) + 1, revision.rev)
        return range(0)


@dataclass
class ScriptedGitLab:
    """`commits` are in GitLab's order, newest first, and are those of the default branch, main.

    The diff of a commit in `failing` cannot be fetched.
    """

    commits: list[ScriptedCommit]
    requests: list[ScriptedMergeRequest]
    failing: list[str]
    branches: dict[str, list[ScriptedCommit]] = field(default_factory=dict)
    token: str | None = None
    response_seconds: float = 0

    def commit_pages(
        self, ref_name: str | None, since: datetime | None = None, until: datetime | None = None
    ) -> Iterator[list[Commit]]:
        found: list[Commit] = [
            each
            for each in ({"main": self.commits} | self.branches).get(ref_name or "main", [])
            if (since or each.committed_date) <= each.committed_date <= (until or each.committed_date)
        ]
        return (found[start : start + _PAGE_SIZE] for start in range(0, len(found), _PAGE_SIZE))

    def commit_diff(self, sha: str) -> list[FileDiff]:
        for each in chain(self.commits, *self.branches.values()):
            if each.id == sha and sha not in self.failing:
                return each.diff
        raise unavailable(f"the diff of {sha}")

    def merge_requests(self, state: str, updated_after: datetime | None) -> Iterator[MergeRequest]:
        for each in sorted(self.requests, key=lambda each: each.updated_at):
            if state in ("all", each.state) and each.updated_at >= (updated_after or each.updated_at):
                yield each

    def merge_request(self, iid: int) -> ScriptedMergeRequest:
        for each in self.requests:
            if each.iid == iid:
                return each
        raise unavailable(f"merge request !{iid}")

    def notes(self, iid: int) -> list[Note]:
        return self.merge_request(iid).notes

    def state_events(self, iid: int) -> list[StateEvent]:
        return self.merge_request(iid).state_events


@dataclass
class ScriptedS3:
    """With `loses_answers`, each upload is carried out, and then sent again as if it had not been."""

    # By physical URI.
    objects: dict[str, tuple[bytes, datetime]] = field(default_factory=dict)
    missing_buckets: list[str] = field(default_factory=list)
    loses_answers: bool = False


class MemoryBucket(BucketStore):
    def __init__(self, bucket: str, prefix: str, service: ScriptedS3, clock: Clock) -> None:
        super().__init__(bucket, prefix)
        self._service = service
        self._clock = clock

    @property
    def _objects(self) -> dict[str, tuple[bytes, datetime]]:
        if self.bucket in self._service.missing_buckets:
            raise NoBucket(self.bucket)
        return self._service.objects

    def send(self, key: str, content: IO[bytes], measured: Digest, overwrite: bool, meta: JsonObject) -> None:
        body = content.read()
        for _ in range(2 if self._service.loses_answers else 1):
            if self.stat(key) and not overwrite:
                raise taken(key)
            self._objects[self.uri(key)] = body, self._clock.now()

    def read(self, key: str) -> Iterator[bytes]:
        if not self.stat(key):
            raise missing(key)
        yield self._objects[self.uri(key)][0]

    def stat(self, key: str) -> Entry | None:
        found = self._objects.get(self.uri(key))
        return Entry(key, len(found[0]), found[1]) if found else None

    def delete(self, key: str) -> None:
        self._objects.pop(self.uri(key), None)

    def entries(self, prefix: str = "") -> Iterator[Entry]:
        keys = sorted(key for uri in self._objects for key in self.keys_at(uri)[:1] if is_under(key, prefix))
        return filter(None, map(self.stat, keys))
