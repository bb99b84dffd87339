"""A verified copy of an SQLite database, made before a migration touches it."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from driftgate.errors import GateError
from driftgate.paths import shown
from driftgate.stores.sql.database import Row, quoted
from driftgate.stores.sql.sqlite import Sqlite
from driftgate.stores.sql.sqlite_files import connect


def copy(source: Sqlite, target: Path) -> None:
    """Through SQLite, since committed rows may be only in the write-ahead log. The copy is a single file."""
    target.touch(0o600)
    with connect(target, source.name) as copied:
        source.connection.backup(copied.connection)
        copied.run("PRAGMA journal_mode = DELETE")


@contextmanager
def backed_up(path: Path, name: str) -> Iterator[Path]:
    """The caller holds the write lock. The backup is kept unless the block fails, which commits nothing."""
    partial = Path(f"{path}.backup-partial")
    target = next(free for number in count(1) if not (free := Path(f"{path}.backup-{number}")).exists())
    try:
        _remove(partial)
        # The connection that holds the lock cannot be the source.
        with connect(path, name, "mode=ro") as source:
            copy(source, partial)
            with connect(partial, shown(partial), "mode=ro") as copied:
                (verdict, *_), *_ = copied.run("PRAGMA quick_check(1)")
                if verdict != "ok" or _contents(copied) != _contents(source):
                    cause = f"the backup of {name} is not sound: {' '.join(verdict.split())}".removesuffix(
                        ": ok"
                    )
                    raise GateError(
                        cause, "nothing was changed; check the disk, and run PRAGMA integrity_check"
                    )
        shutil.copymode(path, partial)
        partial.replace(target)
    finally:
        _remove(partial)
    try:
        yield target
    except Exception:
        target.unlink()
        raise


def _contents(database: Sqlite) -> tuple[list[Row], list[list[Row]]]:
    stored = database.run("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0")
    counts = [database.run(f"SELECT count(*) FROM {quoted(name)}") for (name,) in stored]
    return database.run("SELECT * FROM sqlite_master"), counts


def _remove(path: Path) -> None:
    for suffix in ("", "-journal", "-wal", "-shm"):
        Path(f"{path}{suffix}").unlink(missing_ok=True)
