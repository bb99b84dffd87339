"""The JSON files of an export: on the disk, compressed or not, or the members of an archive."""

import os
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from driftgate.errors import GateError
from driftgate.paths import shown
from driftgate.stores.files import encoding
from driftgate.stores.files.layout import Layout, scan
from driftgate.stores.files.packing import COMPRESSIONS, Archive, Compression, compression_of, is_archive
from driftgate.stores.files.text import Text

_LINES_SUFFIXES = (".jsonl", ".ndjson")
# A file's new bytes. None removes it.
Content = Iterable[bytes] | None
Signature = tuple[int, ...]


@dataclass(eq=False)
class File:
    # For a member, the archive's path and then its own.
    path: Path
    compression: Compression | None
    encoding: str
    text: Text
    layout: Layout

    def encoded(self, pieces: Iterable[bytes]) -> Iterable[bytes]:
        """UTF-8 in this file's own form."""
        encoded = encoding.from_utf8(pieces, self.encoding)
        return self.compression.packed(encoded) if self.compression else encoded


class Sources:
    """`stand_ins` names files to read in place of others; None stands for no file."""

    def __init__(
        self, path: Path, code_page: str | None, stand_ins: Mapping[Path, Path | None], stack: ExitStack
    ) -> None:
        self.path, self._code_page, self._stand_ins, self._stack = path, code_page, stand_ins, stack
        # Of each file on the disk, when it was opened.
        self.signatures: dict[Path, Signature | None] = {}
        self.files: dict[Path, File] = {}
        raw = self._open(path)
        self.archive = Archive(raw, shown(path)) if is_archive(raw) else None
        if self.archive:
            for member in self.archive.members:
                self._read(path / member, stack.enter_context(self.archive.unpacked(member)))
        else:
            self._read(path, raw)

    def sibling(self, file: File, table: str) -> File | None:
        """The file that holds another table of a bare list, if there is one."""
        usual = self.sibling_path(file, table)
        # Someone may have compressed only the main file. And release 1.0 wrote beside a symbolic link.
        for path in () if self.archive else (usual, unpacked_name(usual), _beside(file.path, table)):
            source = self._stand_ins.get(path.resolve(), path)
            if source and source.exists():
                return self._read(path, self._open(path))
        return None

    def sibling_path(self, file: File, table: str) -> Path:
        return _beside(
            file.path.resolve() if not self.archive and file.path.is_symlink() else file.path, table
        )

    def on_disk(self, contents: Mapping[Path, Content]) -> dict[Path, Content]:
        """What to write to give the JSON files these contents. The store's own path comes first."""
        if self.archive:
            members = {path.relative_to(self.path).as_posix(): content for path, content in contents.items()}
            return {self.path: self.archive.packed(members)}
        return dict(contents)

    def _open(self, path: Path) -> IO[bytes]:
        try:
            raw = self._stack.enter_context((self._stand_ins.get(path.resolve()) or path).open("rb"))
        except OSError as error:
            cause = f"cannot read {shown(path)}: {error.strerror}"
            raise GateError(cause, "give an export file or a database") from error
        if not raw.seekable():
            raise GateError(
                f"{shown(path)} is a pipe, which can be read only once", "save it to a file first"
            )
        self.signatures[path] = signature(raw.fileno())
        return raw

    def _read(self, path: Path, raw: IO[bytes]) -> File:
        name = shown(path)
        if compression := compression_of(raw):
            raw = self._stack.enter_context(compression.unpacked(raw, name))
        found = encoding.detect(raw, self._code_page)
        text = Text(self._stack.enter_context(encoding.as_utf8(raw, found, name)), name)
        layout = scan(text, prefer_lines=unpacked_name(path).suffix.lower() in _LINES_SUFFIXES)
        self.files[path] = File(path, compression, found, text, layout)
        return self.files[path]


def signature(file: Path | int) -> Signature | None:
    """It differs once the file is written or replaced. None stands for no file."""
    try:
        status = os.stat(file)  # noqa: PTH116
    except FileNotFoundError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def unpacked_name(path: Path) -> Path:
    return path.with_suffix("") if any(path.suffix.lower() == kind.suffix for kind in COMPRESSIONS) else path


def _beside(path: Path, table: str) -> Path:
    stem = unpacked_name(path).stem
    return path.with_name(f"{stem}.{table}{path.name.removeprefix(stem)}")
