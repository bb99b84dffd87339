"""The migrations that were applied to a file, kept in the folder `<file>.driftgate` beside it.

Each has a numbered folder with its journal, its manifest, and a backup of each file. One rename of the main
file is the commit, in both directions:

- A migration puts the siblings in place, then moves the new main file out of its folder.
- An undo marks the folder, moves the main file's backup out of it, then puts the siblings back.

So a run whose new main file is still there, or that is marked and whose backup is gone, is not in force, and
all that remains to do is to put its siblings back. A migration's renames follow each other with no wait for
the disk, so that a kill hardly ever falls between them. A power cut may then keep the main file's rename and
lose a sibling's: the run is in force, and what remains is to move that sibling out too.
"""

import hashlib
import json
import os
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import msgspec

from driftgate.errors import GateError
from driftgate.textfiles import conform, read_text, require_version

FORMAT_VERSION = 1
_HINT = "restore that folder from a copy, or delete it to give up undoing this migration"


class Replaced(msgspec.Struct):
    # From the folder of the main file, which is listed first.
    path: str
    # SHA-256 in hex. A file that the migration created has none before.
    before: str | None
    after: str


class Manifest(msgspec.Struct):
    version: int
    contract: str
    encoding: str | None
    tables: dict[str, str]
    files: list[Replaced]


@dataclass(frozen=True)
class PastRun:
    folder: Path

    @property
    def journal(self) -> Path:
        return self.folder / "journal.jsonl"

    @property
    def manifest_path(self) -> Path:
        return self.folder / "manifest.json"

    @property
    def _undo_mark(self) -> Path:
        return self.folder / "undoing"

    @cached_property
    def manifest(self) -> Manifest:
        try:
            data = conform(
                json.loads(read_text(self.manifest_path)), dict[str, object], self.manifest_path, _HINT
            )
        except json.JSONDecodeError as error:
            raise GateError(f"{self.manifest_path} is damaged: {error}", _HINT) from error
        require_version(data.get("version"), FORMAT_VERSION, self.manifest_path)
        return conform(data, Manifest, self.manifest_path, _HINT)

    def target(self, number: int) -> Path:
        store = self.folder.parent.with_suffix("")
        return (store.parent / self.manifest.files[number].path).resolve() if number else store

    def backup(self, number: int) -> Path:
        return self.folder / (f"backup-{number}" if number else "backup")

    def staged(self, number: int) -> Path:
        return self.folder / f"new-{number}"

    def commit(self, manifest: Manifest) -> None:
        partial = self.folder / "manifest.part"
        with partial.open("wb") as file:
            file.write(json.dumps(msgspec.to_builtins(manifest), indent=2).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        _move({self.manifest_path: partial})
        _sync(self.folder.parent)
        _move({self.target(number): self.staged(number) for number in reversed(range(len(manifest.files)))})

    def undo(self) -> None:
        siblings = self._old_siblings()
        self._undo_mark.touch()
        _sync(self.folder)
        _move({self.target(0): self.backup(0)})
        _move(siblings)

    @property
    def is_undone(self) -> bool:
        return self._undo_mark.exists() and not self.backup(0).exists()

    @property
    def is_in_force(self) -> bool:
        has_content = self.manifest_path.exists() or self.backup(0).exists()
        return has_content and not self.staged(0).exists() and not self.is_undone

    def unsettled(self) -> dict[Path, Path | None]:
        """Each sibling that is not as it should be, with the file that belongs there, if any.

        One that someone else has written since is not ours to touch.
        """
        if not self.is_in_force:
            return self._old_siblings()
        numbers = [int(path.name.removeprefix("new-")) for path in self.folder.glob("new-[0-9]*")]
        return {
            self.target(number): self.staged(number)
            for number in numbers
            if sha256(self.target(number)) == self.manifest.files[number].before
        }

    def _old_siblings(self) -> dict[Path, Path | None]:
        files = self.manifest.files if self.manifest_path.exists() else []
        return {
            self.target(number): self.backup(number) if file.before else None
            for number, file in enumerate(files)
            if number and sha256(self.target(number)) == file.after
        }

    def settle(self) -> None:
        _move(self.unsettled())
        if self.is_in_force:
            self._undo_mark.unlink(missing_ok=True)
            return
        self.manifest_path.unlink(missing_ok=True)
        # These two say that the run is not in force, so they go last.
        for path in sorted(self.folder.iterdir(), key=(self._undo_mark, self.staged(0)).__contains__):
            path.chmod(0o600)
            path.unlink()
        self.folder.rmdir()


class History:
    def __init__(self, store: Path) -> None:
        self.store = store.resolve()
        self.folder = self.store.parent / f"{self.store.name}.driftgate"

    def runs(self) -> list[PastRun]:
        numbered = [path for path in self.folder.glob("[0-9]*") if path.name.isdecimal()]
        return list(map(PastRun, sorted(numbered, key=lambda path: int(path.name))))

    def last(self) -> PastRun | None:
        return next(reversed(self.runs()), None)

    def begin(self) -> PastRun:
        last = self.last()
        run = PastRun(self.folder / f"{int(last.folder.name) + 1 if last else 1:04}")
        self.folder.mkdir(exist_ok=True)
        # It holds the user's data, whose own permissions may be narrow.
        run.folder.mkdir(mode=0o700)
        _sync(self.store.parent)
        return run

    def stand_ins(self) -> dict[Path, Path | None]:
        """What `settle` would put in place, for a reader that must not write."""
        try:
            last = self.last()
            return last.unsettled() if last else {}
        except PermissionError:  # Another user's history.
            return {}

    def settle(self) -> None:
        """Clear up after a run that failed, was cut short or was undone."""
        if last := self.last():
            last.settle()
        with suppress(OSError):
            self.folder.rmdir()


def sha256(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return None


def _move(sources: Mapping[Path, Path | None]) -> None:
    """Put each source in the place of its target, in order. A target without one is deleted."""
    for target, source in sources.items():
        if source:
            _replace(source, target)
        else:
            target.unlink()
    for folder in {target.parent for target in sources}:
        _sync(folder)


def _replace(source: Path, target: Path) -> None:
    """Windows refuses while any program has the target open, and a virus scanner often has, briefly."""
    for pause in (0.05, 0.2, 0.75, None):
        try:
            source.replace(target)
            break
        except PermissionError as error:
            if pause is None:
                hint = "close the program that has it open, check that it is not read-only, and run again"
                raise GateError(f"cannot replace {target}: {error.strerror}", hint) from error
            time.sleep(pause)


def _sync(folder: Path) -> None:
    """Make a folder's entries survive a power cut, on the systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
