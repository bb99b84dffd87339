"""Stand-ins for svn, GitLab and S3, which serve a history and failures that were given as data."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain
from typing import IO

import msgspec

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.bucket import BucketStore
from reference_impl.ledger.artifacts.store import Digest, Entry, missing, taken
from reference_impl.ledger.keys import is_under
from reference_impl.ledger.scm.sources import Commit, FileDiff, MergeRequest, Note, Revision, StateEvent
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

    def head(self) -> int:
        return self.latest

    def log(self, first: int, last: int, limit: int) -> list[Revision]:
        if max(first, last) > self.latest:
            raise unavailable(f"r{max(first, last)}")
        found: list[Revision] = [
            each for each in self.revisions if min(first, last) <= each.rev <= max(first, last)
        ]
        return sorted(found, key=lambda each: each.rev, reverse=first > last)[:limit]

    def diff(self, rev: int) -> bytes:
        for each in self.revisions:
            if each.rev == rev and rev not in self.failing:
                return each.diff.encode(errors="replace")
        raise unavailable(f"the diff of r{rev}")


@dataclass
class ScriptedGitLab:
    """`commits` are in GitLab's order, newest first. The diff of one in `failing` cannot be fetched."""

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
            for each in self.branches.get(ref_name or "", self.commits)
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


class MemoryBucket(BucketStore):
    """`objects` is shared by every view of the service, and is keyed by physical URI."""

    def __init__(
        self, bucket: str, prefix: str, objects: dict[str, tuple[bytes, datetime]], clock: Clock
    ) -> None:
        super().__init__(bucket, prefix)
        self._objects = objects
        self._clock = clock

    def put(self, key: str, content: IO[bytes], measured: Digest, overwrite: bool, meta: JsonObject) -> None:
        if self.stat(key) and not overwrite:
            raise taken(key)
        self._objects[self.uri(key)] = content.read(), self._clock.now()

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
