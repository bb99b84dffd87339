"""Keeps mutants, whose guards may be broken, inside a temporary folder and off the network."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any
from unittest import mock

# Python's audit events that change files, and how many of their first arguments are paths.
_CHANGES = {
    "open": 1,
    "os.link": 2,
    "os.mkdir": 1,
    "os.remove": 1,
    "os.rename": 2,
    "os.rmdir": 1,
    "os.utime": 1,
}
_OUTSIDE = {"socket.connect", "socket.getaddrinfo", "subprocess.Popen"}


@contextmanager
def confined() -> Iterator[None]:
    with tempfile.TemporaryDirectory(prefix="mutation-") as name:
        folder = os.path.realpath(name)

        def guard(event: str, arguments: tuple[Any, ...]) -> None:
            if event in _OUTSIDE or (event in _CHANGES and _leaves(folder, event, arguments)):
                raise PermissionError(f"{event} is not allowed outside {folder}")

        with (
            chdir(folder),
            mock.patch.dict(os.environ, HOME=folder),
            mock.patch.object(tempfile, "tempdir", folder),
            mock.patch.object(sys, "dont_write_bytecode", True),
        ):
            sys.addaudithook(guard)
            yield


def _leaves(folder: str, event: str, arguments: tuple[Any, ...]) -> bool:
    if event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR):
        return False
    paths = [os.fsdecode(each) for each in arguments[: _CHANGES[event]] if not isinstance(each, int)]
    return not all(Path(os.path.realpath(path)).is_relative_to(folder) for path in paths)
