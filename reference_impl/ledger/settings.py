"""The tools' TOML configuration."""

import json
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, TypeVar

import msgspec
from msgspec import Struct, field

from reference_impl.errors import Refusal

FORMAT_VERSION = 1
DEFAULT_CONFIG = Path(".agentx/config.toml")
Backend = Literal["local", "file", "object"]
Shape = TypeVar("Shape")
_VARIABLES = {
    "DRIFTGATE_LEDGER_DATABASE": ("database", "url"),
    "DRIFTGATE_LEDGER_ACTOR": ("project", "actor_user_id"),
    "GITLAB_TOKEN": ("gitlab", "private_token"),
    "SVN_USERNAME": ("svn", "username"),
    "SVN_PASSWORD": ("svn", "password"),
}


class _Section(Struct, forbid_unknown_fields=True):
    """A misspelt key is refused, since it could be a guard that is silently off."""


class User(_Section):
    user_id: str
    display_name: str | None = None
    email: str | None = None
    is_active: bool | None = None
    accounts: dict[Literal["svn", "git", "gitlab"], list[str] | str] = {}
    roles: list[str] | None = None
    profile: str | None = None


class _Project(_Section):
    project_key: str | None = None
    actor_user_id: str | None = None


class _Database(_Section):
    url: str = ".agentx/ledger.db"


class _Artifacts(_Section):
    backend: Backend = "local"
    root: str = ".agentx/artifacts"
    allowed_prefixes: list[str] | None = None
    max_size_bytes: int | None = None
    object_region: str = "us-east-1"
    object_prefix: str = ""


class _Svn(_Section):
    url: str | None = None
    username: str | None = None
    password: str | None = None
    timeout: int = 300


class _GitLab(_Section):
    url: str | None = None
    project_id: str | int | None = None
    private_token: str | None = None
    ref_name: str | None = None


class _Materialize(_Section):
    batch_size: int = 50


class Settings(Struct):
    """Sections of other tools that share the file are ignored."""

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
    settings = read_toml(found, Settings) if named or found.exists() else Settings()
    for variable, (section, key) in _VARIABLES.items():
        if environ.get(variable):
            setattr(getattr(settings, section), key, environ[variable])
    return settings


def read_toml(path: Path, shape: type[Shape]) -> Shape:
    try:
        raw = path.read_bytes()
        # Windows editors and shells write a byte-order mark, or UTF-16.
        data = tomllib.loads(raw.decode(json.detect_encoding(raw)))
        if (version := data.pop("version", FORMAT_VERSION)) != FORMAT_VERSION:
            raise Refusal("UNSUPPORTED_FORMAT", f"{path} has format version {version!r}: upgrade driftgate")
        return msgspec.convert(data, shape)
    except OSError as error:
        raise Refusal("CONFIG_ERROR", f"cannot read {path}: {error.strerror}; check the path") from error
    except UnicodeError as error:
        raise Refusal("CONFIG_ERROR", f"{path} is not UTF-8 text; save it as UTF-8") from error
    except (tomllib.TOMLDecodeError, msgspec.ValidationError) as error:
        raise Refusal("CONFIG_ERROR", f"{path}: {str(error).replace('`$.', '`')}") from error
