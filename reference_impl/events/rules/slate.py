"""Slate documents, which titles and eventlogs store as JSON text."""

import json
from collections.abc import Callable, Iterator
from typing import Any

Node = dict[str, Any]

# No editor nests this deep, and the walks below recurse.
_MAX_DEPTH = 100
_COMPACT = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


def parse(text: str) -> list[Node] | None:
    """The document's blocks, or None when the text is something else. Bare leaves make a paragraph."""
    try:
        nodes: Any = json.loads(text) if text.lstrip().startswith("[") else None
    except (ValueError, RecursionError):
        return None
    if not _are_nodes(nodes, _MAX_DEPTH):
        return None
    return [paragraph(nodes)] if any(map(is_leaf, nodes)) else list(nodes)


def _are_nodes(nodes: object, depth: int) -> bool:
    return (
        isinstance(nodes, list)
        and depth > 0
        and all(
            isinstance(node, dict) and (is_leaf(node) or _are_nodes(node.get("children"), depth - 1))
            for node in nodes
        )
    )


def is_leaf(node: Node) -> bool:
    return isinstance(node.get("text"), str) and "children" not in node


def dump(blocks: list[Node]) -> str:
    return _COMPACT.encode(blocks)


def paragraph(children: list[Node]) -> Node:
    return {"type": "paragraph", "children": children}


def from_text(text: str) -> list[Node]:
    return [paragraph([{"text": line}]) for line in text.replace("\r\n", "\n").split("\n")]


def to_text(nodes: list[Node]) -> str:
    """Slate keeps a text leaf beside every inline element, so siblings with no leaf among them are blocks."""
    separator = "" if any(map(is_leaf, nodes)) else "\n"
    return separator.join(node["text"] if is_leaf(node) else to_text(node["children"]) for node in nodes)


def elements(nodes: list[Node]) -> Iterator[Node]:
    for node in nodes:
        if not is_leaf(node):
            yield node
            yield from elements(node["children"])


def without(nodes: list[Node], unwanted: Callable[[Node], bool]) -> list[Node]:
    return [
        node if is_leaf(node) else node | {"children": without(node["children"], unwanted) or [{"text": ""}]}
        for node in nodes
        if is_leaf(node) or not unwanted(node)
    ]


def with_inline(nodes: list[Node], inline: Node) -> list[Node]:
    """The document with an inline element at the end of its last line."""
    *earlier, last = nodes or from_text("")
    if any(map(is_leaf, nodes)):
        return [*nodes, inline, {"text": ""}]
    return [*earlier, last | {"children": with_inline(last["children"] or [{"text": ""}], inline)}]
