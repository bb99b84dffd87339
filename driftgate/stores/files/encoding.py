"""A file's encoding. The rest of the code sees UTF-8 only, in a temporary copy where need be."""

import codecs
import re
from collections.abc import Iterable, Iterator
from functools import partial
from tempfile import TemporaryFile
from typing import IO
from zlib import crc32

from driftgate.errors import GateError

# Small enough for the allocator to reuse its memory, which is twice as quick as fresh pages.
BLOCK = 2**15
# In this order, since the mark of UTF-32 begins like that of UTF-16. JSON starts with ASCII, so without a
# mark the zero bytes tell as much.
_SIGNS = {
    "utf-8": rb"\xef\xbb\xbf",
    "utf-32-le": rb"\xff\xfe\0\0|[^\0]\0\0\0",
    "utf-32-be": rb"\0\0\xfe\xff|\0\0\0[^\0]",
    "utf-16-le": rb"\xff\xfe|[^\0]\0",
    "utf-16-be": rb"\xfe\xff|\0[^\0]",
}
# An error handler for `str.encode`, which writes what an encoding lacks as JSON's escapes.
ESCAPE = "driftgate.json"
_CODE_PAGES = {"gb18030": "gbk", "cp1252": "windows-1252"}


def escaped(text: str) -> str:
    """As JSON's \\u escapes."""
    units = text.encode("utf-16-be", "surrogatepass").hex()
    return "".join(f"\\u{units[start : start + 4]}" for start in range(0, len(units), 4))


def _escape_in_json(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return escaped(error.object[error.start : error.end]), error.end


codecs.register_error(ESCAPE, _escape_in_json)


def blocks(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, BLOCK), b"")


def detect(file: IO[bytes], given: str | None) -> str:
    """What the file says of itself, or else what the user says, or else UTF-8. Never a guess."""
    file.seek(0)
    head = file.read(4)
    try:
        chosen = codecs.lookup(given or "utf-8").name.removesuffix("-sig")
        "".encode(chosen)
    except LookupError as error:
        raise GateError(f"there is no text encoding named {given}", "try gbk or windows-1252") from error
    return next((encoding for encoding, sign in _SIGNS.items() if re.match(sign, head)), chosen)


def as_utf8(file: IO[bytes], encoding: str, name: str) -> IO[bytes]:
    """The file itself when it is UTF-8, or else a temporary copy. A byte-order mark is kept."""
    if encoding == "utf-8":
        for _ in _decoded(file, encoding, name):
            pass
        return file
    copy = TemporaryFile()  # noqa: SIM115
    try:
        copy.writelines(text.encode("utf-8", "surrogatepass") for text in _decoded(file, encoding, name))
        if _checksum(from_utf8(blocks(copy), encoding)) != _checksum(blocks(file)):
            raise GateError(f"{name} cannot be written back as the same {encoding}", "convert it to UTF-8")
    except BaseException:
        copy.close()
        raise
    return copy


def from_utf8(pieces: Iterable[bytes], encoding: str) -> Iterable[bytes]:
    """A character that a code page lacks is written as an escape, which means the same inside a string."""
    if encoding == "utf-8":
        return pieces
    errors = "surrogatepass" if encoding.startswith("utf") else ESCAPE
    return codecs.iterencode(codecs.iterdecode(pieces, "utf-8", "surrogatepass"), encoding, errors)


def _checksum(pieces: Iterable[bytes]) -> int:
    total = 0
    for piece in pieces:
        total = crc32(piece, total)
    return total


def _decoded(file: IO[bytes], encoding: str, name: str) -> Iterator[str]:
    # A JavaScript string that is saved as UTF-16 may hold half an emoji.
    errors = "surrogatepass" if encoding.startswith("utf-16") else "strict"
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    try:
        yield from map(decoder.decode, blocks(file))
        yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        position = file.tell() - len(error.object) + error.start
        counts = (
            block[: max(position - at * BLOCK, 0)].count(b"\n") for at, block in enumerate(blocks(file))
        )
        cause = f"{name}:{sum(counts) + 1}: the byte at offset {position:,} is not {encoding} text"
        raise GateError(cause, _advice(error)) from error


def _advice(error: UnicodeDecodeError) -> str:
    if error.reason in ("unexpected end of data", "truncated data"):
        return "the file ends in the middle of a character, so it was cut short; export it again"
    sample = error.object[max(error.start - 20_000, 0) : error.start + 20_000]
    text = sample.decode("utf-8", "replace")
    if sum(not character.isascii() for character in text) > 3 * text.count("\ufffd"):
        return "the text around it is UTF-8, so mend that byte"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    names = sorted(_CODE_PAGES, key=lambda name: not best or name != best.encoding)
    return f"name its code page, such as {' or '.join(f'--encoding {_CODE_PAGES[name]}' for name in names)}"
