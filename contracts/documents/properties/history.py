"""One document through any order of saves, autosaves, suggestions and restores."""

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, rule

from driftgate.verify import Machine, blames

from ..model import Node, evidence, node, text, text_of
from ..writer import AUTOSAVE, CLAUSES, LOOKS, USES, Writer

_words = st.sampled_from(["apple", "Apple", "lemon"])
_levels = st.sampled_from([2, 3])


def _page(word: str, level: int) -> Node:
    return node(
        "doc", node("paragraph", text(word)), node("heading", text("Title"), level=level), node("paragraph")
    )


class WritingSession(Machine):
    """the history holds each change once, in order, and every reading agrees with the last write"""

    clauses = CLAUSES
    uses = (*USES, "documents.save")
    may_use = LOOKS
    examples, steps = 5, 10

    @initialize()
    def begin(self) -> None:
        self.writer = Writer(self.target, _page("apple", 2))

    def reworded(self, word: str) -> Node:
        return _page(word, self.writer.content["content"][1]["attrs"]["level"])

    @rule(word=_words, level=_levels)
    def save(self, word: str, level: int) -> None:
        self.writer.save(_page(word, level))

    @rule(word=_words, level=_levels)
    @blames("documents.autosave-debounced", "documents.autosave-deduplicated", uses=AUTOSAVE)
    def type_and_pause(self, word: str, level: int) -> None:
        self.writer.autosave(_page(word, level))

    @rule(seen=_words, word=_words)
    @blames("documents.stale-evidence", "documents.apply-selection", uses=["documents.apply"])
    def apply(self, seen: str, word: str) -> None:
        if seen == text_of(self.writer.content, 1, 6):
            self.writer.apply(1, 6, word, self.reworded(word))
        else:
            stale = {"selectionRef": evidence(self.reworded(seen), 1, 6), "replacement": word}
            self.target.refuses(
                "CONFLICT", "documents.apply", id=self.writer.document["id"], runId="r1", **stale
            )

    @rule(word=_words)
    @blames("documents.apply-patch", "documents.patch-accepted", uses=["documents.apply_patch"])
    def patch(self, word: str) -> None:
        if self.reworded(word) != self.writer.content:
            self.writer.patch(self.reworded(word))

    @rule(pick=st.integers(0, 20))
    @blames("documents.restore", uses=["documents.restore"])
    def restore(self, pick: int) -> None:
        if known := list(self.writer.contents):
            self.writer.restore(known[pick % len(known)])

    @invariant()
    def every_reading_agrees(self) -> None:
        self.writer.expect_stored()
