"""Splits SQL into its words, names, literals and signs."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(
    r"""--[^\n]*|/\*.*?(?:\*/|\Z)|('(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]"""
    r"|[\w$\x80-\U0010ffff]+|\S)",
    re.DOTALL,
)


class Token(NamedTuple):
    text: str
    start: int
    end: int
    # How many parentheses are open around it.
    depth: int

    @property
    def word(self) -> str:
        """For comparing with a keyword, which a quoted name never equals."""
        return self.text.upper()

    @property
    def unquoted(self) -> str:
        mark = self.text[0]
        return self.text[1:-1].replace(mark * 2, mark) if mark in "'\"`[" else self.text

    @property
    def name(self) -> str:
        """For comparing with a name in lower case. SQLite takes a string for one too."""
        return self.unquoted.lower()


def tokens(sql: str) -> list[Token]:
    found, depth = [], 0
    for match in _TOKEN.finditer(sql):
        if text := match[1]:
            depth -= text == ")"
            found.append(Token(text, match.start(), match.end(), depth))
            depth += text == "("
    return found


def names_in(sql: str) -> set[str]:
    return {token.name for token in tokens(sql)}


def split(found: list[Token], separator: str, depth: int) -> Iterator[list[Token]]:
    part: list[Token] = []
    for token in found:
        if (token.text, token.depth) == (separator, depth):
            yield part
            part = []
        else:
            part.append(token)
    yield from [part] if part else []
