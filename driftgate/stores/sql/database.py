"""What the two databases have in common: tables as they are stored, and reading them in batches."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import msgspec

from driftgate.stores.limits import MAX_RECORD_BYTES, too_large

# A table's cells in the order of its columns, and then its locator.
Row = tuple[Any, ...]
# A table's schema, which SQLite has none of, and its name.
Place = tuple[str | None, str]
Kind = Literal[
    "text",
    "number",
    "decimal",
    "boolean",
    "json",
    "bytes",
    "instant",
    # The driver gives a list.
    "array",
    # An array that travels as its literal, such as one of uuids.
    "array_text",
    # A search vector, which is derived and no part of a record.
    "search",
    # A scalar whose text is its value, such as a uuid or an enum.
    "other",
    # A type whose text we do not understand, such as a composite or a range.
    "opaque",
]
# The journal and the version tables begin with this.
OWN_PREFIX = "driftgate_"
_JSON_STARTS = """('{"', '{}', '["', '[{', '[]', '"{', '"[')"""
_FIRST_BATCH, _LARGEST_BATCH, _BATCH_BYTES = 16, 500, 4 * 2**20
# The records of more rows than this fall out of the processor's cache, which can double the time.
_SLICE = 64
_packed = msgspec.msgpack.Encoder(enc_hook=bytes).encode
_unpacked = msgspec.msgpack.Decoder(list[Row]).decode


def quoted(*names: str | None) -> str:
    return ".".join('"' + name.replace('"', '""') + '"' for name in names if name is not None)


class Column(NamedTuple):
    name: str
    # As the database declares it.
    type: str
    kind: Kind
    is_required: bool
    has_default: bool
    # Whether it is the primary key, or a part of it.
    is_key: bool
    # The SQL expression.
    default: str | None = None


@dataclass(frozen=True)
class StoredTable:
    schema: str | None
    name: str
    # Without those that the database computes.
    columns: tuple[Column, ...]
    # The columns, perhaps hidden ones, that find one row and give the rows their order.
    locator: tuple[str, ...]

    @property
    def place(self) -> Place:
        return self.schema, self.name

    @property
    def sql(self) -> str:
        return quoted(self.schema, self.name)

    @cached_property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def data(self) -> tuple[Column, ...]:
        """The columns but for those of a search index, which triggers derive."""
        return tuple(column for column in self.columns if column.kind != "search")

    def locate(self, row: Row) -> Row:
        return row[len(self.columns) :]


class Batch(NamedTuple):
    """Rows, with what it takes to make records of them in any process."""

    rows: list[Row]
    database: str
    may_hold_broken_text: bool

    def slices(self) -> Iterator["Batch"]:
        return (self._replace(rows=self.rows[at : at + _SLICE]) for at in range(0, len(self.rows), _SLICE))

    def __reduce__(self) -> tuple[Any, ...]:
        """MessagePack is three times as quick to write as a pickle, but takes broken text for bytes."""
        return (
            (Batch, tuple(self))
            if self.may_hold_broken_text
            else (_batch_from, (_packed(self.rows), self.database))
        )


def _batch_from(packed: bytes, database: str) -> Batch:
    return Batch(_unpacked(packed), database, may_hold_broken_text=False)


class Link(NamedTuple):
    """A foreign key, as the quoted table that holds it and its pairs of child and parent columns."""

    child: str
    columns: list[tuple[str, str]]


class Database(ABC):
    """One connection. Values are always bound, and names always quoted."""

    name: str
    connection: Any
    # The schema that the user chose for the tables whose names have none.
    schema: str | None = None
    # What stands before a parameter's number.
    sigil: str
    # The collation that compares bytes. A column's own may exist only in the app.
    bytewise: str

    @abstractmethod
    def run(self, statement: str, values: Sequence[Any] = ()) -> list[Row]: ...

    @abstractmethod
    def table_names(self) -> list[tuple[str | None, str, bool]]:
        """The schema and name of each ordinary table, and whether the name alone finds it."""

    @abstractmethod
    def reflect(self, schema: str | None, name: str) -> StoredTable: ...

    @abstractmethod
    def index_names(self, table: StoredTable) -> list[str]: ...

    @abstractmethod
    def links_to(self, table: StoredTable) -> list[Link]: ...

    @abstractmethod
    def selection(self, table: StoredTable) -> str:
        """The expressions that make a Row, of the table under the alias `t`."""

    @abstractmethod
    def stream(self, table: StoredTable, query: str) -> Iterator[list[Row]]:
        """The rows of one query of the table, in batches."""

    def enum_labels(self, table: StoredTable) -> dict[str, list[str]]:
        return {}

    def marks(self, count: int, first: int = 1) -> str:
        return ", ".join(f"{self.sigil}{number}" for number in range(first, first + count))

    def batch(self, rows: list[Row]) -> Batch:
        """Of rows that were just read."""
        return Batch(rows, self.name, may_hold_broken_text=False)

    @abstractmethod
    def may_read(self, table: StoredTable) -> bool:
        """Whether all its rows can be read."""

    def has_row(self, table: StoredTable, condition: str = "1 = 1") -> bool:
        return bool(self.run(f"SELECT 1 FROM {table.sql} WHERE {condition} LIMIT 1"))

    def holds_plain_text(self, table: StoredTable, column: Column) -> bool:
        """Whether some of its cells are no JSON, and none starts as an object or a list does."""
        if column.kind != "text" or not self.may_read(table):
            return False
        name = f"({quoted(column.name)} COLLATE {self.bytewise})"
        start = f"substr(replace(replace(substr({name}, 1, 16), ' ', ''), '\n', ''), 1, 2)"
        is_plain = f"""{name} NOT IN ('', 'null') AND {name} NOT LIKE '"%"'"""
        return self.has_row(table, is_plain) and not self.has_row(table, f"{start} IN {_JSON_STARTS}")

    def select(self, table: StoredTable) -> str:
        return f"SELECT {self.selection(table)} FROM {table.sql} AS t"

    def count(self, table: StoredTable) -> int:
        return int(self.run(f"SELECT count(*) FROM {table.sql}")[0][0])

    def rows(self, table: StoredTable) -> Iterator[list[Row]]:
        """Keyset batches, each sized by the one before it so that large records come few at a time."""
        order = ", ".join(quoted("t", name) for name in table.locator)
        select = self.select(table)
        last: Row = ()
        after, limit = "", _FIRST_BATCH
        while batch := self.run(f"{select} {after} ORDER BY {order} LIMIT {limit}", last):
            limit = self._next_limit(table, batch)
            yield batch
            after, last = f"WHERE ({order}) > ({self.marks(len(table.locator))})", table.locate(batch[-1])

    def _next_limit(self, table: StoredTable, batch: list[Row]) -> int:
        size = len(_packed(batch))
        if size > MAX_RECORD_BYTES and any(len(_packed(row)) > MAX_RECORD_BYTES for row in batch):
            raise too_large(f"{self.name}: {table.name}")
        return max(1, min(4 * len(batch), _LARGEST_BATCH, len(batch) * _BATCH_BYTES // size))
