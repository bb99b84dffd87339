"""Carries a patch of a document's text over to its JSON, so that structure, marks and leaves survive."""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from prosemirror import Transform, model
from rapidfuzz.distance import Indel, Levenshtein

from reference_impl.documents.nodes import Node
from reference_impl.documents.patches import patched
from reference_impl.documents.schema import SCHEMA, dump, load, source
from reference_impl.documents.selections import editing, replace_range, text_nodes, units
from reference_impl.documents.text import own_text, plain_text
from reference_impl.errors import Refusal

_WORD = re.compile(r"[A-Za-z0-9]+|.", re.DOTALL)


class _Line(NamedTuple):
    start: int
    end: int
    characters: list[tuple[int, str]]
    """Each with its position. Images and mentions lie in the gaps."""

    @property
    def text(self) -> str:
        return "".join(character for _, character in self.characters)

    @property
    def has_leaves(self) -> bool:
        return self.end - self.start > units(self.text)


def rewrite(document: Node, patch: str) -> Node:
    """The document whose text is the patched text. Only the lines that the hunks name are edited."""
    text, cuts = patched(plain_text(document), patch)
    loaded = load(document)
    old, new = _lines(loaded), text.split("\n")
    partners: dict[int, int] = {}
    for (old_start, new_start), (old_end, new_end) in pairwise([(0, 0), *cuts, (len(old), len(new))]):
        pairs = _partners(old[old_start:old_end], new[new_start:new_end])
        partners |= {old_start + one: new_start + other for one, other in pairs}
    result = _edited(loaded, old, new, partners)
    if plain_text(result) != text and _only_exchanges_cells(loaded, old, new):
        result = _edited(loaded, old, new, dict(enumerate(range(len(old)))))
    if plain_text(result) != text:
        raise Refusal(
            "INVALID_ARGUMENT",
            "the patch removes a line that a cell, a list item or details need: leave it empty instead",
        )
    return result


def _partners(old: list[_Line], new: list[str]) -> Iterator[tuple[int, int]]:
    """Which new line each old line of one change becomes. An old line with none is deleted."""
    # Keeping equal lines together may delete other lines, which is harmless only if those are all text.
    texts = [] if any(line.has_leaves for line in old) else [line.text for line in old]
    equal = [(run.a, run.b, run.size) for run in Indel.opcodes(texts, new).as_matching_blocks() if run.size]
    old_done = new_done = 0
    for old_at, new_at, size in [*equal, (len(old), len(new), 0)]:
        for one, other in _most_alike(old[old_done:old_at], new[new_done:new_at]):
            yield old_done + one, new_done + other
        yield from ((old_at + offset, new_at + offset) for offset in range(size))
        old_done, new_done = old_at + size, new_at + size


def _most_alike(old: list[_Line], new: list[str]) -> Iterator[tuple[int, int]]:
    """Pairs each line of the shorter side, in order. Of lines that are as alike, one with leaves is kept."""
    texts = [line.text for line in old]
    one = other = 0
    while one < len(old) and other < len(new):
        surplus = (len(old) - one) - (len(new) - other)
        free = [
            (one + skip, other) if surplus > 0 else (one, other + skip) for skip in range(abs(surplus) + 1)
        ]
        *_, one, other = min(
            (Indel.normalized_distance(texts[a], new[b]), not old[a].has_leaves, a, b) for a, b in free
        )
        yield one, other
        one, other = one + 1, other + 1


def _only_exchanges_cells(document: model.Node, old: list[_Line], new: list[str]) -> bool:
    """Cells cannot move as lines do. They can exchange their texts if those have no marks or leaves."""

    def is_bare_cell(line: _Line) -> bool:
        place = document.resolve(line.start)
        is_bare = not line.has_leaves and not any(child.marks for child in place.parent.content.content)
        return is_bare and place.node(-1).type.name == "cell"

    return sorted(line.text for line in old) == sorted(new) and all(
        line.text == text or is_bare_cell(line) for line, text in zip(old, new, strict=True)
    )


def _edited(document: model.Node, old: list[_Line], new: list[str], partners: dict[int, int]) -> Node:
    placed = len(new)
    with editing(document) as edit:
        # From the end backwards, so that the positions before an edit stay true.
        for index, line in reversed(list(enumerate(old))):
            if (partner := partners.get(index)) is None:
                _delete(edit, line)
                continue
            if added := new[partner + 1 : placed]:
                _add_after(edit, line, added)
            _reword(edit, line, new[partner])
            placed = partner
        edit.insert(0, _paragraphs(new[:placed]))
    return dump(edit.doc)


def _lines(document: model.Node) -> list[_Line]:
    lines: list[_Line] = []

    def visit(node: model.Node, position: int, *_: object) -> None:
        if node.is_textblock:
            lines.append(_Line(position + 1, position + 1 + node.content.size, []))
        elif node.is_leaf and lines:
            for character in node.text_content if node.is_text else own_text(source(node)):
                line = lines[-1]
                if character == "\n":
                    width = int(line.characters[-1:] == [(position - 1, "\r")])
                    lines[-1] = _Line(line.start, position - width, line.characters[: -width or None])
                    lines.append(_Line(position + 1, line.end, []))
                else:
                    line.characters.append((position, character))
                position += units(character)

    document.descendants(visit)
    return lines


def _paragraphs(texts: list[str]) -> list[model.Node]:
    return [SCHEMA.node("paragraph", None, text_nodes(text)) for text in texts]


def _add_after(edit: Transform, line: _Line, texts: list[str]) -> None:
    place = edit.doc.resolve(line.end)
    if following := place.node_after:
        # The block goes on, so the new lines are divided as its own are.
        line_break = SCHEMA.text("\n") if following.is_text else following
        edit.insert(line.end, [node for text in texts for node in (line_break, *text_nodes(text))])
    elif place.parent.type.name == "summary":
        edit.insert(place.after() + 1, _paragraphs(texts))
    else:
        replace_range(edit, line.end, line.end, "\n".join(["", *texts]))


def _delete(edit: Transform, line: _Line) -> None:
    place = edit.doc.resolve(line.start)
    if line.end < place.end():
        is_cr_lf = edit.doc.text_between(line.end, line.end + 1) == "\r"
        edit.delete(line.start, line.end + 1 + is_cr_lf)
    elif line.start > place.start():
        is_cr_lf = edit.doc.text_between(place.start(), line.start).endswith("\r\n")
        edit.delete(line.start - 1 - is_cr_lf, line.end)
    else:
        edit.delete_range(place.before(), place.after())


def _reword(edit: Transform, line: _Line, text: str) -> None:
    old, new = _WORD.findall(line.text), _WORD.findall(text)
    offsets = [0, *accumulate(map(len, old))]
    for step in reversed(list(Levenshtein.opcodes(old, new))):
        if step.tag == "equal":
            continue
        at = line.characters[offsets[step.src_start]][0] if step.src_start < len(old) else line.end
        first, *others = _spans(line.characters[offsets[step.src_start] : offsets[step.src_end]]) or [
            (at, at)
        ]
        for start, end in reversed(others):
            edit.delete(start, end)
        replace_range(edit, *first, "".join(new[step.dest_start : step.dest_end]))


def _spans(characters: list[tuple[int, str]]) -> list[tuple[int, int]]:
    """The ranges that hold these characters, and none of the leaves between them."""
    spans: list[tuple[int, int]] = []
    for position, character in characters:
        start = spans.pop()[0] if spans and spans[-1][1] == position else position
        spans.append((start, position + units(character)))
    return spans
