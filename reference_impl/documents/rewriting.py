"""Carries a patch of a document's text over to its JSON, so that structure, marks and leaves survive."""

import re
from bisect import bisect
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from prosemirror import Transform, model
from rapidfuzz import process
from rapidfuzz.distance import Indel, Levenshtein
from rapidfuzz.fuzz import ratio

from reference_impl.documents.nodes import Node
from reference_impl.documents.patches import patched
from reference_impl.documents.schema import SCHEMA, dump, load, source
from reference_impl.documents.selections import editing, replace_range, text_nodes, units
from reference_impl.documents.text import own_text, plain_text
from reference_impl.errors import Refusal

_WORD = re.compile(r"[A-Za-z0-9]+|.", re.DOTALL)
_ALIKE = 70  # Percent.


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

    def position(self, offset: int) -> int:
        return self.characters[offset][0] if offset < len(self.characters) else self.end


def rewrite(document: Node, patch: str) -> Node:
    """The document whose text is the patched text. Only the lines that the hunks name are edited."""
    text, cuts = patched(plain_text(document), patch)
    loaded = load(document)
    old, new = _lines(loaded), text.split("\n")
    for partners in _pairings(loaded, old, new, cuts):
        if plain_text(result := _edited(loaded, old, new, partners)) == text:
            return result
    raise Refusal(
        "INVALID_ARGUMENT",
        "the patch removes a line that a cell, a list item or details need: leave it empty instead",
    )


def _pairings(
    document: model.Node, old: list[_Line], new: list[str], cuts: list[tuple[int, int]]
) -> Iterator[dict[int, int]]:
    """Ways to say which new line each old line becomes, the best first. A line with none is deleted."""
    changes = list(pairwise([(0, 0), *cuts, (len(old), len(new))]))
    for pair in (_keeping_leaves, _most_alike):
        yield {
            old_start + one: new_start + other
            for (old_start, new_start), (old_end, new_end) in changes
            for one, other in pair(old[old_start:old_end], new[new_start:new_end])
        }
    if _only_exchanges_cells(document, old, new):
        yield dict(enumerate(range(len(old))))


def _keeping_leaves(old: list[_Line], new: list[str]) -> Iterator[tuple[int, int]]:
    """Anchors may have other lines deleted, which must not cost a leaf that could have stayed."""
    pairs = dict(_around_anchors(old, new))
    lost = {index for index, line in enumerate(old) if line.has_leaves and index not in pairs}
    if lost and lost & (in_order := dict(_most_alike(old, new))).keys():
        pairs = in_order
    yield from pairs.items()


def _around_anchors(old: list[_Line], new: list[str]) -> Iterator[tuple[int, int]]:
    """An anchor is a line that stays as it is, or one with leaves that is still much the same."""
    texts, origins = [line.text for line in old], list(new)
    for text in (line.text for line in old if line.has_leaves):
        closest = process.extractOne(text, new, scorer=ratio, score_cutoff=_ALIKE)
        if closest and closest[0] not in texts:
            origins[closest[2]] = text
    blocks = Indel.opcodes(texts, origins).as_matching_blocks()
    runs = [(run.a, run.b, run.size) for run in blocks if run.size]
    old_done = new_done = 0
    for old_at, new_at, size in [*runs, (len(old), len(new), 0)]:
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
        joined = sorted(_joined_leaves(document, old, new, partners), key=lambda each: each[:2])
        # With other lines than were asked for, this result is discarded.
        if joined and len(lines := _lines(edit.doc)) == len(new):
            for number, offset, leaf in reversed(joined):
                edit.insert(lines[number].position(offset), leaf)
    return dump(edit.doc)


def _joined_leaves(
    document: model.Node, old: list[_Line], new: list[str], partners: dict[int, int]
) -> Iterator[tuple[int, int, model.Node]]:
    """The leaves of each line whose text a neighbour gained, with their new line and offset."""
    kept = sorted(partners)
    for index, line in enumerate(old):
        if index in partners or not line.has_leaves or not (words := line.text.strip()):
            continue
        following = bisect(kept, index)
        for neighbour in kept[max(following - 1, 0) : following + 1]:
            text = new[partners[neighbour]]
            if words in text and words not in old[neighbour].text and old[neighbour].text.strip() in text:
                start = text.find(words) - line.text.find(words)
                for offset, leaf in _leaves(document, line):
                    yield partners[neighbour], max(start + offset, 0), leaf
                break


def _leaves(document: model.Node, line: _Line) -> Iterator[tuple[int, model.Node]]:
    """Each with the number of characters before it."""
    offset = 0
    for node in document.slice(line.start, line.end).content.content:
        if node.is_leaf and not node.is_text:
            yield offset, node
        offset += len(node.text_content)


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
        at = line.position(offsets[step.src_start])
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
