"""Edits to a JSON text by byte position. All that no edit covers is copied as it is."""

import heapq
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import itemgetter

from driftgate.stores.files.encoding import BLOCK
from driftgate.stores.files.text import Text
from driftgate.stores.scratch import Spool

# Replace the bytes from a start to an end. Edits at one position apply in the order in which they were made.
Edit = tuple[int, int, bytes]
_ESCAPES = re.compile(rb"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.")


class Edits:
    def __init__(self) -> None:
        self._series: dict[Text, list[Spool[Edit]]] = defaultdict(list)

    def series(self, text: Text) -> Spool[Edit]:
        """For edits that come in ascending order."""
        self._series[text].append(Spool())
        return self._series[text][-1]

    def add(self, text: Text, start: int, end: int, content: str) -> None:
        self.series(text).extend([(start, end, utf8(content))])

    def touch(self, file: Text) -> bool:
        return any(file in text.nesting() and any(series) for text, series in self._series.items())

    def applied_to(self, file: Text) -> Iterator[bytes]:
        done, window, window_start = 0, b"", 0
        for start, end, content in self._merged(file):
            if start <= window_start + len(window):
                yield window[done - window_start : start - window_start] + content
            else:
                yield from file.blocks(done, start)
                yield content
                window, window_start = file.read(end, end + BLOCK), end
            done = end
        yield from file.blocks(done, file.size)

    def _merged(self, text: Text) -> Iterator[Edit]:
        inner_texts = {
            inner: None
            for edited in self._series
            for inner in edited.nesting()
            if inner.quoted and inner.quoted.outer is text
        }
        quoted = [_in_outer_text(inner, self._merged(inner)) for inner in inner_texts]
        return heapq.merge(*self._series.get(text, []), *quoted, key=itemgetter(0))


def utf8(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


def as_text(data: bytes) -> str:
    return data.decode("utf-8", "surrogatepass")


def _in_outer_text(text: Text, edits: Iterable[Edit]) -> Iterator[Edit]:
    """Moves edits of a quoted text into the string that quotes it, whose other escapes stay as they are."""
    assert text.quoted
    offset = text.quoted.start
    string = text.quoted.outer.read(offset, text.quoted.end)
    is_ascii = string.isascii() and not text.read(0, text.size).isascii()
    escapes = _ESCAPES.finditer(string)
    escape, surplus = next(escapes, None), 0

    def outer(position: int) -> int:
        nonlocal escape, surplus
        while escape and escape.start() - surplus < position:
            meant = 1 if len(escape[0]) == 2 else len(utf8(json.loads(b'"' + escape[0] + b'"')))
            surplus += len(escape[0]) - meant
            escape = next(escapes, None)
        return offset + position + surplus

    for start, end, content in edits:
        quoted = json.dumps(as_text(content), ensure_ascii=is_ascii)[1:-1].encode("utf-8", "backslashreplace")
        yield outer(start), outer(end), quoted
