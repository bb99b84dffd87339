"""The `[[audit]]` entries of the configuration, each of which describes one store."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

import msgspec

from driftgate.config import Config
from driftgate.errors import GateError
from driftgate.stores.base import StoreRequest, is_address

_VARIABLE = re.compile(r"\$\{(\w+)\}")


class _Entry(msgspec.Struct, forbid_unknown_fields=True):
    store: str
    contract: str | None = None
    encoding: str | None = None
    tables: dict[str, str] = {}
    columns: dict[str, dict[str, str]] = {}


def configured_stores(config: Config) -> list[StoreRequest]:
    entries = config.section("audit", list[_Entry]) or []
    for entry in entries:
        for name in _VARIABLE.findall(entry.store):
            if not os.environ.get(name):
                raise GateError(f"{config.path}: [[audit]] uses ${{{name}}}, which is not set", f"set {name}")
    return [_request(config, _location(config, entry), entry) for entry in entries]


def requested_store(
    config: Config, location: str, contract: str | None, encoding: str | None, tables: Mapping[str, str]
) -> StoreRequest:
    """A store named on the command line. What the configuration says of the same store fills the gaps."""
    known = next(
        (
            entry
            for entry in config.section("audit", list[_Entry]) or []
            if _same_store(_location(config, entry), location)
            and (not contract or entry.contract in (None, contract))
        ),
        _Entry(location),
    )
    contract, encoding = contract or known.contract, encoding or known.encoding
    return _request(
        config, location, _Entry(location, contract, encoding, {**known.tables, **tables}, known.columns)
    )


def _request(config: Config, location: str, entry: _Entry) -> StoreRequest:
    return StoreRequest(location, config.catalog, entry.contract, entry.encoding, entry.tables, entry.columns)


def _location(config: Config, entry: _Entry) -> str:
    store = _VARIABLE.sub(lambda name: os.environ.get(name[1], ""), entry.store)
    return store if is_address(store) else str(config.folder / store)


def _same_store(left: str, right: str) -> bool:
    if is_address(left) or is_address(right):
        return left == right
    return Path(left).resolve() == Path(right).resolve()
