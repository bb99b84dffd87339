"""Remembers each file's result, under the content of everything that it depends on.

The cache is only ever a saving: one that is corrupt, from another release or read-only is passed over.
"""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import msgspec

from driftgate.content import ContentRoot
from driftgate.lint.checking import Job, Result
from driftgate.lint.project import Project, digest

FOLDER = ".driftgate-cache"
FORMAT_VERSION = 1
_DIGEST_LENGTH = len(digest(b""))


class Cache:
    def __init__(self, folder: Path, roots: Sequence[ContentRoot]) -> None:
        self.path = folder / FOLDER / f"lint-{FORMAT_VERSION}.msgpack"
        self._project = Project()
        self._code = _code_digest(roots)
        # For each path, its key and its result, which stays undecoded until it is asked for.
        self._entries: dict[bytes, tuple[str, bytes]] = {}
        self._is_changed = False
        with suppress(OSError, msgspec.DecodeError):
            data = self.path.read_bytes()
            if digest(body := data[_DIGEST_LENGTH:]).encode() == data[:_DIGEST_LENGTH]:
                self._entries = msgspec.msgpack.decode(body, type=dict[bytes, tuple[str, bytes]])

    def get(self, job: Job) -> Result | None:
        key, encoded = self._entries.get(bytes(job.path), ("", b""))
        if key != self._key(job):
            return None
        result = msgspec.msgpack.decode(encoded, type=Result)
        is_current = all(self._project.digest_of(path) == known for path, known in result.rests_on.items())
        return result if is_current else None

    def put(self, job: Job, result: Result) -> None:
        with suppress(UnicodeError):  # A file's name need not be Unicode.
            if result.rests_on:
                self._entries[bytes(job.path)] = self._key(job), msgspec.msgpack.encode(result)
                self._is_changed = True

    def save(self) -> None:
        if not self._is_changed:
            return
        body = msgspec.msgpack.encode(
            {path: entry for path, entry in self._entries.items() if Path(os.fsdecode(path)).exists()}
        )
        draft = self.path.with_suffix(f".{os.getpid()}")
        with suppress(OSError):
            self.path.parent.mkdir(exist_ok=True)
            self.path.with_name(".gitignore").write_text("*\n", "utf-8")
            try:
                draft.write_bytes(digest(body).encode() + body)
                draft.replace(self.path)
            finally:
                draft.unlink(missing_ok=True)

    def _key(self, job: Job) -> str:
        return digest(ascii((self._code, job.rules, job.policy)).encode())


def _code_digest(roots: Sequence[ContentRoot]) -> str:
    """Covers the engine, the rules and their imports, the parsers, and the folder that messages name."""
    from importlib.util import find_spec

    folders = [Path(__file__).parent, *(root.folder / "lint_rules" for root in roots)]
    folders += [root.folder / "contracts" for root in roots[1:]]
    files = sorted(
        file for folder in folders for file in folder.rglob("*.*") if file.suffix != ".pyc" and file.is_file()
    )
    parsers = [
        find_spec(name)
        for name in ("libcst", "tree_sitter", "tree_sitter_javascript", "tree_sitter_typescript")
    ]
    installed = [Path(spec.origin).stat().st_mtime_ns for spec in parsers if spec and spec.origin]
    return digest(
        ascii((sys.version, Path.cwd(), installed, [digest(file.read_bytes()) for file in files])).encode()
    )
