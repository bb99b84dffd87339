"""Parses the syntax that Python 3.12 to 3.14 added, on an interpreter that is older.

The text is restated in older syntax, byte for byte, so that every position stays as it is.
"""

import ast
import re
from bisect import bisect_right
from typing import Any

from driftgate.lint.syntax import line_starts

_NAME = rb"[\w\x80-\xff]+"
_GAP = rb"(?:[ \t\f]|\\\r?\n)"
_GAP_IN_BRACKETS = rb"(?:\s|\\\r?\n|#[^\n]*)*+"
_OPERATOR = rb"(?:and|else|i[fns]|or)\b"
_OPENING = rb"""(?P<prefix>(?i:[rbuft]{0,2}))(?P<quote>'''|\"\"\"|'|")"""
_TOKEN = re.compile(
    rb"#[^\n]*|(?P<string>%b)|(?P<alias>type(?=%b+(?!%b)%b%b*[=[]))|(?P<handler>except\b)"
    rb"|(?P<generic>(?:def|class)%b+%b%b*(?=\[))|%b|\\\r?\n|[=!<>]=|[^ \t\f\r]"
    % (_OPENING, _GAP, _OPERATOR, _NAME, _GAP, _GAP, _NAME, _GAP, _NAME)
)
_NEXT_ON_LINE = re.compile(rb"%b*+%b" % (_GAP, _OPENING))
_NEXT_IN_BRACKETS = re.compile(_GAP_IN_BRACKETS + _OPENING)
_ALIAS_NAME = re.compile(rb"%b+%b%b*" % (_GAP, _NAME, _GAP))
_TYPE_PARAMETERS = re.compile(rb"\[%b\*{0,2}\s*%b%b[],:=]" % (_GAP_IN_BRACKETS, _NAME, _GAP_IN_BRACKETS))
_AFTER_EXPRESSION = re.compile(rb"(?:=%b)?(?:![sra]%b)?([:}])" % (_GAP_IN_BRACKETS, _GAP_IN_BRACKETS))
_YIELD = re.compile(rb"\s*yield\b(?:\s+from\b)?")
_BRACKETS = {b"(": b")", b"[": b"]", b"{": b"}"}
_BLANKS = bytes(byte if byte == ord("\n") else ord(" ") for byte in range(256))
# Stands for a backslash and a line break. No UTF-8 text holds this byte.
_JOINED = b"\xff"

# A string's texts, and in the place of each expression between them the pieces of its format.
_Pieces = list[Any]


class _Invalid(Exception):
    """No version of Python accepts what comes next."""


def parse_newer(data: bytes) -> ast.Module:
    restater = _Restater(data)
    try:
        restater.code(0)
    except _Invalid:
        # The rest stays as it is, for the interpreter to say what is wrong with it.
        restater.parse()
        return ast.parse(data.decode())
    module = restater.parse()
    if restater.strings:
        _Grafter(data, restater.strings).visit(module)
    return module


class _Restater:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.older = bytearray(data)
        # The end and the pieces of each string that was restated, by its start.
        self.strings: dict[int, tuple[int, _Pieces]] = {}

    def parse(self) -> ast.Module:
        return ast.parse(self.older.replace(_JOINED, b"\\\n").decode())

    def code(self, at: int, ends: bytes = b"", in_brackets: bool = False) -> int:
        """Restates code as far as one of the characters in `ends`, and gives that character's offset."""
        while token := _TOKEN.search(self.data, at):
            at = token.end()
            if token["string"]:
                at = self._adjacent_strings(token, in_brackets)
            elif len(token[0]) == 1 and token[0] in ends:
                return token.start()
            elif token[0] in _BRACKETS:
                at = self.code(at, _BRACKETS[token[0]], True) + 1
            elif token["generic"]:
                at = self._type_parameters(at)
            elif token["alias"] and (name := _ALIAS_NAME.match(self.data, at)):
                self.older[token.start() : at] = b"0;  "
                at = self._type_parameters(name.end())
            elif token["handler"]:
                at = self._exception_types(at)
        if ends:
            raise _Invalid
        return at

    def _type_parameters(self, start: int) -> int:
        if not _TYPE_PARAMETERS.match(self.data, start):
            return start
        end = self.code(start + 1, b"]", True) + 1
        self.older[start:end] = self.data[start:end].translate(_BLANKS).replace(b"\n", _JOINED)
        return end

    def _exception_types(self, start: int) -> int:
        """`except A, B:` becomes `except A| B:`. With `as`, the types still need brackets."""
        commas, at = [], self.code(start, b",:")
        while self.data[at] == ord(","):
            commas.append(at)
            at = self.code(at + 1, b",:")
        for comma in () if re.search(rb"\sas\s", self.data[start:at]) else commas:
            self.older[comma] = ord("|" if self.data[comma + 1 : at].strip() else " ")
        return at

    def _adjacent_strings(self, first: re.Match[bytes], in_brackets: bool) -> int:
        """`f"a{x}" f"{y}"` becomes `(_ (x)    (y))`, unless the interpreter reads it as it is."""
        start = end = first.start()
        pieces: _Pieces = []
        fields: list[tuple[int, int]] = []
        kinds = set()
        while opening := (_NEXT_IN_BRACKETS if in_brackets else _NEXT_ON_LINE).match(self.data, end):
            prefix = opening["prefix"].lower()
            kinds.add(prefix.strip(b"ru"))
            end = self._text(opening.end(), prefix, opening["quote"], pieces, fields)
        if kinds.isdisjoint({b"f", b"t"}) or _is_expression(self.data[start:end]):
            return end
        if kinds != {b"t"} and not kinds <= {b"f", b""}:
            raise _Invalid
        calls = bytearray(self.data[start:end].translate(_BLANKS))
        calls[:2], calls[-1:] = b"(_", b")"
        for left, right in fields:
            calls[left - 1 - start : right + 1 - start] = b"(" + self.older[left:right] + b")"
        self.older[start:end] = calls
        self.strings[start] = end, pieces
        return end

    def _text(
        self, at: int, prefix: bytes, quote: bytes, pieces: _Pieces, fields: list[tuple[int, int]]
    ) -> int:
        """Reads a string, or with the quote `}` a field's format, and gives the offset after its end."""
        has_fields = b"f" in prefix or b"t" in prefix
        escape = rb"\\[^{}]" if b"r" in prefix else rb"\\N\{[^}]*\}|\\\r\n|\\[^{}]"
        braces = rb"|\{" if quote == b"}" else rb"|\{\{?|\}\}?" if has_fields else b""
        start = at
        marks = re.compile(escape + b"|" + re.escape(quote) + braces + (b"|\n" if quote in b"'\"" else b""))
        while mark := marks.search(self.data, at):
            at = mark.end()
            if mark[0] in (quote, b"{"):
                pieces.append(self.data[start : mark.start()].decode().replace("{{", "{").replace("}}", "}"))
                if mark[0] == quote:
                    return at
                start = at = self._field(at, prefix, pieces, fields)
            elif mark[0] in (b"}", b"\n"):
                break
        raise _Invalid

    def _field(self, start: int, prefix: bytes, pieces: _Pieces, fields: list[tuple[int, int]]) -> int:
        end = self.code(start, b"=!:}", True)
        after = _AFTER_EXPRESSION.match(self.data, end)
        if not after or not self.data[start:end].strip():
            raise _Invalid
        if keyword := _YIELD.match(self.data, start):  # It cannot stand bare as an argument.
            operand = self.data[keyword.end() : end].strip()
            self.older[start : keyword.end()] = (b" " if operand else b"_") + keyword[0][1:].translate(
                _BLANKS
            )
        fields.append((start, end))
        form: _Pieces = []
        pieces.append(form)
        return after.end() if after[1] == b"}" else self._text(after.end(), prefix, b"}", form, fields)


def _is_expression(code: bytes) -> bool:
    try:
        ast.parse(f"({code.decode()})")
    except SyntaxError:
        return False
    return True


class _Grafter(ast.NodeTransformer):
    """Puts an f-string in the place of each chain of calls that stands for one."""

    def __init__(self, data: bytes, strings: dict[int, tuple[int, _Pieces]]) -> None:
        self.lines = line_starts(data)
        self.strings = strings

    def visit_Call(self, node: ast.Call | ast.Name) -> ast.AST:
        start = self.lines[node.lineno - 1] + node.col_offset - 1
        if start not in self.strings:
            return self.generic_visit(node)
        end, pieces = self.strings[start]
        expressions = []
        link: ast.expr = node
        while isinstance(link, ast.Call):
            expressions.append(self.visit(link.args[0]))
            link = link.func
        string = _joined(pieces, expressions)
        string.lineno, string.col_offset = node.lineno, node.col_offset - 1
        string.end_lineno = bisect_right(self.lines, end)
        string.end_col_offset = end - self.lines[string.end_lineno - 1]
        return string

    visit_Name = visit_Call  # noqa: N815 - the name is ast's


def _joined(pieces: _Pieces, expressions: list[ast.expr]) -> ast.JoinedStr:
    """It takes the expressions from the end of the list."""
    return ast.JoinedStr(
        [
            ast.Constant(piece)
            if isinstance(piece, str)
            else ast.FormattedValue(expressions.pop(), -1, _joined(piece, expressions) if piece else None)
            for piece in pieces
            if piece != ""
        ]
    )
