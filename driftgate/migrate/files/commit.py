"""Writes a store's new files to one side, and puts them in place with the old ones as the backup."""

import hashlib
import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from driftgate.errors import GateError
from driftgate.migrate.access import copy_access
from driftgate.migrate.files.rewrite import Rewrite
from driftgate.paths import shown
from driftgate.stores.base import StoreRequest
from driftgate.stores.files.encoding import BLOCK, blocks
from driftgate.stores.files.history import FORMAT_VERSION, History, Manifest, PastRun, Replaced, sha256
from driftgate.stores.files.sources import signature
from driftgate.stores.files.store import FileStore


class Staged:
    """The result of a rewrite, in the folder of its run."""

    def __init__(
        self, request: StoreRequest, store: FileStore, rewrite: Rewrite, run: PastRun, durably: bool
    ) -> None:
        self._request = replace(request, contract=store.contract.name, tables=rewrite.stored_names)
        self._store, self._run, self._history = store, run, History(store.path)
        self._hashes: Mapping[Path, str | None] = {
            path: None if content is None else _write(run.staged(at), content, durably)
            for at, (path, content) in enumerate(rewrite.contents().items())
        }

    def read_back(self) -> closing[FileStore]:
        staged = {
            path.resolve(): self._run.staged(at) if checksum else None
            for at, (path, checksum) in enumerate(self._hashes.items())
        }
        return closing(FileStore(self._request, {**self._history.stand_ins(), **staged}))

    def commit(self, journal: Iterable[bytes], reverts: str | None = None) -> list[Path]:
        """Returns the backup of each file that another program wrote just as it was replaced."""
        run, store, request = self._run, self._store, self._request
        _write(run.journal, journal, durably=True)
        files = [self._back_up(at, path) for at, path in enumerate(self._hashes)]
        columns = {table: dict(keys) for table, keys in request.columns.items()}
        run.prepare(
            Manifest(
                FORMAT_VERSION,
                store.contract.name,
                request.encoding,
                store.stored_names,
                files,
                columns,
                reverts,
            )
        )
        backups = {backup: signature(backup) for backup in map(run.backup, range(len(files)))}
        for path in {*store.sources.signatures, *self._hashes}:
            if signature(path) != store.sources.signatures.get(path):
                cause = f"another program wrote {shown(path)} while this one was working on it"
                raise GateError(cause, "nothing was changed; stop that program and run again")
        # Windows replaces no file that is open.
        store.close()
        run.commit()
        return [backup for backup, before in backups.items() if signature(backup) != before]

    def _back_up(self, number: int, path: Path) -> Replaced:
        """A new sibling has no backup, and takes the main file's permissions."""
        backup, new_hash = self._run.backup(number), self._hashes[path]
        if path.exists():
            _keep(path.resolve(), backup)
        if new_hash:
            copy_access(path if path.exists() else self._history.store, self._run.staged(number))
        name = Path(os.path.relpath(path.resolve(), self._history.store.parent)).as_posix()
        return Replaced(name, sha256(backup), new_hash, backup.stat().st_size if backup.exists() else None)


def _keep(path: Path, backup: Path) -> None:
    """The file itself, unless the file system has no hard links or the user has another link to write by."""
    with suppress(OSError):
        if path.stat().st_nlink == 1:
            backup.hardlink_to(path)
            return
    with path.open("rb") as file:
        checksum = _write(backup, blocks(file), durably=True)
    if sha256(backup) != checksum:
        raise GateError(f"the backup of {shown(path)} does not read back as written", "check the disk")
    copy_access(path, backup)
    shutil.copystat(path, backup)


def _write(path: Path, content: Iterable[bytes], durably: bool) -> str:
    checksum = hashlib.sha256()
    with path.open("wb", BLOCK) as file:
        for piece in content:
            file.write(piece)
            checksum.update(piece)
        if durably:
            file.flush()
            os.fsync(file.fileno())
    return checksum.hexdigest()
