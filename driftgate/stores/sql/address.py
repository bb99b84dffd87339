"""Where a database is. The password is split off first, so that nothing else can show it."""

import re
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote

from driftgate.errors import GateError
from driftgate.paths import shown

# People paste passwords that hold @, / or ? as they are, so one runs to the last @.
_PASSWORD = re.compile(r"(://[^:/?]*):(?!\d+(?:/[^?@]*)?\?\w+=)(.*)@", re.DOTALL)
_SECRET_OPTION = re.compile(r"(?<=[?&])(\w*password)=([^&]*)&?", re.IGNORECASE)


@dataclass(frozen=True)
class Address:
    # For people.
    name: str
    # An SQLite file, or else a PostgreSQL URL and the connection options that were taken out of it.
    path: Path | None = None
    url: str = ""
    secrets: dict[str, str] = field(default_factory=dict, repr=False)


def parse_address(location: str) -> Address:
    scheme, is_url, rest = location.partition("://")
    kind = scheme.partition("+")[0].lower()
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
        raise GateError(
            f"{name} is not a URL that driftgate reads",
            "give a file's path, sqlite:///PATH or postgresql://USER@HOST/DATABASE",
        )
    if not find_spec("psycopg"):
        raise GateError(
            "PostgreSQL needs a driver that is not installed", "pip install 'driftgate[postgres]'"
        )
    user, at, place = name.partition("://")[2].rpartition("@")
    user = user if "/" in user else user.replace("@", "%40")
    return Address(name, url=f"postgresql://{user}{at}{place}", secrets=secrets)


def _file(path: Path) -> Address:
    if not path.is_file():
        raise GateError(f"cannot read {shown(path)}: there is no such file", "check the path")
    return Address(shown(path), path.resolve())
