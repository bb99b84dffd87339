"""Restates syntax that is newer than the running interpreter in older syntax, keeping every position."""

import ast
import re
from itertools import accumulate

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider

# libcst's parser recurses on the native stack, and would take the process down with it.
_DEEPEST = 100


def in_older_syntax(text: str) -> str | None:
    """None when libcst finds the text invalid too."""
    depths = accumulate(1 if bracket in "([{" else -1 for bracket in re.findall(r"[][(){}]", text))
    if max(depths, default=0) > _DEEPEST:
        return None
    try:
        module = cst.parse_module(text)
    except (cst.ParserSyntaxError, cst.CSTValidationError):
        return None
    restater = _Restater(text)
    MetadataWrapper(module, unsafe_skip_copy=True).visit(restater)
    return "".join(restater.characters)


class _Restater(cst.CSTVisitor):
    METADATA_DEPENDENCIES = (PositionProvider,)

    def __init__(self, text: str) -> None:
        self.characters = list(text)
        self.lines = [0, *(match.end() for match in re.finditer("\n", text))]

    def on_leave(self, original_node: cst.CSTNode) -> None:
        match node := original_node:
            case cst.TypeParameters():
                start, end = self._span(node.lbracket)[0], self._span(node.rbracket)[1]
                self._blank(start, end, before_newline="\\")
            case cst.TypeAlias():
                start, _ = self._span(node)
                self.characters[start : start + 4] = "0;  "
            case cst.ExceptHandler(type=cst.Tuple(lpar=[]) as types):
                self._blank(self._span(types.elements[0].value)[1], self._span(types)[1])
            case cst.FormattedString() | cst.TemplatedString():
                self._restate_string(node)

    def _restate_string(self, node: cst.FormattedString | cst.TemplatedString) -> None:
        start, end = self._span(node)
        self.characters[start : start + len(node.start)] = node.start.lower().replace("t", "f")
        fields = [self._span(part.expression) for part in node.parts if hasattr(part, "expression")]
        if self._is_valid(start, end):
            return
        quote = node.end[0]
        other = "'" if quote == '"' else '"'
        original = self.characters[start:end]
        for first, last in fields:
            self.characters[first:last] = [other if c == quote else c for c in self.characters[first:last]]
        if self._is_valid(start, end):
            return
        # What is left becomes a tuple of the string's expressions.
        self.characters[start:end] = original
        edges = [start, *(edge for field in fields for edge in field), end]
        for first, last in zip(edges[::2], edges[1::2], strict=True):
            self._blank(first, last)
            self.characters[first] = ("(" if first == start else ",") + self.characters[first][1:]
        self.characters[end - 1] = ")"

    def _is_valid(self, start: int, end: int) -> bool:
        try:
            ast.parse("".join(self.characters[start:end]))
        except SyntaxError:
            return False
        return True

    def _span(self, node: cst.CSTNode) -> tuple[int, int]:
        span = self.get_metadata(PositionProvider, node)
        return self.lines[span.start.line - 1] + span.start.column, self.lines[
            span.end.line - 1
        ] + span.end.column

    def _blank(self, start: int, end: int, before_newline: str = "") -> None:
        for index in range(start, end):
            character = self.characters[index]
            is_newline = character.endswith("\n")
            self.characters[index] = before_newline + "\n" if is_newline else " " * len(character.encode())
