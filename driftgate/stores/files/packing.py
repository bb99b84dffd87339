"""Compressed exports. Each is read through a temporary copy, and written back as it was packed."""

import bz2
import copy
import gzip
import lzma
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

from driftgate.errors import GateError
from driftgate.stores.files.encoding import BLOCK, blocks

_JSON_MEMBER = re.compile(r"(?i)(?!__MACOSX/).*\.(json|jsonl|ndjson)")
_ENCRYPTED = 0x1


class Compression(NamedTuple):
    suffix: str
    sign: bytes
    open: Callable[[IO[bytes]], Any]
    compressor: Callable[[], Any]

    def unpacked(self, file: IO[bytes], name: str) -> IO[bytes]:
        file.seek(0)
        return _copied(partial(self.open, file), name)

    def packed(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        compressor = self.compressor()
        yield from map(compressor.compress, pieces)
        yield compressor.flush()


COMPRESSIONS = (
    Compression(".gz", b"\x1f\x8b", gzip.open, partial(zlib.compressobj, wbits=16 + zlib.MAX_WBITS)),
    Compression(".bz2", b"BZh", bz2.open, bz2.BZ2Compressor),
    Compression(".xz", b"\xfd7zXZ\0", lzma.open, lzma.LZMACompressor),
)


def compression_of(file: IO[bytes]) -> Compression | None:
    return next((kind for kind in COMPRESSIONS if _starts_with(file, kind.sign)), None)


def is_archive(file: IO[bytes]) -> bool:
    return _starts_with(file, b"PK\3\4") or _starts_with(file, b"PK\5\6")


class Archive:
    """A zip file. Its JSON members are the export, and the others are carried along."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        self._name = name
        with _unpacking(name):
            try:
                # macOS and Linux write names in UTF-8 without saying so.
                self._zip, self._names_are_read = zipfile.ZipFile(file, metadata_encoding="utf-8"), True
            except UnicodeDecodeError:
                self._zip, self._names_are_read = zipfile.ZipFile(file), False
        files = list(dict.fromkeys(entry.filename for entry in self._zip.infolist() if not entry.is_dir()))
        self.members = files if len(files) == 1 else list(filter(_JSON_MEMBER.fullmatch, files))
        if not self.members:
            raise GateError(
                f"the archive {name} holds no .json or .jsonl file", "unpack it, and name the export"
            )
        if any(entry.flag_bits & _ENCRYPTED for entry in self._zip.infolist()):
            raise GateError(f"the archive {name} has a password", "unpack it, and name the export")

    def unpacked(self, member: str) -> IO[bytes]:
        return _copied(partial(self._zip.open, member), self._name)

    def packed(self, contents: Mapping[str, Iterable[bytes] | None]) -> Iterator[bytes]:
        """The archive with these members replaced, added, or for None removed."""
        if not self._names_are_read:
            cause = f"the names in the archive {self._name} are in a code page, and would not survive"
            raise GateError(cause, "unpack it, and migrate the export")
        model = self._zip.getinfo(self.members[0])
        added = [_named_like(model, member) for member in contents if member not in self._zip.namelist()]
        with TemporaryFile() as file:
            with zipfile.ZipFile(file, "w") as archive, _unpacking(self._name):
                archive.comment = self._zip.comment
                for entry in [*self._zip.infolist(), *added]:
                    content = contents[entry.filename] if entry.filename in contents else self._blocks(entry)
                    if content is not None:
                        with archive.open(copy.copy(entry), "w") as member:
                            member.writelines(content)
            yield from blocks(file)

    def _blocks(self, entry: zipfile.ZipInfo) -> Iterator[bytes]:
        with self._zip.open(entry) as member:
            yield from iter(partial(member.read, BLOCK), b"")


def _named_like(model: zipfile.ZipInfo, name: str) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name, model.date_time)
    # The size is a guess, which decides whether the entry gets 64-bit fields.
    for attribute in ("compress_type", "create_system", "external_attr", "file_size"):
        setattr(entry, attribute, getattr(model, attribute))
    return entry


def _starts_with(file: IO[bytes], sign: bytes) -> bool:
    file.seek(0)
    return file.read(len(sign)) == sign


def _copied(open_source: Callable[[], IO[bytes]], name: str) -> IO[bytes]:
    file = TemporaryFile()  # noqa: SIM115
    try:
        with _unpacking(name), open_source() as source:
            shutil.copyfileobj(source, file)
    except BaseException:
        file.close()
        raise
    return file


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise GateError(f"cannot unpack {name}: {error}", "unpack it, and name the export") from error
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        # An error of the system, such as a full disk, is no fault of the file.
        if isinstance(error, OSError) and error.errno:
            raise
        raise GateError(
            f"cannot unpack {name}: {error}", "it is damaged or cut short; export it again"
        ) from error
