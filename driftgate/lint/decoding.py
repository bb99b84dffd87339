"""Turns a source file's bytes into text, and edited text back into the same encoding."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DECLARED = re.compile(rb"(?:[^\n]*\n)??[ \t\f]*#[^\n]*?coding[:=][ \t]*([-\w.]+)")
_CODE_PAGES = ["gb18030", "cp950", "cp932", "cp949", "cp1252", "cp1251"]
_CONTROLS = bytes([*range(0x09), *range(0x0E, 0x1A)])


class Decoded(NamedTuple):
    text: str
    encoding: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.encoding)


def decode(data: bytes) -> Decoded:
    """Raises ValueError for what is not text."""
    decoded = _decode(data)
    # Real source may hold the odd control character in a string; binary data is full of them.
    sample = decoded.text[:4096].encode("ascii", errors="replace")
    if len(sample.translate(None, _CONTROLS)) < 0.95 * len(sample):
        raise ValueError("it holds binary data")
    return decoded


def _decode(data: bytes) -> Decoded:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return Decoded(data[len(mark) :].decode(encoding), encoding, mark)
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 8:
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        return Decoded(data.decode(encoding), encoding)
    declared = [match[1].decode()] if (match := _DECLARED.match(data)) else []
    # GB2312 is strict enough to be told by trial, which statistics cannot do on one short comment.
    for encoding in ("utf-8", *declared, "gb2312"):
        with suppress(UnicodeError, LookupError):
            return Decoded(data.decode(encoding), encoding)
    from charset_normalizer import from_bytes

    guess = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    # Code is ASCII in all of these, so a wrong guess garbles only comments and strings.
    encoding = guess.encoding if guess else "latin-1"
    return Decoded(data.decode(encoding), encoding)
