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
from driftgate.lint.digests import Digests, digest
from driftgate.lint.jobs import Job, Result
from driftgate.lint.settings import Listing
from driftgate.textfiles import replace_file

FOLDER = ".driftgate-cache"
FORMAT_VERSION = 1
_DIGEST_LENGTH = len(digest(b""))


class _Content(msgspec.Struct):
    code: str
    rules: list[Listing] = []
    # For each path, its job's digest and its result, which stays encoded until it is asked for.
    results: dict[bytes, tuple[str, bytes]] = {}


class Cache:
    def __init__(self, folder: Path, roots: Sequence[ContentRoot]) -> None:
        self.path = folder / FOLDER / f"lint-{FORMAT_VERSION}.msgpack"
        self.content = _Content(_code_digest(roots))
        with suppress(OSError, msgspec.DecodeError):
            data = self.path.read_bytes()
            if digest(body := data[_DIGEST_LENGTH:]).encode() == data[:_DIGEST_LENGTH]:
                stored = msgspec.msgpack.decode(body, type=_Content)
                self.content = stored if stored.code == self.content.code else self.content

    def known(self, jobs: Sequence[Job]) -> dict[Path, Result]:
        digests, results = Digests(), {}
        for job in jobs:
            key, encoded = self.content.results.get(bytes(job.path), ("", b""))
            if key == _key(job):
                result = msgspec.msgpack.decode(encoded, type=Result)
                if all(digests[path] == seen for path, seen in result.rests_on.items()):
                    results[job.path] = result
        return results

    def save(self, jobs: Sequence[Job], results: Sequence[Result]) -> None:
        kept = {
            path: entry for path, entry in self.content.results.items() if Path(os.fsdecode(path)).exists()
        }
        for job, result in zip(jobs, results, strict=True):
            with suppress(UnicodeError):  # A file's name need not be Unicode.
                if result.rests_on:
                    kept[bytes(job.path)] = _key(job), msgspec.msgpack.encode(result)
        self.content.results = kept
        body = msgspec.msgpack.encode(self.content)
        with suppress(OSError):
            self.path.parent.mkdir(exist_ok=True)
            self.path.with_name(".gitignore").write_text("*\n", "utf-8")
            replace_file(self.path, [digest(body).encode(), body], durably=False)


def _key(job: Job) -> str:
    return digest(ascii((job.rules, job.policy)).encode())


def _code_digest(roots: Sequence[ContentRoot]) -> str:
    """Covers the engine, the rules with their imports and tables, the parsers, and the working folder."""
    from importlib.util import find_spec

    engine = Path(__file__).parent
    folders = [engine, engine.with_name("fields"), *(root.folder / "lint_rules" for root in roots)]
    folders += [root.folder / "contracts" for root in roots[1:]]
    files = sorted(
        file for folder in folders for file in folder.rglob("*.*") if file.suffix != ".pyc" and file.is_file()
    )
    files += sorted(roots[0].folder.glob("contracts/*/tables.yaml"))
    parsers = [
        find_spec(name)
        for name in ("libcst", "tree_sitter", "tree_sitter_javascript", "tree_sitter_typescript")
    ]
    installed = [Path(spec.origin).stat().st_mtime_ns for spec in parsers if spec and spec.origin]
    return digest(
        ascii((sys.version, Path.cwd(), installed, [digest(file.read_bytes()) for file in files])).encode()
    )
