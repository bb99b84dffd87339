"""The kinds of target, and how one is named."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from driftgate.errors import GateError
from driftgate.verify.targets.command import CommandConnection
from driftgate.verify.targets.connection import Connection
from driftgate.verify.targets.python import PythonConnection


@contextmanager
def connect(target: str, timeout: float) -> Iterator[Connection]:
    with closing(_connection(target, timeout)) as connection:
        connection.open()
        yield connection


def _connection(target: str, timeout: float) -> Connection:
    kind, _, rest = target.partition(":")
    if target == "reference":
        return PythonConnection("the reference", timeout, "reference_impl.adapter:Adapter")
    if kind == "python":
        return PythonConnection(target, timeout, rest)
    if kind == "cmd":
        return CommandConnection(target, timeout, rest)
    raise GateError(f"{target} is not a target", "give reference, python:MODULE:ATTR, cmd:COMMAND or a URL")
