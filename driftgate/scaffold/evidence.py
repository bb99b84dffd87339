"""Signs that a file handles the records of a contract.

Holding a project to the wrong contract buries it in false alarms, so fields that any app has, such as
`title` and `createdAt`, never count.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from driftgate.catalog import Catalog, Contract
from driftgate.errors import GateError
from driftgate.fields.model import Table
from driftgate.fields.names import folded
from driftgate.lint.analysis.fields import fields
from driftgate.lint.analysis.records import Records
from driftgate.lint.decoding import decode
from driftgate.lint.languages import LANGUAGES
from driftgate.lint.names import field_spellings, words
from driftgate.lint.project import Project
from driftgate.stores.base import SeveralContracts, StoreRequest
from driftgate.stores.opening import open_store

SCHEMA_SUFFIXES = {".sql", ".prisma"}
STORE_SUFFIXES = {".db", ".sqlite", ".sqlite3", ".json", ".jsonl", ".ndjson"}
# With one word before it, each of these makes a name that any app has.
_ORDINARY_ENDINGS = {"id", "at", "by", "time", "date"}
_DEFINITION = re.compile(
    r"""(?:CREATE\s+TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?|^model\s+)([\w."`\[\]]+)\s*[({]([^;}]*)""",
    re.IGNORECASE | re.MULTILINE,
)
_SAMPLE_BYTES = 2**20


@dataclass(frozen=True)
class Sign:
    contract: str
    path: Path
    # Completes "the file ...".
    what: str


class Recogniser:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._project = Project()
        self._records = {each: Records(each.tables.values()) for each in catalog.contracts.values()}
        self._telling = {
            each: {name for table in each.tables.values() for mark in _marks(table) for name in mark}
            for each in catalog.contracts.values()
        }

    def in_text(self, path: Path, contract: Contract) -> Sign | None:
        """In source code, or in a schema."""
        with suppress(OSError, ValueError, RecursionError):
            text = decode(path.read_bytes()).text
            for what in (*_by_name(text, contract), *_by_definition(text, contract)):
                return Sign(contract.name, path, what)
            spelled = (
                each for name in self._telling[contract] if _is_rare(name) for each in field_spellings(name)
            )
            if path.suffix.lower() in LANGUAGES and any(each in text for each in spelled):
                return self._by_use(path, contract)
        return None

    def in_store(self, path: Path) -> Iterator[Sign]:
        request = StoreRequest(str(path), self._catalog)
        with suppress(GateError, OSError):
            if not request.is_database and not self._may_be_export(path):
                return
            for contract in _contracts_in(request):
                with open_store(replace(request, contract=contract)) as store:
                    for name, table in store.tables.items():
                        records = [record for record in next(store.read(name), []) if type(record) is dict]
                        keys = {*(store.columns(name) or ()), *(key for each in records for key in each)}
                        if _has_own_name(table, store.contract) or _mark_among(table, keys):
                            yield Sign(store.contract.name, path, f"holds the table {name}")
                            break

    def _may_be_export(self, path: Path) -> bool:
        """Most JSON in a project is configuration, which is not worth reading as records."""
        with path.open("rb") as file:
            sample = file.read(_SAMPLE_BYTES).replace(b"\0", b"")
        names = (name for telling in self._telling.values() for name in telling if _is_rare(name))
        return any(each.encode() in sample for name in names for each in field_spellings(name))

    def _by_use(self, path: Path, contract: Contract) -> Sign | None:
        self._project.begin_file()
        used: dict[str, set[str]] = {}
        for field in fields(self._project.source(str(path)), self._telling[contract]):
            # Its keys alone would only say again that the field is there.
            if (record := self._records[contract].of(field)) and record.evidence != "keys":
                (names := used.setdefault(record.table.name, set())).add(field.name)
                if mark := _mark_among(record.table, names):
                    return Sign(contract.name, path, f"uses {mark} of {record.table.name}")
        return None


def _contracts_in(request: StoreRequest) -> list[str]:
    try:
        with open_store(request) as store:
            return [store.contract.name]
    except SeveralContracts as several:
        return several.names


def _by_name(text: str, contract: Contract) -> Iterator[str]:
    for table in contract.tables.values():
        if _has_own_name(table, contract):
            # In code, `identity.users` may be an attribute.
            lead = r"\b(?:FROM|INTO|UPDATE|TABLE|EXISTS)\s+" if "." in table.name else r"\b"
            if table.name in text and re.search(rf"{lead}{re.escape(table.name)}\b", text, re.IGNORECASE):
                yield f"names the table {table.name}"


def _by_definition(text: str, contract: Contract) -> Iterator[str]:
    for name, body in _DEFINITION.findall(text):
        for table in contract.tables.values():
            if table.is_named(name.rpartition(".")[2]):
                is_own = _has_own_name(table, contract) and folded(name) == folded(table.name)
                if is_own or _mark_among(table, re.findall(r"\w+", body)):
                    yield f"defines the table {table.name}"


def _has_own_name(table: Table, contract: Contract) -> bool:
    """Whether the name alone tells the contract, as one with its schema does."""
    is_main = table is next(iter(contract.tables.values()))
    return bool(table.marks) and ("." in table.name or (is_main and len(words(table.name)) > 1))


def _marks(table: Table) -> list[tuple[str, ...]]:
    """Without its schema, the name of a table such as `logbook.items` is too common to go by."""
    return [] if "." in table.name else [mark for mark in table.marks if any(map(_is_rare, mark))]


def _mark_among(table: Table, names: Collection[str]) -> str | None:
    found = set(map(table.field_for, names))
    return next((" and ".join(mark) for mark in _marks(table) if found.issuperset(mark)), None)


def _is_rare(field: str) -> bool:
    parts = words(field)
    return len(parts) > 2 or (len(parts) == 2 and parts[1] not in _ORDINARY_ENDINGS)
