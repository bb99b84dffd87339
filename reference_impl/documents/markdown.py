"""Deterministic Markdown: CommonMark, with GitHub's tables, task lists and strikethrough."""

import re
from collections.abc import Iterator
from typing import Any

from reference_impl.documents.markdown_inline import ENTITY_BREAK, backticks, inline_markdown
from reference_impl.documents.nodes import (
    ITEMS,
    LISTS,
    TEXT_BLOCKS,
    Node,
    attribute,
    blocks,
    check_nodes,
    kind,
    text_blocks,
)
from reference_impl.documents.text import block_text
from reference_impl.errors import Refusal

# Parsers stop at about a hundred levels and drop what lies deeper. A list takes two.
MAX_DEPTH = 48
_LARGEST_NUMBER = 999_999_999
_WIDEST_SPAN = 100
_WRITTEN = {"blockquote", "horizontalRule", "image", "table"} | TEXT_BLOCKS | LISTS
_INTERRUPTS_PARAGRAPH = re.compile(r"(-|1\.) ")


def to_markdown(document: Node) -> str:
    """A document's content_md. Unknown nodes and marks leave their text; empty paragraphs leave nothing."""
    check_nodes(document)
    return _sequence({"type": "doc", "content": [document]}, 0)


def text_as_markdown(text: str) -> str:
    """Plain text, escaped so that none of it is read as syntax."""
    paragraphs = [
        {"type": "paragraph", "content": [{"type": "text", "text": line}]} for line in text.split("\n")
    ]
    return to_markdown({"type": "doc", "content": paragraphs})


def _sequence(parent: Node, depth: int) -> str:
    if depth > MAX_DEPTH:
        raise Refusal("ENCODING_FAILED", f"Markdown cannot hold lists and quotes more than {MAX_DEPTH} deep")
    parts: list[str] = []
    previous, marker = "", ""
    for node in _written_blocks(parent):
        own_marker = _marker(node, marker)
        if text := _block(node, own_marker, depth + 1):
            is_tight = kind(node) in LISTS and previous == "paragraph" and kind(parent) in ITEMS
            parts += ["\n" if is_tight and _INTERRUPTS_PARAGRAPH.match(text) else "\n\n", text]
            previous, marker = kind(node), own_marker
    return "".join(parts[1:])


def _written_blocks(parent: Node) -> Iterator[Node]:
    """Looks through the wrappers that Markdown has no syntax for."""
    waiting = blocks(parent)[::-1]
    while waiting:
        node = waiting.pop()
        if kind(node) in _WRITTEN:
            yield node
        else:
            waiting += reversed(blocks(node))


def _marker(node: Node, taken: str) -> str:
    """Two lists in a row stay two only if their markers differ."""
    if kind(node) not in LISTS:
        return ""
    usual, other = ".)" if kind(node) == "orderedList" else "-+"
    return other if taken == usual else usual


def _block(node: Node, marker: str, depth: int) -> str:
    match kind(node):
        case "paragraph" | "detailsSummary":
            return inline_markdown(node)
        case "image":
            return inline_markdown({"content": [node]})
        case "heading":
            text = re.sub(r"(?<=[ \t])#+$", r"\\\g<0>", inline_markdown(node, ENTITY_BREAK))
            return _prefixed(text, "#" * _number(attribute(node, "level"), 1, 6) + " ")
        case "codeBlock":
            return _code_block(node)
        case "horizontalRule":
            return "---"
        case "blockquote":
            return _prefixed(_sequence(node, depth), "> ", "> ")
        case "table":
            return _table(node)
    return _list(node, marker, depth)


def _code_block(node: Node) -> str:
    code, language = re.sub("\r\n?", "\n", block_text(node)), attribute(node, "language")
    fence = backticks(code, 3)
    label = language if isinstance(language, str) and re.fullmatch(r"[\w+#./-]+", language) else ""
    return "\n".join(filter(None, [fence + label, code, fence]))


def _list(node: Node, marker: str, depth: int) -> str:
    start = attribute(node, "start")
    first = _number(attribute(node, "order") if start is None else start, 0, _LARGEST_NUMBER)
    items = []
    for number, item in enumerate(blocks(node), first):
        label = f"{min(number, _LARGEST_NUMBER)}{marker} " if kind(node) == "orderedList" else f"{marker} "
        items.append(_prefixed(_item(item, depth), label, " " * len(label)))
    return "\n".join(items)


def _item(item: Node, depth: int) -> str:
    text = _sequence(item if kind(item) in ITEMS else {"type": "listItem", "content": [item]}, depth)
    if kind(item) == "taskItem":
        box = "[x]" if attribute(item, "checked") is True else "[ ]"
        first = next(_written_blocks(item), item)
        begins_with_words = kind(first) == "paragraph" and inline_markdown(first)
        return box + (" " if begins_with_words else "\n\n") + text if text else box
    # On the marker's own line, a row of dashes would turn the item into a rule.
    return "\n" + text if re.match("-+$", text, re.MULTILINE) else text


def _table(node: Node) -> str:
    """Markdown has no merged cells, and always has a header: the first row serves as that."""
    rows = blocks(node)
    grid: list[dict[int, str]] = [{} for _ in rows]
    for index, row in enumerate(rows):
        column = 0
        for cell in blocks(row):
            while column in grid[index]:
                column += 1
            across, down = (
                _number(attribute(cell, name), 1, _WIDEST_SPAN) for name in ("colspan", "rowspan")
            )
            for covered in grid[index : index + down]:
                covered.update(dict.fromkeys(range(column, column + across), ""))
            lines = (inline_markdown(block, "<br>") for block in text_blocks(cell))
            grid[index][column] = "<br>".join(lines).replace("|", "\\|")
    columns = range(max((column + 1 for cells in grid for column in cells), default=0))
    grid.insert(1, dict.fromkeys(columns, "---"))
    written = ("| " + " | ".join(cells.get(column, "") for column in columns) + " |" for cells in grid)
    return "\n".join(written) if columns else ""


def _number(value: Any, lowest: int, highest: int) -> int:
    return min(max(value, lowest), highest) if type(value) is int else 1


def _prefixed(text: str, first: str, others: str = "") -> str:
    lines = text.split("\n")
    prefixes = [first] + [others] * (len(lines) - 1)
    return "\n".join(
        prefix + line if line else prefix.rstrip() for prefix, line in zip(prefixes, lines, strict=True)
    )
