"""Opens an SQLite file. None is ever created, and a reader leaves nothing beside it."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from driftgate.errors import GateError
from driftgate.stores.sql.sqlite import Sqlite

WAIT_SECONDS = 2.0
_FULL = "nothing was changed; free some disk space, also in the temporary folder, and run again"
_HINTS = {
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_IOERR: _FULL,
    sqlite3.SQLITE_NOTADB: "check the path; an encrypted database has to be decrypted first",
    sqlite3.SQLITE_CORRUPT: "restore it from a copy, or rebuild a search index that is out of step",
    sqlite3.SQLITE_READONLY: "check the permissions of the file and of its folder",
    sqlite3.SQLITE_CANTOPEN: "check the permissions of the file and of its folder",
    sqlite3.SQLITE_CONSTRAINT: "nothing was changed; loosen that constraint or mend the record",
}


@contextmanager
def connect(path: Path, name: str, options: str = "mode=rw") -> Iterator[Sqlite]:
    """The driver opens no transaction of its own here. Closing rolls back one that is open."""
    try:
        # With the whole path escaped, a Windows share is not taken for a host.
        uri = f"file:{quote(os.fsencode(path), safe='')}"
        with closing(
            sqlite3.connect(f"{uri}?{options}", timeout=WAIT_SECONDS, isolation_level=None, uri=True)
        ) as opened:
            yield Sqlite(opened, name)
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            cause = f"{name} is locked by another program or another migration"
            raise GateError(cause, "nothing was changed; stop it or wait for it, and run again") from error
        hint = _HINTS.get(code, "nothing was changed; mend that in the database, and run again")
        if str(error).startswith(("no such collation", "no such function", "unknown function")):
            hint = "nothing was changed; only the app has that, so drop the index that uses it for this run"
        raise GateError(f"{name}: {error}", hint) from error


@contextmanager
def read_only(path: Path, name: str) -> Iterator[Sqlite]:
    """One snapshot, with what was committed only to the write-ahead log."""
    log, index, journal = (Path(f"{path}-{suffix}") for suffix in ("wal", "shm", "journal"))
    with path.open("rb") as file:
        uses_log = file.read(19)[18:] == b"\2"
    # Even a read-only connection would make the log and its index, and could not remove them.
    is_at_rest, signature = uses_log and not log.exists(), _signature(path)
    with ExitStack() as stack:
        if (log.exists() and not index.exists()) or (journal.exists() and _needs_recovery(path, name)):
            folder = Path(stack.enter_context(TemporaryDirectory()))
            for part in filter(Path.exists, (path, log, journal)):
                shutil.copyfile(part, folder / part.name)
            database = stack.enter_context(connect(folder / path.name, name))
        else:
            database = stack.enter_context(
                connect(path, name, "immutable=1&mode=ro" if is_at_rest else "mode=ro")
            )
        database.run("PRAGMA query_only = ON")
        database.run("BEGIN")
        database.run("SELECT count(*) FROM sqlite_master")
        try:
            yield database
        finally:
            if is_at_rest and _signature(path) != signature:
                raise GateError(f"another program wrote {name} while it was being read", "run again")


def _needs_recovery(path: Path, name: str) -> bool:
    """A writer that died leaves a journal, which only another writer can roll back."""
    with connect(path, name, "mode=ro") as database:
        try:
            database.run("SELECT count(*) FROM sqlite_master")
        except sqlite3.OperationalError as error:
            return error.sqlite_errorcode == sqlite3.SQLITE_READONLY_ROLLBACK
    return False


def _signature(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
