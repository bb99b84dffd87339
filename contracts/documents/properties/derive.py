"""Derived text and Markdown. These need `documents.derive` alone."""

from driftgate.verify import Target, expect, has, holds, none_of

from ..model import OFFICIAL_NODES, PROSEMIRROR_NAMES, Node, node, paragraphs, schema, text, text_of
from ..strategies import official_documents, pasted_documents, with_prosemirror_names

USES = ["documents.derive"]


def _expect_text(target: Target, document: Node) -> None:
    derived = target.call("documents.derive", contentJson=document)
    expect(derived, schema("derived"))
    expect(derived, has(text=text_of(document)))


@holds("documents.derived-text", uses=USES, examples=40, document=pasted_documents)
def text_follows_the_rule(target: Target, document: Node) -> None:
    _expect_text(target, document)


@holds(
    "documents.derived-text", uses=USES, only_with=[OFFICIAL_NODES], examples=15, document=official_documents
)
def official_nodes_follow_the_rule(target: Target, document: Node) -> None:
    _expect_text(target, document)


@holds(
    "documents.derived-text", uses=USES, only_with=[PROSEMIRROR_NAMES], examples=15, document=pasted_documents
)
def prosemirrors_names_follow_the_rule(target: Target, document: Node) -> None:
    _expect_text(target, with_prosemirror_names(document))


@holds("documents.derived-text", uses=USES)
def long_and_deep_documents_lose_nothing(target: Target) -> None:
    lines = [f"第{number}段 " + "word " * 20 for number in range(1200)]
    expect(target.call("documents.derive", contentJson=paragraphs(*lines)), has(text="\n".join(lines)))
    blocks = paragraphs("deep")["content"]
    for _ in range(30):
        blocks = [{"type": "blockquote", "content": blocks}]
    expect(target.call("documents.derive", contentJson={"type": "doc", "content": blocks}), has(text="deep"))


@holds(
    "documents.markdown-deterministic", uses=USES, examples=15, first=pasted_documents, other=pasted_documents
)
def markdown_depends_on_the_document_alone(target: Target, first: Node, other: Node) -> None:
    markdown = target.call("documents.derive", contentJson=first)["markdown"]
    target.call("documents.derive", contentJson=other)
    expect(target.call("documents.derive", contentJson=first), has(markdown=markdown))
    target.reset(now="2031-07-01T12:34:56Z", tz="America/New_York")
    target.call("documents.derive", contentJson=other)
    expect(target.call("documents.derive", contentJson=first), has(markdown=markdown))


@holds("documents.markdown-shows-formatting", uses=USES)
def each_format_has_its_own_markdown(target: Target) -> None:
    word, line = text("word"), node("paragraph", text("word"))
    formats = [
        line,
        *(node("paragraph", text("word", mark)) for mark in ("bold", "italic", "code")),
        *(node("heading", word, level=level) for level in (1, 2)),
        *(node(name, node("listItem", line)) for name in ("bulletList", "orderedList")),
        node("blockquote", line),
        node("blockquote", line, node("horizontalRule")),
        node("codeBlock", word),
    ]
    seen: list[str] = []
    for document in (node("doc", block) for block in formats):
        derived = target.call("documents.derive", contentJson=document)
        expect(derived, has(markdown=none_of(*seen)))
        seen.append(derived["markdown"])
        if target.offers(PROSEMIRROR_NAMES):
            renamed = with_prosemirror_names(document)
            expect(target.call("documents.derive", contentJson=renamed), has(markdown=seen[-1]))
