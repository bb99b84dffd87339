"""Parses a file that the grammar fails on, by respelling the valid code that it lacks.

The tree reads its names and strings from the original text.
"""

import re
from typing import NamedTuple

from tree_sitter import Node as Native
from tree_sitter import Parser, Tree

from driftgate.lint.languages.typescript.gaps import CERTAIN, POSSIBLE, as_name, blank

# Comments, strings and regular expressions, as far as they can be told without parsing.
_NOT_CODE = re.compile(
    rb"""(?P<comment>//[^\n]*|/\*(?s:.*?)(?:\*/|\Z))|"(?:\\.|[^"\\\n])*+"|(?<!\w)'(?:\\.|[^'\\\n])*+'"""
    rb"|`(?:\\(?s:.)|[^`\\])*+`|(?:(?<=[(=,:])|(?<=[=,:] ))/(?:\\.|\[[^]\n]{0,200}\]|[^/\\\n]){1,500}+/"
)
# The grammar has no escapes in the type of a template, and takes a NUL for the end of the file.
_ESCAPE = re.compile(rb"\\.|\0")
# Bounds that keep the time linear, and short for a file that is simply wrong.
_REACH = 200
_GUESSES_PER_ERROR = 12
_MOST_BYTES_TRIED = 2_000_000
_LEAST_BYTES_PER_TRIAL = 4000


class _Guess(NamedTuple):
    start: int
    end: int
    text: bytes


def parse_repaired(parser: Parser, data: bytes, has_jsx: bool) -> Native:
    text = bytearray(_NOT_CODE.sub(lambda match: _ESCAPE.sub(lambda each: as_name(each[0]), match[0]), data))
    code = _NOT_CODE.sub(_masked, data)
    for pattern, respell in CERTAIN:
        for gap in pattern.finditer(code):
            text[gap.start(1) : gap.end(1)] = respell(gap[1])
    tree = parser.parse(text)
    if tree.root_node.has_error and has_jsx and b"&" in text:
        _respell_ampersands(parser, text)
        tree = parser.parse(text)
    if _respell_by_trial(parser, tree, text, code):
        tree = parser.parse(text)
    # The tree holds on to this buffer.
    text[:] = data
    return tree.root_node


def errors_in(root: Native) -> list[Native]:
    """What could not be read or was missing, in order. An error comes after those within it, its causes."""
    errors, pending = [], [root] if root.has_error else []
    while pending:
        node = pending.pop()
        pending += (broken := [child for child in node.children if child.has_error])
        if node.is_error or not broken:
            errors.append(node)
    return errors[::-1]


def _masked(match: re.Match[bytes]) -> bytes:
    text = match[0]
    return blank(text) if match["comment"] else text[:1] + as_name(text[2:]) + text[-1:]


def _respell_ampersands(parser: Parser, text: bytearray) -> None:
    """In JSX, the grammar wants an entity after `&`. A `|` is valid wherever an `&` is, and shows where."""
    root = parser.parse(text.replace(b"&", b"|")).root_node
    for offset in [match.start() for match in re.finditer(b"&", text)]:
        node = root.descendant_for_byte_range(offset, offset + 1)
        if node and node.type in ("jsx_text", "string_fragment"):
            text[offset] = ord("|")


def _respell_by_trial(parser: Parser, tree: Tree, text: bytearray, code: bytes) -> bool:
    """Keeps each guess that lets the parser read further, until an error withstands them all."""
    errors, tried, is_changed = errors_in(tree.root_node), 0, False
    while errors and tried < _MOST_BYTES_TRIED:
        for start, end, new in _guesses(code, errors[0]):
            tried += max(_unread(errors), _LEAST_BYTES_PER_TRIAL)
            old, text[start:end] = text[start:end], new
            # Only the bytes of an edit decide what is parsed again. The rows of these trees are not used.
            edited = tree.copy()
            edited.edit(start, end, end, (0, start), (0, end), (0, end))
            edited = parser.parse(text, edited)
            if not (left := errors_in(edited.root_node)) or _progress(left) > _progress(errors):
                tree, errors, is_changed = edited, left, True
                break
            text[start:end] = old
        else:
            break
    return is_changed


def _progress(errors: list[Native]) -> tuple[int, int]:
    return errors[0].start_byte, -_unread(errors)


def _unread(errors: list[Native]) -> int:
    return sum(1 + each.end_byte - each.start_byte for each in errors)


def _guesses(code: bytes, error: Native) -> list[_Guess]:
    """The nearest to either end of an error come first."""
    edges = error.start_byte, error.end_byte
    found = dict.fromkeys(
        _Guess(*match.span(1), respell(match[1]))
        for pattern, respell in POSSIBLE
        for edge in edges
        for match in pattern.finditer(code, max(edge - _REACH, 0), edge + _REACH)
    )
    nearest = sorted(found, key=lambda each: min(max(each.start - at, at - each.end, 0) for at in edges))
    return nearest[:_GUESSES_PER_ERROR]
