"""One parsed file, and the search for words in it."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache, cached_property
from importlib import import_module
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING

from driftgate.lint.languages import LANGUAGES
from driftgate.lint.names import spellings
from driftgate.lint.syntax import Form, Node, Parsed

if TYPE_CHECKING:
    from driftgate.lint.analysis.scopes import Variable
    from driftgate.lint.project import Project

_ONLY_WORDS = bytes(
    byte if byte > 127 or chr(byte).isalnum() or chr(byte) in "_$" else ord(" ") for byte in range(256)
)
# The joints of a keyword argument such as Django's `owner__name__in=`, whose parts are words of their own.
_LOOKUP_JOINT = re.compile(rb"__(?<=[a-z0-9]__)(?=\w+=)")


class Source:
    """A file that a rule checks. A rule uses its `path`, `language`, `has_any` and `mentions`."""

    def __init__(self, path: Path, text: str, project: "Project") -> None:
        self.path = path
        self.language = LANGUAGES[path.suffix.lower()]
        self.project = project
        self.data = re.sub(r"\r(?!\n)", "\n", text).encode() if "\r" in text else text.encode()
        parted = _LOOKUP_JOINT.sub(b"  ", self.data) if self.language == "python" else self.data
        self._spaced = b" %b " % parted.translate(_ONLY_WORDS)
        parsed: Parsed = import_module(f"driftgate.lint.languages.{self.language}").parse(self.data, path)
        self.lower, self.flaw = parsed.lower, parsed.flaw
        self.root = Node(parsed.root, "statement", None, self)
        self.scopes: dict[Node, dict[str, Variable]] = {}

    def close(self) -> None:
        self.root.dismantle()
        vars(self).clear()

    @cached_property
    def words(self) -> set[bytes]:
        return set(self._spaced.split())

    def has_any(self, names: frozenset[str], within: Node | None = None) -> bool:
        """Whether one of these words stands in the file, or in one node, in camelCase or snake_case."""
        present = _encoded_spellings(names) & self.words
        if within is None:
            return bool(present)
        return any(self._spaced.find(b" %b " % word, within.start, within.end + 2) >= 0 for word in present)

    def offsets(self, word: str, within: Node | None = None) -> Iterator[int]:
        """Where a whole word stands, in code, comments and strings alike."""
        needle, span = f" {word} ".encode(), within or self.root
        offset = self._spaced.find(needle, span.start, span.end + 2)
        while offset >= 0:
            yield offset
            offset = self._spaced.find(needle, offset + 1, span.end + 2)

    def mentions(
        self, word: str, within: Node | None = None, context: re.Pattern[bytes] | None = None
    ) -> Iterator[Node]:
        """The innermost node at each place where a word stands. In a comment, that is the code around it.

        A `context` that must match at the word spares the other places a visit to the syntax tree.
        """
        if within is None and word.encode() not in self.words:
            return iter(())
        offsets = (at for at in self.offsets(word, within) if not context or context.match(self.data, at))
        return map((within or self.root).innermost, offsets)

    def word_in(self, literal: Node, word: str) -> Node:
        """A word inside a string as a node of its own, so that a finding can stand on its line."""
        for offset in self.offsets(word, literal):
            return Node(Form("key", offset, offset + len(word.encode()), word), "key", literal, self)
        return literal

    def position(self, offset: int) -> tuple[int, int]:
        """The line and the column, both from 1; the column counts code points."""
        line = bisect_right(self._line_starts, offset)
        return line, len(self.data[self._line_starts[line - 1] : offset].decode(errors="ignore")) + 1

    def line_text(self, line: int) -> str:
        return self.data[self._line_starts[line - 1] : self._line_starts[line] - 1].decode().rstrip("\r")

    @cached_property
    def _line_starts(self) -> list[int]:
        return line_starts(self.data)


@cache
def _encoded_spellings(names: frozenset[str]) -> set[bytes]:
    return {spelling.encode() for name in names for spelling in spellings(name)}


def line_starts(data: bytes) -> list[int]:
    """The offset of each line, and one past the end."""
    return list(accumulate([len(line) + 1 for line in data.split(b"\n")], initial=0))
