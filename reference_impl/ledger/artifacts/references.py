"""The rows that point at artifacts, and the keys that they reach."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal
from urllib.parse import unquote

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.store import Store
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.keys import uri_kind
from reference_impl.ledger.settings import DEFAULT_CONFIG

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction

ReferringTable = Literal["scm.patch_blobs", "logbook.attachments"]
ID_COLUMNS: dict[ReferringTable, str] = {"scm.patch_blobs": "blob_id", "logbook.attachments": "attachment_id"}


@dataclass(frozen=True)
class Reference:
    table: ReferringTable
    row_id: int
    uri: str
    sha256: str


def read_references(rows: "Transaction", tables: Iterable[ReferringTable] = ID_COLUMNS) -> list[Reference]:
    return [
        Reference(table, row[ID_COLUMNS[table]], row["uri"] or "", row["sha256"])
        for table in tables
        for row in rows.rows(table, [ID_COLUMNS[table], "uri", "sha256"])
    ]


def stored_references(ledger: Ledger) -> list[Reference]:
    with ledger.transaction() as rows:
        return read_references(rows)


def by_key(ledger: Ledger, store: Store, references: Iterable[Reference]) -> dict[str, list[Reference]]:
    index = defaultdict(list)
    for reference in references:
        for key in keys_reached(ledger, store, reference.uri):
            index[key].append(reference)
    return dict(index)


def keys_reached(ledger: Ledger, store: Store, uri: str) -> set[str]:
    """Every key that a URI may mean. Lenient, since other programs write rows too, and less tidily."""
    uri = uri.strip()
    if uri_kind(uri) != "key":
        return set(store.keys_at(uri))
    path = uri.split("://", 1)[-1].replace("\\", "/")
    keys = {
        "/".join(part for part in each.split("/") if part not in ("", ".")) for each in (path, unquote(path))
    }
    keys.discard("")
    # A relative path may start at the project instead of at the store.
    places = [place for key in keys for place in (store.uri(key), str(ledger.folder / key))]
    return keys.union(*map(store.keys_at, places))


def database_keys(ledger: Ledger, store: Store) -> set[str]:
    """The files of an SQLite ledger that lies inside the store. They are not artifacts."""
    file, endings = ledger.database.file, ("", "-journal", "-wal", "-shm")
    return {key for ending in endings if file for key in store.keys_at(f"{file}{ending}")}


def require_only_artifacts(ledger: Ledger, store: Store) -> None:
    """No row refers to the project's own files, so sweeping a root above them would take them all."""
    if store.keys_at(str(ledger.folder / DEFAULT_CONFIG)):
        raise Refusal(
            "CONFIG_ERROR",
            f"nothing is deleted from {store.uri('')}, which holds the project's own files; "
            "give the artifacts a folder of their own",
        )
