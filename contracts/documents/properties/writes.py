"""Each operation that writes, with each kind of change, beside another document that must not notice."""

from collections.abc import Callable

from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds, one_of

from ..model import Node, node, paragraphs, text, text_of
from ..writer import AUTOSAVE, CLAUSES, LOOKS, USES, Writer

_MAY_USE = [*LOOKS, "documents.restart"]
_PASTED = "Cafe\u0301\r\n\tＡ\xa0\u200b \"'\\ &amp;"
_PLAIN = node("paragraph", text("some words"))


def _then_end(*blocks: Node) -> Node:
    return node("doc", *blocks, node("paragraph", text("The end")))


# Longer than 65,535 characters, where some columns end.
_CHAPTER = ["很长的一章。" * 40 + " unremarkable" * 470] * 11
# Most leave the text, the length or the Markdown as it was.
_CHANGES = [
    (_then_end(_PLAIN), paragraphs(" 第一章 😀 *new* ", "", _PASTED, "other <b>")),
    (_then_end(_PLAIN), _then_end(node("paragraph", text("some ", "bold"), text("words")))),
    (_then_end(node("heading", text("Title"), level=2)), _then_end(node("heading", text("Title"), level=3))),
    (_then_end(_PLAIN), _then_end(_PLAIN, node("horizontalRule"))),
    (paragraphs("a", "b"), node("doc", node("paragraph", text("a"), node("hardBreak"), text("b")))),
    (paragraphs("some words"), paragraphs("some words ")),
    (paragraphs("some words"), paragraphs("some Words")),
    (paragraphs("some words"), paragraphs("some words", "")),
    (paragraphs("some words"), paragraphs("")),
    (paragraphs(*_CHAPTER, "last"), paragraphs(*_CHAPTER, "lost")),
]
_changes = st.sampled_from(_CHANGES)


def _beside_another(target: Target, content: Node, write: Callable[[Writer], None]) -> None:
    """The other document already has the content that is written last."""
    writer, other = Writer(target, paragraphs("Start")), Writer(target, content)
    write(writer)
    writer.expect_stored()
    expect(other.ask("get"), has(contentHash=other.document["contentHash"]), about="another document")
    expect(other.ask("versions"), other.versions, about="another document's versions")
    if target.offers("documents.restart"):
        before = [writer.ask("get"), writer.versions]
        target.call("documents.restart")
        expect([writer.ask("get"), writer.ask("versions")], before, about="after a restart")


@holds(*CLAUSES, uses=USES, may_use=LOOKS, content=st.sampled_from([new for _, new in _CHANGES[:3]]))
def a_creation_is_recorded(target: Target, content: Node) -> None:
    writer = Writer(target, content)
    expect(writer.document, has(contentText=text_of(content)), clause="documents.derived-fresh")
    expect(writer.versions, [has(contentHash=writer.document["contentHash"])])
    expect(writer.versions, [has(actor=one_of("user", "auto"))], clause="documents.version-actor")
    with target.should("documents.history-explains"):
        expect(writer.versions, [has(actor="user")])
    writer.expect_stored()


@holds(*CLAUSES, uses=[*USES, "documents.save"], may_use=_MAY_USE, change=_changes)
def a_save_is_recorded(target: Target, change: tuple[Node, Node]) -> None:
    def write(writer: Writer) -> None:
        for content in change:
            writer.save(content)

    _beside_another(target, change[1], write)


@holds(
    *CLAUSES,
    "documents.autosave-debounced",
    "documents.autosave-deduplicated",
    uses=[*USES, *AUTOSAVE],
    may_use=_MAY_USE,
    only_with=AUTOSAVE,
    change=_changes,
)
def an_autosave_is_recorded(target: Target, change: tuple[Node, Node]) -> None:
    def write(writer: Writer) -> None:
        for content in (*change, change[1]):
            writer.autosave(content)

    _beside_another(target, change[1], write)


@holds(
    *CLAUSES,
    "documents.restore",
    uses=[*USES, "documents.save", "documents.restore"],
    may_use=_MAY_USE,
    only_with=["documents.restore"],
    change=st.sampled_from(_CHANGES[:5]),
)
def a_restore_is_recorded(target: Target, change: tuple[Node, Node]) -> None:
    def write(writer: Writer) -> None:
        writer.save(change[1])
        *_, version_id = writer.contents
        writer.save(change[0])
        writer.restore(version_id)

    _beside_another(target, change[1], write)


def _formatted(word: str) -> Node:
    """The word begins at position 1, and the rest is more than text can say."""
    [first], quote = (
        paragraphs(word)["content"],
        node("blockquote", node("paragraph", text(_PASTED, "italic"))),
    )
    return _then_end(first, _PLAIN, node("heading", text("Title"), level=2), node("horizontalRule"), quote)


@holds(
    *CLAUSES,
    "documents.apply-selection",
    uses=[*USES, "documents.save", "documents.apply"],
    may_use=_MAY_USE,
    only_with=["documents.apply"],
    word=st.sampled_from(["first", "", " 第二 😀 ", "$& $1 \\1 **b** <i>", "long " * 3000]),
)
def a_suggestion_is_recorded(target: Target, word: str) -> None:
    """each suggestion is an ai version, also the second of a run, and one that changes nothing"""

    def write(writer: Writer) -> None:
        writer.save(_formatted("draft"))
        writer.apply(1, 6, "early", _formatted("early"))
        writer.apply(1, 6, "first", _formatted("first"))
        writer.apply(1, 6, word, _formatted(word))

    _beside_another(target, _formatted(word), write)


@holds(
    *CLAUSES,
    "documents.apply-patch",
    "documents.patch-accepted",
    uses=[*USES, "documents.save", "documents.apply_patch"],
    may_use=_MAY_USE,
    only_with=["documents.apply_patch"],
    word=st.sampled_from([" 第二 😀 ", "$& $1 \\1 **b** <i>"]),
)
def a_patch_is_recorded(target: Target, word: str) -> None:
    def write(writer: Writer) -> None:
        writer.save(_formatted("draft"))
        writer.patch(_formatted("early"))
        writer.patch(_formatted("first"))
        writer.patch(_formatted(word))

    _beside_another(target, _formatted(word), write)


@holds("documents.write-has-version", uses=["documents.create", "documents.save", "documents.versions"])
def a_long_history_keeps_every_save(target: Target) -> None:
    writer = Writer(target, paragraphs("Start"))
    saved = {writer.ask("save", contentJson=paragraphs(str(number)))["contentHash"] for number in range(105)}
    lost = saved - {version["contentHash"] for version in writer.ask("versions")}
    expect(len(lost), 0, about="the number of saves without a version")
