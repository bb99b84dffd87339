"""Gives a document another text by the smallest edits, so that its structure and marks survive."""

import re
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from prosemirror import Transform, model
from rapidfuzz.distance import Indel, Levenshtein

from reference_impl.documents.nodes import Node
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


def rewrite(document: Node, text: str) -> Node:
    loaded = load(document)
    old, new = _lines(loaded), text.split("\n")
    pairings = [_partners([line.text for line in old], new)]
    if len(old) == len(new):
        # Cells cannot move as lines do, but they can exchange their texts.
        pairings.append({index: index for index in range(len(old))})
    for partners in pairings:
        if plain_text(result := _edited(loaded, old, new, partners)) == text:
            return result
    raise Refusal("INVALID_ARGUMENT", "the document cannot hold this text: a cell or an item needs its line")


def _edited(document: model.Node, old: list[_Line], new: list[str], partners: dict[int, int]) -> Node:
    placed = len(new)
    with editing(document) as edit:
        # From the end backwards, so that the positions before an edit stay true.
        for index, line in reversed(list(enumerate(old))):
            if (partner := partners.get(index)) is None:
                _delete(edit, line)
                continue
            if added := new[partner + 1 : placed]:
                replace_range(edit, line.end, line.end, "\n".join(["", *added]))
            _reword(edit, line, new[partner])
            placed = partner
        edit.insert(0, [SCHEMA.node("paragraph", None, text_nodes(first)) for first in new[:placed]])
    return dump(edit.doc)


def _partners(old: list[str], new: list[str]) -> dict[int, int]:
    """Which new line each old line becomes. An edited heading stays the heading, whatever comes beside it."""
    partners: dict[int, int] = {}
    old_done = new_done = 0
    for same in Indel.opcodes(old, new).as_matching_blocks():
        gone, come = old[old_done : same.a], new[new_done : same.b]
        if len(gone) <= len(come):
            partners |= {old_done + one: new_done + other for one, other in _most_alike(gone, come)}
        else:
            partners |= {old_done + one: new_done + other for other, one in _most_alike(come, gone)}
        partners |= {same.a + offset: same.b + offset for offset in range(same.size)}
        old_done, new_done = same.a + same.size, same.b + same.size
    return partners


def _most_alike(fewer: list[str], more: list[str]) -> Iterator[tuple[int, int]]:
    """Pairs each of the fewer lines with one of the others, in order."""
    chosen = -1
    for index, line in enumerate(fewer):
        free = range(chosen + 1, len(more) - len(fewer) + index + 1)
        _, chosen = min((Indel.normalized_distance(line, more[other]), other) for other in free)
        yield index, chosen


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


def _delete(edit: Transform, line: _Line) -> None:
    place = edit.doc.resolve(line.start)
    if line.end < place.end():
        is_cr_lf = edit.doc.text_between(line.end, line.end + 1) == "\r"
        edit.delete(line.start, line.end + 1 + is_cr_lf)
    elif line.start > place.start():
        edit.delete(line.start - 1, line.end)
    else:
        edit.delete_range(place.before(), place.after())


def _reword(edit: Transform, line: _Line, text: str) -> None:
    old, new = _WORD.findall(line.text), _WORD.findall(text)
    offsets = [0, *accumulate(map(len, old))]
    for step in reversed(list(Levenshtein.opcodes(old, new))):
        if step.tag == "equal":
            continue
        start = end = line.characters[offsets[step.src_start]][0] if step.src_start < len(old) else line.end
        if step.tag != "insert":
            position, last = line.characters[offsets[step.src_end] - 1]
            end = position + units(last)
        replace_range(edit, start, end, "".join(new[step.dest_start : step.dest_end]))
