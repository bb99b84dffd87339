"""Slate documents, which titles and eventlogs store as JSON text."""

import json
from typing import Any

Node = dict[str, Any]


def parse(text: str) -> list[Node] | None:
    """The document's blocks, or None when the text is something else."""
    try:
        blocks = json.loads(text)
    except (ValueError, RecursionError):
        return None
    is_document = isinstance(blocks, list) and blocks and all(map(_is_element, blocks))
    return blocks if is_document else None


def _is_element(node: object) -> bool:
    return (
        isinstance(node, dict)
        and isinstance(node.get("children"), list)
        and all(_is_leaf(child) or _is_element(child) for child in node["children"])
    )


def _is_leaf(node: object) -> bool:
    return isinstance(node, dict) and isinstance(node.get("text"), str) and "children" not in node


def dump(blocks: list[Node]) -> str:
    return json.dumps(blocks, ensure_ascii=False, separators=(",", ":"))


def from_text(text: str) -> list[Node]:
    return [
        {"type": "paragraph", "children": [{"text": line}]} for line in text.replace("\r\n", "\n").split("\n")
    ]


def to_text(nodes: list[Node]) -> str:
    """Slate keeps a text leaf beside every inline element, so siblings with no leaf among them are blocks."""
    separator = "" if any(map(_is_leaf, nodes)) else "\n"
    return separator.join(node["text"] if _is_leaf(node) else to_text(node["children"]) for node in nodes)


def without(nodes: list[Node], types: frozenset[str]) -> list[Node]:
    return [
        node if _is_leaf(node) else node | {"children": without(node["children"], types) or [{"text": ""}]}
        for node in nodes
        if str(node.get("type")) not in types
    ]
