"""One JSON text in UTF-8, read piecemeal by byte position."""

import codecs
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path
from typing import IO, Any

from driftgate.errors import GateError
from driftgate.stores.files.encoding import BLOCK
from driftgate.stores.limits import MAX_RECORD_BYTES, too_deep, too_large

_NOT_SPACE = re.compile(rb"[^ \t\r\n]")
_first_value = json.JSONDecoder().raw_decode
_FIRST_WINDOW = 1024
# An error this near the end of a window may only mean that the value goes on.
_LONGEST_TOKEN = 16


@dataclass(frozen=True)
class Quoted:
    """Where a text lies that is a string in another: `start` and `end` are inside the quotes."""

    outer: "Text"
    start: int
    end: int
    key: str


class Text:
    def __init__(self, file: IO[bytes], name: str, quoted: Quoted | None = None) -> None:
        self._file = file
        self.name = name
        self.quoted = quoted
        self.size = file.seek(0, 2)
        self.start = len(codecs.BOM_UTF8) if self.read(0, 3) == codecs.BOM_UTF8 else 0
        self._counted = (0, 1)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process opens the file for itself. A temporary copy does not pickle, so is not shared."""
        if isinstance(self._file, BufferedReader):
            return _reopened, (self._file.name, self.name)
        return Text, (self._file, self.name, self.quoted)

    def nesting(self) -> list["Text"]:
        """This text, the one in which it is quoted, and so on out to the file."""
        return [self, *self.quoted.outer.nesting()] if self.quoted else [self]

    def read(self, start: int, end: int) -> bytes:
        self._file.seek(start)
        return self._file.read(max(end - start, 0))

    def blocks(self, start: int, end: int) -> Iterator[bytes]:
        return (self.read(at, min(at + BLOCK, end)) for at in range(start, end, BLOCK))

    def token(self, position: int) -> tuple[int, bytes]:
        """The next byte that is not white space, and where it is. Empty at the end."""
        while window := self.read(position, position + _FIRST_WINDOW):
            if found := _NOT_SPACE.search(window):
                return position + found.start(), found[0]
            position += len(window)
        return self.size, b""

    def expect(self, position: int, wanted: bytes) -> tuple[int, bytes]:
        """The next token, which must be one of the wanted bytes."""
        position, token = self.token(position)
        if not token or token not in wanted:
            raise self.malformed(position, f"expected {' or '.join(map(repr, wanted.decode()))}")
        return position, token

    def value_end(self, start: int) -> int:
        size = _FIRST_WINDOW
        while True:
            # Latin-1 makes each byte one character, so that offsets are positions.
            window = self.read(start, start + size).decode("latin-1")
            is_last = start + size >= self.size
            try:
                end = _first_value(window)[1]
                if is_last or end < len(window) - _LONGEST_TOKEN:
                    return start + end
            except json.JSONDecodeError as error:
                if is_last or (error.pos < size - _LONGEST_TOKEN and "Unterminated" not in error.msg):
                    raise self.refusal(start, error) from error
            except (ValueError, RecursionError) as error:
                raise self.refusal(start, error) from error
            if size > MAX_RECORD_BYTES:
                raise too_large(self.place(start))
            size = min(size * 8, MAX_RECORD_BYTES + _LONGEST_TOKEN + 1)

    def refusal(self, start: int, error: Any) -> GateError:
        """For an error from parsing the value at `start`, whose offset counts bytes."""
        if isinstance(error, RecursionError):
            return too_deep(self.place(start))
        if isinstance(error, json.JSONDecodeError):
            cause = error.msg.removesuffix(" at").removesuffix(" starting")
            return self.malformed(start + error.pos, cause[0].lower() + cause[1:])
        return self.malformed(start, "a number in this record has thousands of digits")

    def malformed(self, position: int, cause: str) -> GateError:
        if not self.token(position)[1]:
            return GateError(
                f"{self.place(position)}: the JSON ends too early", "it was cut short; export it again"
            )
        return GateError(
            f"{self.place(position)}: this is not JSON: {cause}", "mend it there, or export it again"
        )

    def place(self, position: int) -> str:
        if quoted := self.quoted:
            return (
                f"{quoted.outer.place(quoted.start)}: at byte {position + 1:,} of the JSON in {quoted.key!r}"
            )
        column = 1
        for block in self.blocks(self.start, position):
            _, newline, rest = block.rpartition(b"\n")
            column = (1 if newline else column) + len(rest.decode("utf-8", "ignore"))
        return f"{self.name}:{self.line_at(position)}:{column}"

    def line_at(self, position: int) -> int:
        """Quick when it is asked in ascending order."""
        if self.quoted:
            return self.quoted.outer.line_at(self.quoted.start)
        start, line = self._counted if self._counted[0] <= position else (0, 1)
        line += sum(block.count(b"\n") for block in self.blocks(start, position))
        self._counted = (position, line)
        return line


def _reopened(path: str, name: str) -> Text:
    return Text(Path(path).open("rb"), name)
