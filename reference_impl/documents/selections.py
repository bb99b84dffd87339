"""Reads and replaces a range of ProseMirror positions."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from prosemirror import Transform, model
from prosemirror.transform.replace import Fitter
from prosemirror.transform.structure import NodeTypeWithAttrs

from reference_impl.documents.nodes import Node
from reference_impl.documents.schema import SCHEMA, dump, load, source
from reference_impl.documents.text import own_text, text_hash, with_line_feeds
from reference_impl.errors import Refusal


class _ReopeningFitter(Fitter):
    """The Python port trips when a range ends in a nested list: it forgets the paragraph it gave the item."""

    def open_frontier_node(self, type_: Any, attrs: Any = None, content: Any = None) -> None:
        super().open_frontier_node(type_, attrs, content)
        self.frontier[-1].match = type_.content_match.match_fragment(content or model.Fragment.empty)


def selection_text(document: Node, start: int, end: int) -> str:
    if (text := _text_between(load(document), start, end)) is None:
        raise Refusal(
            "INVALID_ARGUMENT", f"the range {start} to {end} leaves the document or cuts a character"
        )
    return text


def replace_selection(document: Node, start: int, end: int, selected_hash: str, replacement: str) -> Node:
    """The document with other text in a range, if the range still holds the text that was hashed."""
    loaded = load(document)
    text = _text_between(loaded, start, end)
    if text is None or text_hash(text) != selected_hash:
        raise Refusal("CONFLICT", "the selected text has changed: select it and run the skill again")
    # Select All begins and ends outside the text blocks.
    touched = _text_block_ranges(loaded, start, end)
    if not touched:
        raise Refusal("INVALID_ARGUMENT", f"the range {start} to {end} touches no text block")
    start, end = max(start, touched[0][0]), min(end, touched[-1][1])
    if _enclosures(loaded.resolve(start)) != _enclosures(loaded.resolve(end)):
        raise Refusal("INVALID_ARGUMENT", "the range crosses the border of a cell or of details: select less")
    with editing(loaded) as edit:
        replace_range(edit, start, end, with_line_feeds(replacement))
    return dump(edit.doc)


@contextmanager
def editing(document: model.Node) -> Iterator[Transform]:
    try:
        yield Transform(document)
    except (ValueError, AssertionError) as error:
        raise Refusal("INVALID_ARGUMENT", "the document breaks the rules of nesting at this place") from error


def replace_range(edit: Transform, start: int, end: int, text: str) -> None:
    """As if the text were typed over the range: it takes the marks there, and a line feed acts as Enter."""
    place = edit.doc.resolve(start)
    applied = place.marks() if start == end else place.marks_across(edit.doc.resolve(end))
    first, *others = [text] if place.parent.type.name in ("code", "summary") else text.split("\n")
    typed = model.Slice(model.Fragment.from_(text_nodes(first, applied)), 0, 0)
    try:
        edit.replace(start, end, typed)
    except AssertionError:
        edit.step(_ReopeningFitter(place, edit.doc.resolve(end), typed).fit())  # type: ignore[arg-type]
    position = start + units(first)
    for line in others:
        is_last = position == edit.doc.resolve(position).end()
        edit.split(position, 1, [NodeTypeWithAttrs(SCHEMA.nodes["paragraph"])] if is_last else None)
        edit.insert(position + 2, text_nodes(line))
        position += 2 + units(line)


def _text_block_ranges(document: model.Node, start: int, end: int) -> list[tuple[int, int]]:
    """Where the content of each text block that a range touches begins and ends."""
    found = []

    def visit(node: model.Node, position: int, *_: object) -> bool:
        if node.is_textblock:
            found.append((position + 1, position + 1 + node.content.size))
        return not node.is_textblock

    document.nodes_between(start, end, visit)
    return found


def text_nodes(text: str, applied: list[model.Mark] | None = None) -> list[model.Node]:
    """ProseMirror has no empty text node."""
    return [SCHEMA.text(text, applied)] if text else []


def units(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2


def _text_between(document: model.Node, start: int, end: int) -> str | None:
    """None for a range that an earlier state of the document may have had, but this one has not."""
    if not 0 <= start <= end:
        raise Refusal("INVALID_ARGUMENT", f"a range needs 0 <= from <= to, and this is {start} to {end}")
    if end > document.content.size:
        return None
    try:
        document.cut(0, start)  # Fails inside an emoji, even if the range is empty.
        return with_line_feeds(document.text_between(start, end, "\n", lambda leaf: own_text(source(leaf))))
    except UnicodeDecodeError:
        return None


def _enclosures(place: model.ResolvedPos) -> list[int]:
    """Where each node around a place begins whose border editing never crosses."""
    depths = range(place.depth + 1)
    return [place.start(depth) for depth in depths if place.node(depth).type.spec.get("isolating")]
