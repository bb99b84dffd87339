"""The kinds of target, and how one is named."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from driftgate.errors import GateError
from driftgate.verify.http.credentials import is_url, public
from driftgate.verify.targets.command import CommandConnection
from driftgate.verify.targets.connection import Connection
from driftgate.verify.targets.python import PythonConnection


@contextmanager
def connect(target: str, timeout: float, headers: Sequence[str] = ()) -> Iterator[Connection]:
    with closing(_connection(target, timeout, headers)) as connection:
        connection.open()
        yield connection


def _connection(target: str, timeout: float, headers: Sequence[str]) -> Connection:
    if is_url(target):
        from driftgate.verify.targets.http import HttpConnection

        return HttpConnection(target, timeout, headers)
    if headers:
        raise GateError("headers are for a target that is a URL", "give --target http://HOST:PORT")
    kind, _, rest = target.partition(":")
    if target == "reference":
        return PythonConnection("the reference", timeout, "reference_impl.adapter:Adapter")
    if kind == "python":
        return PythonConnection(target, timeout, rest)
    if kind == "cmd":
        return CommandConnection(public(target), timeout, rest)
    hint = "give reference, python:MODULE:ATTR, cmd:COMMAND or a URL that starts with http:// or https://"
    raise GateError(f"{public(target).partition('?')[0]} is not a target", hint)
