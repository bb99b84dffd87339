"""The tools' TOML configuration."""

import json
import os
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, TypeVar

import msgspec
from msgspec import Struct, field
from msgspec.structs import fields

from reference_impl.errors import Refusal
from reference_impl.ledger.values import JsonObject

FORMAT_VERSION = 1
DEFAULT_CONFIG = Path(".agentx/config.toml")
DEFAULT_DATABASE = ".agentx/ledger.db"
Backend = Literal["local", "file", "object"]
Shape = TypeVar("Shape")
_VARIABLES = {
    "DRIFTGATE_LEDGER_DATABASE": ("database", "url"),
    "DRIFTGATE_LEDGER_ACTOR": ("project", "actor_user_id"),
    "GITLAB_TOKEN": ("gitlab", "private_token"),
    "SVN_USERNAME": ("svn", "username"),
    "SVN_PASSWORD": ("svn", "password"),
}
_DATABASE_KEYS = (("database", "url"), ("postgres", "dsn"), ("database", "dsn"), ("postgres", "url"))
_VARIABLE = re.compile(r"\$\{(\w+)\}")
_TYPO_LIKENESS = 0.85


class Account(Struct):
    username: str | None = None
    email: str | None = None
    aliases: list[str] | None = None


class User(Struct, forbid_unknown_fields=True):
    user_id: str
    display_name: str | None = None
    email: str | None = None
    is_active: bool | None = None
    accounts: dict[str, list[str | Account] | str | Account] = {}
    roles: list[str] | None = None
    profile: str | None = None


class _Project(Struct):
    project_key: str | None = None
    actor_user_id: str | None = None


class _Database(Struct):
    url: str = DEFAULT_DATABASE
    # Why the default may not be the database that was meant.
    doubt: str | None = None


class _Artifacts(Struct):
    backend: Backend = "local"
    root: str = ".agentx/artifacts"
    allowed_prefixes: list[str] | None = None
    max_size_bytes: int | None = None
    object_region: str = "us-east-1"
    object_prefix: str = ""
    # The keys of the section that the tools do not act on.
    ignored: list[str] = []


class _Svn(Struct):
    url: str | None = None
    username: str | None = None
    password: str | None = None
    timeout: int = 300


class _GitLab(Struct):
    url: str | None = None
    project_id: str | int | None = None
    private_token: str | None = None
    ref_name: str | None = None


class _Materialize(Struct):
    batch_size: int = 50


class Settings(Struct):
    """A team's own scripts may share the file, so sections and keys that the tools do not know are theirs."""

    project: _Project = field(default_factory=_Project)
    database: _Database = field(default_factory=_Database)
    artifacts: _Artifacts = field(default_factory=_Artifacts)
    svn: _Svn = field(default_factory=_Svn)
    gitlab: _GitLab = field(default_factory=_GitLab)
    materialize: _Materialize = field(default_factory=_Materialize)
    users: list[User] = []


def load_settings(path: Path | None = None, environ: Mapping[str, str] = os.environ) -> Settings:
    """From `path`, else $DRIFTGATE_LEDGER_CONFIG, else .agentx/config.toml. Variables override the file."""
    named = path or environ.get("DRIFTGATE_LEDGER_CONFIG")
    found = Path(named or DEFAULT_CONFIG)
    data = _load_toml(found) if named or found.exists() else {}
    if isinstance(artifacts := data.get("artifacts"), dict):
        data["artifacts"] = _with_policy(found, artifacts)
    _refuse_typos(found, data)
    database = _choose_database(found, data, environ) if named or found.exists() else _database_above()
    settings = _converted(found, data | {"database": {}}, Settings)
    settings.database = database
    for variable, (section, key) in _VARIABLES.items():
        if environ.get(variable):
            setattr(getattr(settings, section), key, environ[variable])
    return settings


def read_toml(path: Path, shape: type[Shape]) -> Shape:
    return _converted(path, _load_toml(path), shape)


def read_text(path: Path) -> str:
    try:
        raw = path.read_bytes()
        # Windows editors and shells write a byte-order mark, or UTF-16.
        return raw.decode(json.detect_encoding(raw))
    except OSError as error:
        raise Refusal("CONFIG_ERROR", f"cannot read {path}: {error.strerror}; check the path") from error
    except UnicodeError as error:
        raise Refusal("CONFIG_ERROR", f"{path} is not UTF-8 text; save it as UTF-8") from error


def _load_toml(path: Path) -> JsonObject:
    try:
        data = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise Refusal("CONFIG_ERROR", f"{path}: {error}") from error
    if (version := data.pop("version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise Refusal("UNSUPPORTED_FORMAT", f"{path} has format version {version!r}: upgrade driftgate")
    return data


def _converted(path: Path, data: JsonObject, shape: type[Shape]) -> Shape:
    try:
        return msgspec.convert(data, shape)
    except msgspec.ValidationError as error:
        raise Refusal("CONFIG_ERROR", f"{path}: {str(error).replace('`$.', '`')}") from error


def _with_policy(path: Path, section: JsonObject) -> JsonObject:
    """[artifacts] and [artifacts.policy] as one. A key there that is not ours may be meant as a guard."""
    policy = section.pop("policy") if isinstance(section.get("policy"), dict) else {}
    given = policy | section
    if secret := next((key for key in given if re.search("(access|secret)_key(_id)?$", key)), None):
        hint = "set ENGRAM_S3_ACCESS_KEY and ENGRAM_S3_SECRET_KEY in the environment instead"
        raise Refusal("CONFIG_ERROR", f"{path}: [artifacts] must not hold the credential {secret}; {hint}")
    return given | {"ignored": [key for key in given if key not in _Artifacts.__struct_fields__]}


def _refuse_typos(path: Path, data: JsonObject) -> None:
    """A key that is nearly one of ours is misspelt, rather than another program's."""
    for section in fields(Settings):
        given, known = data.get(section.name), getattr(section.type, "__struct_fields__", ())
        if not isinstance(given, dict):
            continue
        for key in (key for key in given if key not in known):
            unset = [each for each in known if each not in given and not key.startswith(f"{each}_")]
            if meant := get_close_matches(key, unset, 1, _TYPO_LIKENESS):
                raise Refusal("CONFIG_ERROR", f"{path}: [{section.name}] has no key {key}; write {meant[0]}")


def _choose_database(path: Path, data: JsonObject, environ: Mapping[str, str]) -> _Database:
    for section, key in _DATABASE_KEYS:
        if not isinstance(data.get(section), dict) or (given := data[section].get(key)) is None:
            continue
        address = _VARIABLE.sub(lambda found: environ.get(found[1]) or found[0], str(given))
        if unset := _VARIABLE.search(address):
            return _Database(doubt=f"{key} under [{section}] in {path} needs the variable {unset[1]}")
        may_be_a_file = (section, key) == ("database", "url") and isinstance(given, str) and given
        if may_be_a_file or re.match(r"\s*([\w+]+://|[a-z_]+\s*=)", address):
            return _Database(address)
        return _Database(doubt=f"{key} under [{section}] in {path} is no connection string")
    if _may_name_another(data):
        return _Database(
            doubt=f"{path} names a database, but not as dsn under [postgres] or url under [database]"
        )
    return _Database()


def _database_above() -> _Database:
    """A tool that is run in a project's subfolder must not start a second ledger there."""
    for path in (folder / DEFAULT_CONFIG for folder in Path.cwd().parents):
        with suppress(Refusal):
            if _may_name_another(_load_toml(path)):
                return _Database(doubt=f"{path} names a database, but only applies in {path.parent.parent}")
    return _Database()


def _may_name_another(data: JsonObject) -> bool:
    """Where the embedded ledger is in use already, what the file mentions is another program's database."""
    sections = ("database", "db", "dsn", "pg", "postgres", "postgresql")
    has_section = any(name.lower() in sections and value for name, value in data.items())
    has_url = re.search(r"postgres(ql)?(\+\w+)?://", str(data)) is not None
    return (has_section or has_url) and not Path(DEFAULT_DATABASE).exists()
