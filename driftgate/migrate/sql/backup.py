"""A verified copy of an SQLite database, made before a migration touches it."""

from itertools import count
from pathlib import Path
from typing import Self

from driftgate.errors import GateError
from driftgate.migrate.access import copy_access
from driftgate.paths import shown
from driftgate.stores.sql.address import Address
from driftgate.stores.sql.database import Row, quoted
from driftgate.stores.sql.sqlite import Sqlite
from driftgate.stores.sql.sqlite_files import connect


def copy(source: Sqlite, target: Path) -> None:
    """Through SQLite, since committed rows may be only in the write-ahead log. The copy is a single file."""
    target.touch(0o600)
    with connect(target, source.name) as copied:
        source.connection.backup(copied.connection)
        copied.run("PRAGMA journal_mode = DELETE")


class Backup:
    """Made when it is first needed, and deleted on leaving the block unless it was kept."""

    def __init__(self, address: Address | None) -> None:
        self._address = address
        self._file: Path | None = None
        self._is_kept = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._file and not self._is_kept:
            self._file.unlink()

    @property
    def name(self) -> str | None:
        return shown(self._file) if self._file else None

    def keep(self) -> None:
        self._is_kept = True

    def make(self) -> None:
        """The caller holds the write lock and has not written. Only an SQLite file gets a backup."""
        if self._file or not (self._address and (path := self._address.path)):
            return
        partial = Path(f"{path}.backup-partial")
        try:
            _remove(partial)
            # The connection that holds the lock cannot be the source.
            with connect(path, self._address.name, "mode=ro") as source:
                copy(source, partial)
                _verify(partial, source)
            copy_access(path, partial)
            names = (Path(f"{path}.backup-{number}") for number in count(1))
            self._file = partial.replace(next(name for name in names if not name.exists()))
        finally:
            _remove(partial)


def _verify(path: Path, source: Sqlite) -> None:
    with connect(path, source.name, "mode=ro") as copied:
        # A table that needs a collation or a function of the app's own cannot be checked here.
        verdicts = copied.attempt("PRAGMA quick_check(1)") or [
            verdict
            for name in _tables(copied)
            for verdict in copied.attempt(f"PRAGMA quick_check({quoted(name)})") or ()
        ]
        problem = next((" ".join(verdict.split()) for (verdict,) in verdicts if verdict != "ok"), None)
        if problem or _contents(copied) != _contents(source):
            raise GateError(
                f"the backup of {source.name} is not sound: {problem or 'it differs'}",
                "nothing was changed; check the disk, and the database with PRAGMA integrity_check",
            )


def _tables(database: Sqlite) -> list[str]:
    return [
        name
        for (name,) in database.run("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0")
    ]


def _contents(database: Sqlite) -> tuple[list[Row], list[list[Row] | None]]:
    counts = [
        database.attempt(f"SELECT count(*) FROM {quoted(name)} NOT INDEXED") for name in _tables(database)
    ]
    return database.run("SELECT * FROM sqlite_master"), counts


def _remove(path: Path) -> None:
    for suffix in ("", "-journal", "-wal", "-shm"):
        Path(f"{path}{suffix}").unlink(missing_ok=True)
