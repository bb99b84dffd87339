"""The migrations that were applied to a file, kept in the folder `<file>.driftgate` beside it.

Each has a numbered folder with its journal, its manifest, and a backup of each file. One rename of the main
file is the commit, in both directions:

- A migration puts the siblings in place, then moves the new main file out of its folder.
- An undo marks the folder, moves the main file's backup out of it, then puts the siblings back.

So a run whose new main file is still there, or that is marked and whose backup is gone, is not in force, and
all that remains to do is to put its siblings back. A migration's renames follow each other with no wait for
the disk, so that a kill hardly ever falls between them. A power cut may then keep the main file's rename and
lose a sibling's: the run is in force, and what remains is to move that sibling out too.

A backup is the old file itself, through a hard link. So what another program writes to it just before the
rename, or later through a handle that it kept open, is in the backup and not lost.

`undo --merge` writes new content, so it is a run too. Its manifest names the run that it reverts.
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
    # SHA-256 in hex. A file that the run created has none before, and one that it removed none after.
    before: str | None
    after: str | None
    # Of the backup, in bytes.
    size: int | None = None


class Manifest(msgspec.Struct):
    version: int
    contract: str
    encoding: str | None
    tables: dict[str, str]
    files: list[Replaced]
    columns: dict[str, dict[str, str]] = {}
    reverts: str | None = None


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

    def prepare(self, manifest: Manifest) -> None:
        partial = self.folder / "manifest.part"
        with partial.open("wb") as file:
            file.write(json.dumps(msgspec.to_builtins(manifest), indent=2).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        _move({self.manifest_path: partial})
        _sync(self.folder.parent)

    def commit(self) -> None:
        files = reversed(list(enumerate(self.manifest.files)))
        _move({self.target(at): self.staged(at) if file.after else None for at, file in files})

    def changed_backups(self) -> list[Path]:
        """Those that are damaged, or that another program has written."""
        hashes = {self.backup(at): file.before for at, file in enumerate(self.manifest.files) if file.before}
        return [backup for backup, expected in hashes.items() if sha256(backup) != expected]

    def undo(self) -> list[Path]:
        """Returns where it kept each file that another program wrote just as it was replaced."""
        siblings = self._old_siblings()
        displaced = {self.folder / f"undone-{at}": at for at in range(len(self.manifest.files))}
        for path, at in displaced.items():
            with suppress(OSError):
                path.hardlink_to(self.target(at))
        self._undo_mark.touch()
        _sync(self.folder)
        _move({self.target(0): self.backup(0)})
        _move(siblings)
        return [
            path.replace(self.folder.with_name(f"written-{time.time_ns()}-{self.target(at).name}"))
            for path, at in displaced.items()
            if sha256(path) not in (None, self.manifest.files[at].after)
        ]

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
            for path in [*self.folder.glob("undone-*"), *self.folder.glob(self._undo_mark.name)]:
                _remove(path)
            return
        self.manifest_path.unlink(missing_ok=True)
        # These two say that the run is not in force, so they go last.
        for path in sorted(self.folder.iterdir(), key=(self._undo_mark, self.staged(0)).__contains__):
            _remove(path)
        self.folder.rmdir()


class History:
    def __init__(self, store: Path) -> None:
        self.store = store.resolve()
        self.folder = self.store.parent / f"{self.store.name}.driftgate"

    def runs(self) -> list[PastRun]:
        numbered = [path for path in self.folder.glob("[0-9]*") if path.name.isdecimal()]
        return list(map(PastRun, sorted(numbered, key=lambda path: int(path.name))))

    def in_force(self) -> list[PastRun]:
        """The migrations and the merges whose changes the store has, the oldest first."""
        runs = [run for run in self.runs() if run.is_in_force]
        reverted = {run.manifest.reverts for run in runs}
        return [run for run in runs if run.folder.name not in reverted]

    def migrations(self) -> list[PastRun]:
        return [run for run in self.in_force() if not run.manifest.reverts]

    def resized_backups(self) -> list[Path]:
        """Most of the backups that another program has written, found without reading them."""
        try:
            runs = self.migrations()
        except (GateError, PermissionError):  # A damaged history, or another user's, stops only an undo.
            return []
        sizes = {
            run.backup(at): it.size for run in runs for at, it in enumerate(run.manifest.files) if it.size
        }
        return [backup for backup, size in sizes.items() if backup.exists() and backup.stat().st_size != size]

    def begin(self) -> PastRun:
        last = next(reversed(self.runs()), None)
        run = PastRun(self.folder / f"{int(last.folder.name) + 1 if last else 1:04}")
        self.folder.mkdir(exist_ok=True)
        # It holds the user's data, whose own permissions may be narrow.
        run.folder.mkdir(mode=0o700)
        _sync(self.store.parent)
        return run

    def stand_ins(self) -> dict[Path, Path | None]:
        """What `settle` would put in place, for a reader that must not write."""
        try:
            return {path: source for run in self.runs() for path, source in run.unsettled().items()}
        except PermissionError:  # Another user's history.
            return {}

    def settle(self) -> None:
        """Clear up after a run that failed, was cut short or was undone."""
        for run in self.runs():
            run.settle()
        with suppress(OSError):
            self.folder.rmdir()


def sha256(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return None


def _remove(path: Path) -> None:
    try:
        path.unlink()
    except PermissionError:  # Windows deletes no read-only file.
        path.chmod(0o600)
        path.unlink()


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
