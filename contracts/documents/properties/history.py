"""One document through any order of saves, autosaves, suggestions and restores."""

from datetime import datetime, timedelta
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, rule

from driftgate.verify import Machine, expect, has

from ..model import Node, evidence, paragraphs, text_of
from .stored import create

_WORDS = ("apple", "pear", "苹果")
_words = st.sampled_from(_WORDS)


class WritingSession(Machine):
    """The history holds each change once, in order, and search follows the text."""

    clauses = (
        "documents.write-has-version",
        "documents.version-actor",
        "documents.stale-evidence",
        "documents.restore",
        "documents.search",
    )
    uses = (
        "clock.set",
        *(f"documents.{op}" for op in ("create", "get", "save", "edit", "tick", "apply", "restore")),
        *("documents.versions", "documents.search"),
    )
    examples, steps = 12, 15

    @initialize()
    def begin(self) -> None:
        self.now = datetime.fromisoformat("2026-01-10T00:00:00Z")
        self.content = paragraphs("apple")
        self.id = create(self.target, self.content)["id"]
        self.history = [(self.content, self.ask("versions")[0])]

    def ask(self, op: str, **args: Any) -> Any:
        return self.target.call(f"documents.{op}", id=self.id, **args)

    def expect_new_version(self, content: Node, **fields: Any) -> None:
        newest, *older = self.ask("versions")
        expect(older, [version for _, version in self.history], about="the versions before the newest")
        expect(newest, has(fields), clause="documents.version-actor")
        self.content = content
        self.history.insert(0, (content, newest))

    @rule(word=_words)
    def save(self, word: str) -> None:
        if paragraphs(word) != self.content:
            self.ask("save", contentJson=paragraphs(word))
            self.expect_new_version(paragraphs(word), actor="user")

    @rule(burst=st.lists(_words, min_size=1, max_size=3))
    def type_and_pause(self, burst: list[str]) -> None:
        for word in burst:
            self.ask("edit", contentJson=paragraphs(word))
        self.now += timedelta(minutes=1)
        self.target.call("clock.set", now=self.now.isoformat())
        self.target.call("documents.tick")
        if paragraphs(burst[-1]) != self.content:
            self.expect_new_version(paragraphs(burst[-1]), actor="auto")

    @rule(seen=_words, word=_words)
    def apply(self, seen: str, word: str) -> None:
        if word == seen:
            return
        selected = evidence(paragraphs(seen), 1, 1 + len(seen))
        reply = self.target.attempt(
            "documents.apply", id=self.id, runId="r1", selectionRef=selected, replacement=word
        )
        is_stale = paragraphs(seen) != self.content
        expect(
            reply.code, "CONFLICT" if is_stale else None, clause="documents.stale-evidence", about="the error"
        )
        if not is_stale:
            self.expect_new_version(paragraphs(word), actor="ai", reason="ai-apply:r1")

    @rule(pick=st.integers(0, 20))
    def restore(self, pick: int) -> None:
        content, version = self.history[pick % len(self.history)]
        if content != self.content:
            expect(
                self.ask("restore", versionId=version["id"]),
                has(contentJson=content),
                clause="documents.restore",
            )
            self.expect_new_version(content)

    @invariant()
    def the_newest_version_is_the_document(self) -> None:
        versions = [version for _, version in self.history]
        expect(self.ask("versions"), versions)
        expect(self.ask("get"), has(contentJson=self.content, contentHash=versions[0]["contentHash"]))

    @rule(word=_words)
    def search(self, word: str) -> None:
        hits = self.target.call("documents.search", projectId="p1", query=word)
        expect(hits, [has(id=self.id)] if word == text_of(self.content) else [], clause="documents.search")
