"""Drafts from an export, which states nothing: only what all of its records show."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from driftgate.drafting.declaration import Declaration, Keys
from driftgate.drafting.observation import Observation
from driftgate.errors import GateError
from driftgate.fields.names import folded
from driftgate.stores.files.dexie import DexieRows
from driftgate.stores.files.layout import BARE
from driftgate.stores.files.sources import Sources
from driftgate.stores.files.store import StoredTable
from driftgate.values import Record, id_text


def from_export(path: Path, encoding: str | None) -> Declaration:
    declaration = Declaration()
    for name, records in _lists(path, encoding):
        table = _table(declaration, name, records)
        if table["fields"]:
            declaration.tables.append(table)
        else:
            declaration.omit("a list with no record", table["name"])
    declaration.omit("required, unique, enum and references, which records alone cannot prove", "every table")
    return declaration


def _lists(path: Path, encoding: str | None) -> Iterator[tuple[str, Iterable[Record]]]:
    with ExitStack() as opened:
        for file in Sources(path, encoding, {}, opened).files.values():
            for key, rows in file.layout.lists.items():
                if isinstance(rows, GateError):
                    continue
                stored = StoredTable(file, key, rows)
                if file.layout.dexie:
                    is_inbound = file.layout.holders[key].value("inbound") is not False
                    stored.codecs.append(DexieRows(is_inbound, "id"))
                records = (
                    each for chunk in rows.chunks for each in stored.records(chunk) if type(each) is dict
                )
                yield file.path.name.partition(".")[0] if key == BARE else key, records


def _table(declaration: Declaration, name: str, records: Iterable[Record]) -> Keys:
    observations: dict[str, Observation] = defaultdict(Observation)
    # The values so far of each field that may be the key. It is named `id`, or after the table.
    keys: dict[str, set[Any]] | None = None
    key_names = ("id", "uuid", f"{folded(name)}id", f"{folded(name).removesuffix('s')}id")
    for record in records:
        for field, value in record.items():
            observations[field].add([value])
        if keys is None:
            keys = {field: {None} for field in record if folded(field) in key_names}
        for field, seen in list(keys.items()):
            if (value := id_text(record.get(field))) in seen:
                declaration.omit("a key, since this field is missing or repeated", f"{name}.{field}")
                del keys[field]
            seen.add(value)
    fields = {
        field: seen.time(declaration, f"{name}.{field}") or seen.type(declaration, f"{name}.{field}")
        for field, seen in observations.items()
    }
    return {"name": name, **({"key": [next(iter(keys))]} if keys else {}), "fields": fields}
