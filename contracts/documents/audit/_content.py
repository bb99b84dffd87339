"""The audit's own reading of content_json, which trusts nothing about it."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from typing import Any

import rfc8785

Node = dict[str, Any]

_TEXT_BLOCKS = {"paragraph", "heading", "codeBlock", "code_block", "detailsSummary"}
_BREAKS = {"hardBreak", "hard_break"}
_INLINE = {"text", "mention", "emoji", "inlineMath", *_BREAKS}
_BLOCKS = {
    *_TEXT_BLOCKS,
    *("doc", "blockquote", "horizontalRule", "horizontal_rule", "listItem", "list_item"),
    *("bulletList", "bullet_list", "orderedList", "ordered_list"),
    *("taskList", "task_list", "taskItem", "task_item"),
    *("table", "tableRow", "table_row", "tableCell", "table_cell", "tableHeader", "table_header"),
}
NOT_LEAVES = {"text", *_BREAKS, *_BLOCKS} - {"horizontalRule", "horizontal_rule", "blockMath"}
_HALF_PAIR = re.compile("[\ud800-\udfff]")


def parsed(stored: Any) -> Any:
    """None for text that is not JSON."""
    try:
        return json.loads(stored) if type(stored) in (str, bytes) else stored
    except (ValueError, RecursionError):
        return None


def text_of(document: Any) -> str | None:
    """None for what is no ProseMirror document."""
    try:
        if _is_node(document) and document["type"] == "doc":
            return as_utf8("\n".join(_lines(document)).replace("\r\n", "\n"))
    except RecursionError:
        pass
    return None


def as_utf8(text: str) -> str:
    """JavaScript stores and hashes half an emoji as U+FFFD."""
    return _HALF_PAIR.sub("\ufffd", text)


def unbroken(text: str) -> str:
    return text.replace("\r", "").replace("\n", "")


def sha256(stored: str | bytes) -> str:
    return hashlib.sha256(as_utf8(stored).encode() if isinstance(stored, str) else stored).hexdigest()


def likely_hashes(document: Node) -> Iterator[str]:
    yield sha256(json.dumps(document, ensure_ascii=False, separators=(",", ":")))
    with suppress(ValueError):
        yield sha256(rfc8785.dumps(document))


def _is_node(node: Any) -> bool:
    if type(node) is not dict or type(node.get("type")) is not str:
        return False
    lists = [node[field] for field in ("content", "marks") if node.get(field) is not None]
    return isinstance(node.get("text"), str | None) and all(
        type(items) is list and all(map(_is_node, items)) for items in lists
    )


def _lines(wrapper: Node) -> Iterator[str]:
    children = wrapper.get("content") or []
    # A node of an unknown type is a text block when text lies directly in it.
    has_text = any(child["type"] in _INLINE for child in children)
    for is_line, run in groupby(children, lambda child: has_text and child["type"] not in _BLOCKS):
        if is_line:
            yield "".join(map(_inline, run))
            continue
        for child in run:
            yield from [_inside(child)] if child["type"] in _TEXT_BLOCKS else _lines(child)


def _inside(node: Node) -> str:
    return "".join(map(_inline, node.get("content") or []))


def _inline(node: Node) -> str:
    if node["type"] in _BREAKS or node["type"] in _TEXT_BLOCKS:
        return "\n" + _inside(node)
    own = node.get("text") if node["type"] == "text" else None
    return (own or "") + _inside(node)
