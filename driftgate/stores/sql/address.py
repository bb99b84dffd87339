"""Where a database is. The password is split off first, so that nothing else can show it."""

import re
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote, unquote

from driftgate.errors import GateError
from driftgate.paths import shown
from driftgate.stores.base import is_address, is_keyword_string

# People paste passwords that hold @, / or ? as they are, so one runs to the last @.
_PASSWORD = re.compile(r"(://[^:/?]*):(?!\d+(?:/[^?@]*)?\?\w+=)(.*)@", re.DOTALL)
_SECRET_OPTION = re.compile(r"(?<=[?&])(\w*password)=([^&]*)&?", re.IGNORECASE)
# Options that Prisma and connection pools add to a URL, and that libpq would refuse.
_CLIENT_OPTION = re.compile(
    r"(?<=[?&])(schema|connection_limit|pool_timeout|socket_timeout|pgbouncer|statement_cache_size"
    r"|max_idle_connection_lifetime|max_connection_lifetime|supa)=([^&]*)&?"
)
_KEYWORD = re.compile(r"\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(?!')((?:[^\s\\]|\\.)*))\s*", re.DOTALL)
_FORMS = "give a file's path, sqlite:///PATH, postgresql://USER@HOST/DATABASE or 'host=HOST dbname=DATABASE'"


@dataclass(frozen=True)
class Address:
    # For people.
    name: str
    # An SQLite file, or else a PostgreSQL URL and the connection options that were taken out of it.
    path: Path | None = None
    url: str = ""
    secrets: dict[str, str] = field(default_factory=dict, repr=False)
    # The schema of the tables whose names have none.
    schema: str | None = None


def parse_address(location: str) -> Address:
    if is_keyword_string(location):
        location = _as_url(location)
    scheme, is_url, rest = location.partition("://")
    kind = scheme.partition("+")[0].lower()
    if not is_url and is_address(location):
        raise GateError("the URL lacks the :// after its scheme", _FORMS)
    if not is_url:
        return _file(Path(location))
    if kind == "sqlite" and rest.startswith("/"):
        literal = rest[1:].partition("?")[0]
        return _file(Path(literal if Path(literal).exists() else unquote(literal)))
    secrets = {option.lower(): unquote(value) for option, value in _SECRET_OPTION.findall(location)}
    name = _SECRET_OPTION.sub("", location).rstrip("?&")
    if found := _PASSWORD.search(name):
        secrets["password"] = unquote(found[2])
        name = _PASSWORD.sub(r"\1@", name)
    if kind not in ("postgres", "postgresql"):
        raise GateError(f"{name} is not a URL that driftgate reads", _FORMS)
    if not find_spec("psycopg"):
        raise GateError(
            "PostgreSQL needs a driver that is not installed", "pip install 'driftgate[postgres]'"
        )
    schema = dict(_CLIENT_OPTION.findall(name)).get("schema")
    user, at, place = _CLIENT_OPTION.sub("", name).rstrip("?&").partition("://")[2].rpartition("@")
    user = user if "/" in user else user.replace("@", "%40")
    url = f"postgresql://{user}{at}{place}"
    return Address(name, url=url, secrets=secrets, schema=schema and unquote(schema))


def _as_url(keywords: str) -> str:
    """libpq's other form, `host=db password='a b'`. An error quotes none of it, as any part may be secret."""
    if _KEYWORD.sub("", keywords) or re.search(r";\s*\w[\w ]*=", re.sub("'.*'", "", keywords)):
        raise GateError(
            "the connection string is not a list of KEY=VALUE",
            "separate the pairs with spaces, and single-quote a value that has a space or a semicolon",
        )
    pairs = {key: re.sub(r"\\(.)", r"\1", quoted or bare) for key, quoted, bare in _KEYWORD.findall(keywords)}
    database = quote(pairs.pop("dbname", ""), safe="")
    return f"postgresql:///{database}?{'&'.join(f'{key}={quote(value)}' for key, value in pairs.items())}"


def _file(path: Path) -> Address:
    if not path.is_file():
        raise GateError(f"cannot read {shown(path)}: there is no such file", "check the path")
    return Address(shown(path), path.resolve())
