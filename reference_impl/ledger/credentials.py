"""Keeps tokens and passwords out of whatever is stored or shown."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

# What follows the colon is a password, slashes and all, unless it is a port.
_LOGIN = re.compile(
    r"(?P<scheme>\b[A-Za-z][\w+.-]*://)(?P<user>[^/\s:\[]*)(?::(?P<password>[^/\s]*|(?![0-9]*/)[^\s@]*))?@"
)
_TOKEN = re.compile(r"(?<=[?&])(?:private_token|access_token|job_token|password)=[^&#\s]*&?", re.IGNORECASE)


def login_of(url: str) -> tuple[str | None, str | None]:
    """The user and the password that a URL carries."""
    if not (found := _LOGIN.match(url)):
        return None, None
    return unquote(found["user"]), found["password"] and unquote(found["password"])


def without_credentials(text: str) -> str:
    """Over HTTP a user name is often a token, so only an ssh address keeps its own."""
    text = _LOGIN.sub(lambda at: at["scheme"] + (f"{at['user']}@" if "ssh" in at["scheme"] else ""), text)
    text, removed = _TOKEN.subn("", text)
    return text.rstrip("?&") if removed else text


def redacted(text: str, secrets: Iterable[str | None]) -> str:
    for secret in filter(None, secrets):
        text = text.replace(secret, "***")
    return without_credentials(text)
