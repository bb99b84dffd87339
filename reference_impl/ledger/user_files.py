"""The users of a repository: a team's one YAML file for each, and the TOML lists."""

from pathlib import Path
from typing import Any

import msgspec
import yaml
from msgspec import Struct

from reference_impl.errors import Refusal
from reference_impl.ledger.settings import User, read_text, read_toml

_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")
_YES_AND_NO = {"yes": True, "on": True, "true": True, "no": False, "off": False, "false": False}


class _TextLoader(yaml.SafeLoader):
    """Reads scalars as text, since 007 and no are user names."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [resolver for resolver in resolvers if resolver[0] in _KEPT_TAGS]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }


class _UserList(Struct, forbid_unknown_fields=True):
    users: list[User] = []


def read_users(repo_root: Path) -> tuple[list[list[User]], list[list[User]]]:
    """The repository's standard layers, and the layers of local overrides."""
    folder = repo_root / ".agentx"
    files = [
        path
        for path in sorted(folder.glob("users/[!.]*"))
        if path.suffix.lower() in (".yaml", ".yml") and path.is_file()
    ]
    local = [path for path in files if path.stem.endswith(".local")]
    return (
        [[_read_user(path) for path in files if path not in local], _read_list(folder / "user.config.toml")],
        [[_read_user(path) for path in local], _read_list(folder / "user.config.local.toml")],
    )


def _read_list(path: Path) -> list[User]:
    return read_toml(path, _UserList).users if path.exists() else []


def _read_user(path: Path) -> User:
    try:
        return msgspec.convert(_known_fields(yaml.load(read_text(path), _TextLoader)), User, strict=False)
    except (yaml.YAMLError, msgspec.ValidationError, ValueError, RecursionError) as error:
        cause = " ".join(str(error).replace("`$.", "`").replace('in "<unicode string>", ', "at ").split())
        raise Refusal("CONFIG_ERROR", f"{path} does not describe a user: {cause}") from error


def _known_fields(data: Any) -> Any:
    """A team's own scripts read these files too, so other keys are theirs."""
    if not isinstance(data, dict):
        return data
    fields = {name: data[name] for name in User.__struct_fields__ if data.get(name) is not None}
    if isinstance(active := fields.get("is_active"), str):
        fields["is_active"] = _YES_AND_NO.get(active.lower(), active)
    if isinstance(accounts := fields.get("accounts"), dict):
        fields["accounts"] = {kind: names for kind, names in accounts.items() if _is_filled_in(names)}
    return fields


def _is_filled_in(account: Any) -> bool:
    """A file that was copied from a template has blanks for the accounts that its user lacks."""
    return any(account.values()) if isinstance(account, dict) else bool(account)
