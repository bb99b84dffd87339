"""Keeps two migrations off one file. The system releases the lock when its process dies."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from driftgate.errors import GateError
from driftgate.paths import shown


@contextmanager
def exclusive(store: Path) -> Iterator[None]:
    """The lock is on a file of its own, since the store is about to be replaced."""
    if not store.is_file():
        raise GateError(f"cannot read {shown(store)}: there is no such file", "check the path")
    path = Path(f"{store.resolve()}.driftgate-lock")
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        _lock(descriptor)
        # The holder before us may have deleted the file between our opening and our locking it.
        if not os.path.samestat(os.fstat(descriptor), path.stat()):
            raise BlockingIOError
    except OSError as error:
        os.close(descriptor)
        raise GateError(
            f"another migration or undo is running on {shown(store)}", "wait for it to end"
        ) from error
    try:
        yield
    finally:
        _release(descriptor, path)


if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(descriptor: int, path: Path) -> None:
        os.close(descriptor)
        with suppress(OSError):  # The next holder has it open already.
            path.unlink()

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(descriptor: int, path: Path) -> None:
        with suppress(OSError):
            path.unlink()
        os.close(descriptor)
