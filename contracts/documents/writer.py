"""One document as a user writes it, with all that must hold after a write through any operation."""

import json
import re
from datetime import UTC, datetime, timedelta
from typing import Any

from driftgate.verify import (
    ANYTHING,
    Reply,
    Target,
    expect,
    has,
    includes,
    matching,
    none_of,
    one_of,
    satisfying,
)

from .model import Node, diff, evidence, schema, sha256, text_of, turns_into
from .tags import same_json

# What a check that uses a Writer needs, may look at, and may blame.
USES = ["documents.create", "documents.get", "documents.versions"]
LOOKS = ["clock.set", *(f"documents.{op}" for op in ("version", "derive", "stored_json", "list", "search"))]
CLAUSES = [
    "documents.write-has-version",
    "documents.json-is-truth",
    "documents.derived-fresh",
    "documents.content-hash",
    "documents.record-shape",
    "documents.version-actor",
    "documents.version-diff",
    "documents.search",
    "documents.history-explains",
]
AUTOSAVE = ["documents.edit", "documents.tick", "clock.set"]
LONGEST_DEBOUNCE = timedelta(minutes=10)
_START = datetime(2026, 1, 10, tzinfo=UTC)
# One that any tokenizer keeps whole.
_WORD = re.compile("[a-z]{4,}")
_REASONS = {"user": "manual-save", "auto": "autosave", "ai": matching("ai-apply.*")}


def create(target: Target, content: Node) -> Node:
    created: Node = target.given("documents.create", projectId="p1", title="A title", contentJson=content)
    return created


def expect_envelope(reply: Reply) -> None:
    readable = has(code=none_of(None, "", "UNCAUGHT"), message=none_of("", reply.code))
    expect({"code": reply.code, "message": reply.message}, readable, clause="documents.error-envelope")


def try_patch(target: Target, document: Node, patch: str, run_id: str = "r1") -> Node | None:
    """None if it is refused. Patches were specified for text files, so nobody must take them for JSON."""
    args = {"id": document["id"], "runId": run_id, "baseHash": document["contentHash"], "patch": patch}
    reply = target.attempt("documents.apply_patch", **args)
    with target.should("documents.patch-accepted"):
        target.expect_code(reply, None)
    return reply.result if reply.ok else None


class Writer:
    def __init__(self, target: Target, content: Node) -> None:
        self.target = target
        self.now = self._began = _START
        self.content = self._replaced = content
        self.document = create(target, content)
        self.versions: list[Node] = self.ask("versions")
        self.contents = {version["id"]: content for version in self.versions}

    @property
    def run_id(self) -> str:
        """A run makes one or two suggestions."""
        return f"7f3a9c52-1e84-4b6d-A0c7-5d2e8f419b63:{len(self.contents) // 2}"

    def ask(self, op: str, **args: Any) -> Any:
        return self.target.call(f"documents.{op}", id=self.document["id"], **args)

    def wait(self, span: timedelta = timedelta(milliseconds=1234)) -> None:
        self._began, self.now = self.now, self.now + span
        if self.target.offers("clock.set"):
            self.target.given("clock.set", now=self.now.isoformat(timespec="milliseconds"))

    def save(self, content: Node) -> None:
        self.wait()
        self._written(self.ask("save", contentJson=content), content, "user")

    def autosave(self, content: Node) -> None:
        self.wait()
        self.ask("edit", contentJson=content)
        self.wait(LONGEST_DEBOUNCE)
        self.target.call("documents.tick")
        if content == self.content:
            expect(self.ask("versions"), self.versions, clause="documents.autosave-deduplicated")
            # Its time may have moved.
            self.document["updatedAt"] = self.ask("get")["updatedAt"]
        else:
            stored = self.ask("get")
            expect(stored, has(contentJson=same_json(content)), clause="documents.autosave-debounced")
            self._written(stored, content, "auto")

    def restore(self, version_id: str) -> None:
        self.wait()
        restored = self.ask("restore", versionId=version_id)
        expect(restored, has(contentJson=same_json(self.contents[version_id])), clause="documents.restore")
        self._written(restored, self.contents[version_id], "user", reason=ANYTHING)

    def apply(self, start: int, end: int, replacement: str, content: Node) -> None:
        self.wait()
        selected = evidence(self.content, start, end)
        applied = self.ask("apply", runId=self.run_id, selectionRef=selected, replacement=replacement)
        expect(applied, has(contentJson=same_json(content)), clause="documents.apply-selection")
        self._written(applied, content, "ai", excerpt=(text_of(self.content, start, end), replacement))

    def patch(self, content: Node) -> None:
        self.wait()
        old, new = (text_of(each).split("\n") for each in (self.content, content))
        if applied := try_patch(self.target, self.document, diff(old, new, context=0), self.run_id):
            expect(applied, has(contentText=text_of(content)), clause="documents.apply-patch")
            self._written(applied, content, "ai")

    def _written(
        self,
        reply: Node,
        content: Node,
        actor: str,
        reason: Any = None,
        excerpt: tuple[str, str] | None = None,
    ) -> None:
        before, is_unchanged = self.document, content == self.content
        self._replaced, self.content, self.document = self.content, content, reply
        self._expect_content(reply, "document")
        expect(reply, has(id=before["id"], projectId="p1", title="A title"), clause="documents.record-shape")
        known, self.versions = self.versions, self.ask("versions")
        expect(self.versions, includes(*known), about="the earlier versions")
        added = [version for version in self.versions if version not in known]
        if is_unchanged and actor == "user" and not added:
            return
        expect(added, [ANYTHING], about="the new versions")
        self._expect_origin(added[0], actor, reason)
        self.contents[added[0]["id"]] = content
        self._expect_times(added[0], self._began if actor == "auto" else self.now)
        if not is_unchanged:
            expect(reply["contentHash"], none_of(before["contentHash"]), clause="documents.content-hash")
        expect(added[0], has(contentHash=reply["contentHash"]), clause="documents.content-hash")
        if self.target.offers("documents.version"):
            texts = [(before[field], reply[field]) for field in ("contentText", "contentMd")]
            self._expect_diff(added[0], [*texts, excerpt] if excerpt else texts)

    def _expect_origin(self, version: Node, actor: str, reason: Any) -> None:
        others = none_of(*(text for name, text in _REASONS.items() if name != actor))
        wanted = [actor, f"ai-apply:{self.run_id}" if actor == "ai" else others]
        expect([version["actor"], version.get("reason")], wanted, clause="documents.version-actor")
        with self.target.should("documents.history-explains"):
            expect(version, has(reason=reason or _REASONS[actor]))

    def _expect_times(self, version: Node, earliest: datetime) -> None:
        expect(version, has(documentId=self.document["id"]), clause="documents.record-shape")
        if self.target.offers("clock.set"):
            first, last = (round(moment.timestamp() * 1000) for moment in (earliest, self.now))
            timely = satisfying(f"from {first} to {last}", lambda time: first <= time <= last)
            times = {"updatedAt": self.document["updatedAt"], "createdAt": version["createdAt"]}
            expect(times, dict.fromkeys(times, timely), clause="documents.record-shape")
            expect(self.versions[0], version, about="the first version in the list")

    def _expect_diff(self, version: Node, changes: list[tuple[str, str]]) -> None:
        patch = self.ask("version", versionId=version["id"]).get("diffText")
        applies = satisfying(
            "a unified diff from the content before",
            lambda _: any(turns_into(patch, *each) for each in changes),
        )
        expect(patch, one_of(None, "", applies), clause="documents.version-diff")

    def expect_stored(self) -> None:
        """Every way to read the document agrees with the last write."""
        stored = self.ask("get")
        self._expect_content(stored, "document")
        kept = {
            name: self.document[name] for name in ("id", "projectId", "title", "contentHash", "updatedAt")
        }
        expect(stored, has(kept), clause="documents.record-shape")
        expect(self.ask("versions"), self.versions)
        if self.target.offers("documents.version"):
            for version in self.versions[:2]:
                whole = self.ask("version", versionId=version["id"])
                self._expect_content(whole, "version", self.contents[version["id"]])
                same = {name: version[name] for name in ("id", "actor", "createdAt", "contentHash")}
                expect(whole, has(same), clause="documents.record-shape")
                if version["actor"] == "ai":
                    expect(whole, has(reason=version["reason"]), clause="documents.version-actor")
        if self.target.offers("documents.stored_json"):
            text = self.ask("stored_json")
            expect(json.loads(text), same_json(self.content), clause="documents.json-is-truth")
            expect(stored, has(contentHash=sha256(text)), clause="documents.content-hash")
        if self.target.offers("documents.list"):
            listed = self.target.call("documents.list", projectId="p1")
            expect(listed, includes(has(kept)), clause="documents.record-shape")
        if self.target.offers("documents.search"):
            self._expect_indexed()

    def _expect_content(self, record: Node, name: str, content: Node | None = None) -> None:
        content = content or self.content
        expect(record, has(contentJson=same_json(content)), clause="documents.json-is-truth")
        expect(record, schema(name), clause="documents.record-shape")
        expect(record, has(contentText=text_of(content)), clause="documents.derived-fresh")
        if self.target.offers("documents.derive"):
            markdown = self.target.call("documents.derive", contentJson=record["contentJson"])["markdown"]
            expect(record, has(contentMd=markdown), clause="documents.derived-fresh")

    def _expect_indexed(self) -> None:
        old, new = text_of(self._replaced), text_of(self.content)
        for text, other, wanted in ((new, old, True), (old, new, False)):
            own = sorted(
                word for word in set(text.split()) if _WORD.fullmatch(word) and word not in other.lower()
            )
            for word in own[-1:]:
                hits = self.target.call("documents.search", projectId="p1", query=word)
                is_found = self.document["id"] in [hit["id"] for hit in hits]
                expect(is_found, wanted, clause="documents.search", about=f"whether {word} finds it")
