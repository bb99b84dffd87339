"""Reads ProseMirror JSON without its schema, which a store does not have."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from reference_impl.errors import Refusal

Node = dict[str, Any]

TEXT_BLOCKS = {"paragraph", "heading", "codeBlock", "detailsSummary"}
LISTS = {"bulletList", "orderedList", "taskList"}
ITEMS = {"listItem", "taskItem"}
CELLS = {"tableCell", "tableHeader"}
_BLOCKS = {"doc", "blockquote", "horizontalRule", "table", "tableRow"} | TEXT_BLOCKS | LISTS | ITEMS | CELLS
# Not an image or a video, which an editor can be set up to treat as a block or as inline.
_INLINE = {"text", "hardBreak", "mention", "emoji", "inlineMath"}
_TIPTAP_NAMES = {
    "bullet_list": "bulletList",
    "code_block": "codeBlock",
    "em": "italic",
    "hard_break": "hardBreak",
    "horizontal_rule": "horizontalRule",
    "list_item": "listItem",
    "ordered_list": "orderedList",
    "strikethrough": "strike",
    "strong": "bold",
    "table_cell": "tableCell",
    "table_header": "tableHeader",
    "table_row": "tableRow",
    "task_item": "taskItem",
    "task_list": "taskList",
}
_FIELDS = {"content": (list, "a list"), "marks": (list, "a list"), "text": (str, "a string")}


def check_nodes(root: Any) -> None:
    """Refuse what no editor writes, rather than read it as a document with less text."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        if not isinstance(node, dict) or not isinstance(node.get("type"), str):
            raise Refusal(
                "INVALID_ARGUMENT", "contentJson: every node and mark must be an object with a type"
            )
        for field, (form, wanted) in _FIELDS.items():
            if not isinstance(node.get(field), form | None):
                raise Refusal("INVALID_ARGUMENT", f"contentJson: the {field} of a node must be {wanted}")
        waiting += children(node) + marks(node)


def kind(node: Node) -> str:
    """The type of a node or a mark, under TipTap's name for it."""
    name: str = node["type"]
    return _TIPTAP_NAMES.get(name, name)


def children(node: Node) -> list[Node]:
    return node.get("content") or []


def marks(node: Node) -> list[Node]:
    return node.get("marks") or []


def attribute(node: Node, name: str) -> Any:
    attributes = node.get("attrs")
    return attributes.get(name) if isinstance(attributes, dict) else None


def holds_inline(node: Node) -> bool:
    return any(kind(child) in _INLINE for child in children(node))


def blocks(wrapper: Node) -> list[Node]:
    """A wrapper's children. Text that lies directly in it, as in an unknown text block, gets a paragraph."""
    if not holds_inline(wrapper):
        return children(wrapper)
    found: list[Node] = []
    for is_block, group in groupby(children(wrapper), lambda child: kind(child) in _BLOCKS):
        run = list(group)
        found += run if is_block else [{"type": "paragraph", "content": run}]
    return found


def text_blocks(root: Node) -> Iterator[Node]:
    waiting = blocks({"content": [root]})
    while waiting:
        node = waiting.pop()
        if kind(node) in TEXT_BLOCKS:
            yield node
        else:
            waiting += reversed(blocks(node))


def inlines(block: Node) -> Iterator[Node]:
    """All that is in a text block, in order. A text block inside it, as in a footnote, begins a line."""
    waiting = children(block)[::-1]
    while waiting:
        node = waiting.pop()
        yield {"type": "hardBreak"} if kind(node) in TEXT_BLOCKS else node
        waiting += reversed(children(node))
