"""The secrets that come with a URL target. No message here quotes what the user wrote."""

import os
import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from urllib.parse import unquote, urlsplit

from driftgate.errors import GateError
from driftgate.verify.secrets import Secrets, secrets_in

HEADERS_VARIABLE = "DRIFTGATE_HEADERS"
_HEADER = re.compile(r"\s*([!#$%&'*+.^_`|~\w-]+):\s*(\S.*?)\s*", re.ASCII | re.DOTALL)


def is_url(target: str) -> bool:
    return target.lower().startswith(("http://", "https://"))


def public(target: str) -> str:
    """The target without a URL's user and password, or a command's secrets."""
    if not target.startswith(("cmd:", "python:")):
        target = re.sub(r"^(\w+:/+)?.*@", r"\1", target)
    return target if is_url(target) else secrets_in(target).conceal(target)


class Credentials:
    def __init__(self, url: str, given: Sequence[str]) -> None:
        inherited = filter(str.strip, os.environ.get(HEADERS_VARIABLE, "").splitlines())
        self.headers = dict(map(_header, [*inherited, *given]))
        secrets = [piece for value in self.headers.values() for piece in _pieces(value)]
        if login := _login(url):
            token = b64encode(":".join(login).encode()).decode()
            self.headers.setdefault("authorization", f"Basic {token}")
            secrets += [token, ":".join(login), *filter(None, login)]
        self.secrets = Secrets(secrets)


def _header(line: str) -> tuple[str, str]:
    parts = _HEADER.fullmatch(line)
    if not parts:
        hint = 'write each like --header "Authorization: Bearer TOKEN", with the quotes'
        raise GateError("a header is not a name, a colon and a value", hint)
    name = parts[1]

    def expand(variable: re.Match[str]) -> str:
        if value := os.environ.get(variable[1], "").strip():
            return value
        raise GateError(f"the header {name} needs the environment variable {variable[1]}", "set it")

    value = re.sub(r"\$\{(\w+)\}", expand, parts[2])
    if not (value.isascii() and value.isprintable()):
        raise GateError(f"the header {name} holds more than printable ASCII", "check how it was pasted")
    return name.lower(), value


def _pieces(value: str) -> Iterator[str]:
    """The value, and the tokens in it that a server might quote alone."""
    yield value
    yield from re.findall(r"^\w+ +(\S+)$", value)
    yield from re.findall(r'(?:^|[;,] *)[\w.-]+="?([^;,"=][^;,"]*)', value)


def _login(url: str) -> tuple[str, str] | None:
    try:
        parts = urlsplit(url)
        is_plain = parts.hostname and parts.port != 0 and not (parts.query or parts.fragment)
    except ValueError:
        is_plain = False
    if not is_plain or "@" in parts.path or not url.isprintable():
        raise GateError(
            "the target is not a URL of the form http://HOST:PORT/PATH",
            "leave out any query, percent-encode a password, and pass a token with --header",
        )
    return (unquote(parts.username or ""), unquote(parts.password or "")) if "@" in parts.netloc else None
