"""Drafts a `tables.yaml` from a store, a JSON Schema or an ODCS 3 contract, for `driftgate new --from`."""

import json
import re
from pathlib import Path
from typing import Any

from driftgate.drafting.declaration import Declaration
from driftgate.errors import GateError
from driftgate.stores.base import StoreRequest
from driftgate.textfiles import read_text
from driftgate.yamlfiles import JsonLoader, read_yaml

# A larger JSON file is data, and is streamed.
_LARGEST_SCHEMA = 16 * 2**20


class _ForeignLoader(JsonLoader):
    """Other tools' files are YAML 1.2, where `True` and `FALSE` are booleans too."""


_ForeignLoader.add_implicit_resolver("tag:yaml.org,2002:bool", re.compile(r"(True|TRUE|False|FALSE)\Z"), None)


def draft_from(source: StoreRequest) -> Declaration:
    declaration = _read(source)
    if not declaration.tables:
        raise GateError(
            "the source has no table or list of records to draft from",
            "give a database, a JSON export, a JSON Schema of objects, or an ODCS 3 contract with a `schema`",
        )
    declaration.settle()
    return declaration


def _read(source: StoreRequest) -> Declaration:
    if source.is_database:
        from driftgate.drafting.database import from_database

        return from_database(source.location)
    from driftgate.drafting import export, json_schema, odcs

    path = Path(source.location)
    is_yaml = path.suffix.lower() in (".yaml", ".yml")
    document = read_yaml(path, _ForeignLoader) if is_yaml else _small_json(path, source.encoding)
    if odcs.is_contract(document):
        return odcs.from_contract(document, path)
    if json_schema.is_schema(document):
        return json_schema.from_schema(document, path)
    if is_yaml:
        hint = "an ODCS 3 contract has `apiVersion: v3...` and `kind: DataContract`"
        raise GateError(f"{path} is neither an ODCS contract nor a JSON Schema", hint)
    return export.from_export(path, source.encoding)


def _small_json(path: Path, encoding: str | None) -> Any:
    """None for a file that is left to the reader of exports, which also says what is wrong with it."""
    try:
        if path.stat().st_size > _LARGEST_SCHEMA:
            return None
        return json.loads(path.read_text(encoding) if encoding else read_text(path))
    except (GateError, OSError, LookupError, ValueError, RecursionError):
        return None
