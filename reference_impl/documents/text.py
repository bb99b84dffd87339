"""The plain text of a document, and its hash."""

import hashlib

from reference_impl.documents.nodes import Node, check_nodes, inlines, kind, text_blocks


def plain_text(document: Node) -> str:
    """A document's content_text."""
    check_nodes(document)
    return with_line_feeds("\n".join(map(block_text, text_blocks(document))))


def block_text(block: Node) -> str:
    return "".join(map(own_text, inlines(block)))


def own_text(node: Node) -> str:
    if kind(node) == "text":
        return node.get("text") or ""
    return "\n" if kind(node) == "hardBreak" else ""


def with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n")


def text_hash(text: str) -> str:
    """The content_hash of stored content_json text, and the selectionTextHash of a selection's text."""
    return hashlib.sha256(text.encode()).hexdigest()
