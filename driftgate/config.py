"""Finds and reads `driftgate.toml`, or `[tool.driftgate]` in `pyproject.toml`."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, get_args

import msgspec

from driftgate.catalog import Catalog
from driftgate.enforcement import clause_named
from driftgate.errors import GateError, suggestion
from driftgate.fields.names import folded
from driftgate.tailoring import Level, Tailoring
from driftgate.textfiles import conform, nested_too_deeply, read_text, require_version

FILE_NAME = "driftgate.toml"
FORMAT_VERSION = 1
_HINT = "correct that key"
Shape = TypeVar("Shape")


class Settings(msgspec.Struct, forbid_unknown_fields=True):
    """The top level. Each verb checks its own section against its own shape, with `Config.section`."""

    version: int = FORMAT_VERSION
    content: list[str] = []
    baseline: str | None = None
    clauses: dict[str, Any] = {}
    extra_fields: dict[str, Any] = {}
    lint: Any = None
    verify: Any = None
    audit: Any = None


@dataclass(frozen=True)
class Config:
    # None when no configuration was found.
    path: Path | None = None
    settings: Settings = field(default_factory=Settings)
    # `--clause` and `--strict`.
    only: Sequence[str] = ()
    strict: bool = False

    @property
    def folder(self) -> Path:
        """What relative paths in the configuration start from."""
        return self.path.parent if self.path else Path.cwd()

    @cached_property
    def catalog(self) -> Catalog:
        roots = [self.folder / name for name in self.settings.content]
        for root in roots:
            if not root.is_dir():
                raise GateError(f"{self.path}: the content folder {root} does not exist", "correct `content`")
        catalog = Catalog(roots)
        only = frozenset(clause_named(catalog, name).id for name in self.only)
        catalog.tailoring = Tailoring(self._levels(catalog), only, self.strict, self._extra_fields(catalog))
        return catalog

    def narrowed(self, only: Sequence[str] | None, strict: bool) -> "Config":
        return replace(self, only=only or (), strict=strict)

    def section(self, name: str, shape: type[Shape]) -> Shape | None:
        data = getattr(self.settings, name)
        return None if data is None else conform(data, shape, f"{self.path}: [{name}]", _HINT)

    def _levels(self, catalog: Catalog) -> dict[str, Level]:
        levels = {}
        for name, level in _dotted(self.settings.clauses).items():
            if level not in get_args(Level):
                hint = suggestion(str(level), get_args(Level), 'write "off", "warning" or "error"')
                raise GateError(f"{self.path}: [clauses] gives {name} the level {level!r}", hint)
            try:
                levels[clause_named(catalog, name).id] = level
            except GateError as error:
                raise GateError(f"{self.path}: [clauses]: {error.cause}", error.hint) from error
        return levels

    def _extra_fields(self, catalog: Catalog) -> dict[str, frozenset[str]]:
        extra: dict[str, frozenset[str]] = {}
        where = f"{self.path}: [extra_fields]"
        for name, fields in _dotted(self.settings.extra_fields).items():
            known = [table for contract in catalog.contracts.values() for table in contract.tables]
            if not (tables := [table for table in known if folded(table) == folded(name)]):
                hint = suggestion(name, known, "name a table as the contract's tables.yaml does")
                raise GateError(f"{where} names {name}, which is no table of any contract", hint)
            names = conform(fields, list[str], f"{where}: {name}", "list the names of the fields")
            extra |= dict.fromkeys(tables, frozenset(map(folded, names)))
        return extra


def _dotted(table: dict[str, Any]) -> dict[str, Any]:
    """TOML reads an id without its quotes as a table of the contract's clauses."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        flat |= (
            {f"{name}.{key}": each for key, each in value.items()}
            if isinstance(value, dict)
            else {name: value}
        )
    return flat


def find_config(explicit: Path | None = None, start: Path | None = None) -> Config:
    """The file given, or the nearest configuration in or above `start`, by default the working folder."""
    if explicit:
        if config := _read(explicit.resolve()):
            return config
        raise GateError(f"{explicit} has no [tool.driftgate] table", "add one, or run `driftgate init`")
    start = start or Path.cwd()
    for folder in [start, *start.parents]:
        if config := config_in(folder):
            return config
    return Config()


def config_in(folder: Path) -> Config | None:
    for path in (folder / FILE_NAME, folder / "pyproject.toml"):
        # A pyproject.toml that never mentions us is not ours to complain about.
        if path.is_file() and (
            path.name == FILE_NAME or b"driftgate" in path.read_bytes().replace(b"\0", b"")
        ):
            return _read(path)
    return None


def _read(path: Path) -> Config | None:
    try:
        data = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise GateError(f"{path}: {error}", "mend the TOML there") from error
    except RecursionError as error:
        raise nested_too_deeply(path) from error
    if "tool" in data or path.name == "pyproject.toml":
        if "driftgate" not in data.get("tool", {}):
            return None
        data = data["tool"]["driftgate"]
    if isinstance(data, dict):
        require_version(data.get("version", FORMAT_VERSION), FORMAT_VERSION, path)
    return Config(path, conform(data, Settings, path, _HINT))
