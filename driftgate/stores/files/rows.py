"""A JSON list or a JSON Lines text, cut into chunks of whole records that are each small enough to hold."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate, groupby, islice, repeat
from operator import add
from typing import Any, NamedTuple

import msgspec

from driftgate.stores.files.text import Text
from driftgate.stores.limits import (
    MAX_RECORD_BYTES,
    is_too_deep,
    may_be_too_deep,
    skeleton,
    too_deep,
    too_large,
)
from driftgate.values import decode

# The records of a larger chunk fall out of the processor's cache.
CHUNK_BYTES = 2**16
_GUESSES = 12
_items = msgspec.json.Decoder(list[msgspec.Raw]).decode
_quick = msgspec.json.Decoder()
# How one record ends and the next begins, up to its first key.
_JOINT = re.compile(rb'(?:\}\s*,\s*\{|\]\s*,\s*\[)\s*("[^"\\]{0,40}"\s*:)?')


class Chunk(NamedTuple):
    """From the first byte of a record to the last byte of a later one."""

    start: int
    end: int
    length: int


@dataclass
class Rows:
    text: Text
    # For a list, the positions inside its brackets.
    start: int
    end: int
    chunks: list[Chunk]
    is_lines: bool

    def pieces(self, chunk: Chunk) -> list[bytes]:
        data = self.text.read(chunk.start, chunk.end)
        if self.is_lines:
            return _lines(data)
        with suppress(ValueError):
            return list(map(bytes, _items(b"[%b]" % data)))
        return [self.text.read(start, end) for start, end in self._walk(chunk, data)]

    def spans(self, chunk: Chunk, pieces: list[bytes]) -> list[tuple[int, int]]:
        """Where each piece lies."""
        data, lengths = self.text.read(chunk.start, chunk.end), list(map(len, pieces))
        joint = data[lengths[0] : data.find(pieces[1][0], lengths[0])] if len(pieces) > 1 else b""
        # A program writes the same joint everywhere, and then nothing need be searched for.
        if joint.join(pieces) == data:
            starts = list(accumulate(map(add, lengths[:-1], repeat(len(joint))), initial=chunk.start))
            return list(zip(starts, map(add, starts, lengths), strict=True))
        spans, end = [], 0
        for piece in pieces:
            start = data.find(piece[0], end)
            end = start + len(piece)
            spans.append((chunk.start + start, chunk.start + end))
        return spans

    def values(self, chunk: Chunk) -> list[Any]:
        data = self.text.read(chunk.start, chunk.end)
        with suppress(ValueError, RecursionError):
            values: list[Any] = _quick.decode_lines(data) if self.is_lines else _quick.decode(b"[%b]" % data)
            # It does not insist on one value a line.
            if len(values) == chunk.length:
                return values
        pieces, values = self.pieces(chunk), []
        for piece in pieces:
            try:
                values.append(_quick.decode(piece))
            except (ValueError, RecursionError):
                values.append(self._decode_slowly(chunk, pieces, len(values)))
        return values

    def stretches(self) -> Iterator[list[int]]:
        """The numbers of the chunks, a few at a time, which is worth sending to another process."""
        for _, numbers in groupby(
            range(len(self.chunks)), lambda at: self.chunks[at].end // (4 * CHUNK_BYTES)
        ):
            yield list(numbers)

    def check_depth(self, chunk: Chunk, bones: bytes) -> None:
        if may_be_too_deep(bones):
            for (start, _), value in zip(
                self.spans(chunk, self.pieces(chunk)), self.values(chunk), strict=True
            ):
                if is_too_deep(value):
                    raise too_deep(self.text.place(start))

    def _decode_slowly(self, chunk: Chunk, pieces: list[bytes], offset: int) -> Any:
        try:
            return decode(pieces[offset])
        except (ValueError, RecursionError) as error:
            if isinstance(error, json.JSONDecodeError):
                error.pos = len(error.doc[: error.pos].encode("utf-8", "surrogatepass"))
            raise self.text.refusal(self.spans(chunk, pieces)[offset][0], error) from error

    def _walk(self, chunk: Chunk, data: bytes) -> Iterator[tuple[int, int]]:
        """For what the quick decoder refuses, such as NaN."""
        position = chunk.start
        for length in _lengths(data) or [0] * chunk.length:
            end = position + length if length else self.text.value_end(position)
            yield position, end
            position = self.text.token(self.text.token(end)[0] + 1)[0]


def scan_lines(text: Text) -> Rows:
    rows = Rows(text, text.start, text.size, [], is_lines=True)
    position, size = text.start, CHUNK_BYTES
    while data := text.read(position, position + size):
        if position + size < text.size:
            data = data[: max(data.rfind(b"\n"), data.rfind(b"\r")) + 1]
        if not data:
            if size > MAX_RECORD_BYTES:
                raise too_large(text.place(position))
            size = min(size * 8, MAX_RECORD_BYTES + 1)
            continue
        bones = skeleton(data)
        if length := _count_lines(data, bones):
            start = position + len(data) - len(data.lstrip())
            rows.chunks.append(Chunk(start, position + len(data.rstrip()), length))
            rows.check_depth(rows.chunks[-1], bones)
        position, size = position + len(data), CHUNK_BYTES
    return rows


def scan_list(text: Text, bracket: int) -> Rows:
    rows = Rows(text, bracket + 1, bracket + 1, [], is_lines=False)
    position, token = text.token(bracket + 1)
    joint = b""
    while token != b"]":
        chunk = _guess_chunk(text, position, joint)
        if not chunk:
            chunk, joint = _walk_chunk(text, position)
        rows.chunks.append(chunk)
        rows.check_depth(chunk, skeleton(text.read(chunk.start, chunk.end)))
        position, token = text.expect(chunk.end, b",]")
        if token == b",":
            position = text.token(position + 1)[0]
    rows.end = position
    return rows


def _guess_chunk(text: Text, start: int, joint: bytes) -> Chunk | None:
    """Cuts where the text looks like a joint between records. It is one if all before it parses."""
    data = text.read(start, start + CHUNK_BYTES)
    for cut in islice(_from_the_end(data, joint), _GUESSES):
        if lengths := _lengths(data[: cut + 1]):
            return Chunk(start, start + cut + 1, len(lengths))
    return None


def _from_the_end(data: bytes, joint: bytes) -> Iterator[int]:
    cut = len(data)
    while joint and (cut := data.rfind(joint, 0, cut)) >= 0:
        yield cut


def _walk_chunk(text: Text, start: int) -> tuple[Chunk, bytes]:
    """Parses record by record, which is slow but exact. Also returns the last joint that it met."""
    position, length, joint = start, 0, b""
    while True:
        end, length = text.value_end(position), length + 1
        comma, token = text.expect(end, b",]")
        if token == b"]" or end - start >= CHUNK_BYTES:
            return Chunk(start, end, length), joint
        if found := _JOINT.match(text.read(end - 1, end + 200)):
            joint = found[0]
        position = text.token(comma + 1)[0]


def _lengths(data: bytes) -> list[int] | None:
    """Of the items in a list's content. Half an emoji is refused, so a second try masks it."""
    with suppress(ValueError, RecursionError):
        return list(map(len, _items(b"[%b]" % data)))
    with suppress(ValueError, RecursionError):
        return list(map(len, _items(b"[%b]" % data.replace(b"\\ud", b"\\u0").replace(b"\\uD", b"\\u0"))))
    return None


def _count_lines(data: bytes, bones: bytes) -> int:
    """A line that closes a bracket is not blank, so the skeleton alone can count most text."""
    count = bones.count(b")\n")
    is_plain = data.endswith(b"\n") and b"\r" not in bones and count == bones.count(b"\n")
    return count if is_plain else len(_lines(data))


def _lines(data: bytes) -> list[bytes]:
    lines = data.split(b"\n") if b"\r" not in data else data.splitlines()
    return list(filter(None, map(bytes.strip, lines)))
