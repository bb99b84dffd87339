"""Reads a database's address. What is meant for a server is never taken for the name of a new file."""

import re
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from reference_impl.errors import Refusal

_KEYWORDS = re.compile(r"^\s*[a-z_]+\s*=|password=")
_NEARLY_A_URL = re.compile(r"(?i)postgres(ql)?:|[^/\\]+:[0-9]+(/|$)|[^/\\]+:[^/\\]*@")


def parse_address(address: str, folder: Path) -> URL:
    """A postgresql:// or sqlite:// URL, libpq's `host=... dbname=...`, or an SQLite file under `folder`."""
    if "://" in address:
        url = _from_url(address)
    elif _KEYWORDS.search(address):
        url = _from_keywords(address)
    elif _NEARLY_A_URL.match(address):
        raise _malformed()
    else:
        url = URL.create("sqlite", database=str(folder / Path(address).expanduser()))
    is_sqlite = url.get_backend_name() == "sqlite"
    return url if is_sqlite else url.set(query={"connect_timeout": "15", **url.query})


def _from_url(address: str) -> URL:
    try:
        url = make_url(address.strip())
    except (ArgumentError, ValueError):
        raise _malformed() from None
    is_postgres = url.get_backend_name() in ("postgres", "postgresql")
    if url.get_backend_name() != "sqlite" and (not is_postgres or "@" in f"{url.host}{url.database}"):
        raise _malformed()
    return url


def _from_keywords(address: str) -> URL:
    from psycopg import ProgrammingError
    from psycopg.conninfo import conninfo_to_dict

    try:
        given = {name: str(value) for name, value in conninfo_to_dict(address).items()}
    except ProgrammingError:
        raise _malformed() from None
    password, database = given.pop("password", None), given.pop("dbname", None)
    return URL.create("postgresql", given.pop("user", None), password, database=database, query=given)


def _malformed() -> Refusal:
    # The message does not repeat the address, which may hold a password.
    return Refusal(
        "CONFIG_ERROR",
        "the database is not a file's path, sqlite:///FILE, postgresql://HOST/NAME or host=HOST dbname=NAME; "
        "in a URL, percent-encode any @ or / in a password",
    )
