"""What a migration asks of a database, beyond reading it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

from driftgate.stores.sql.database import Column, Database, Row, StoredTable, quoted

# New cells by column.
Cells = Mapping[str, Any]


@dataclass
class Alteration:
    """Changes to the columns that a table has, by name."""

    drop: list[str] = field(default_factory=list)
    # To allow NULL.
    relax: list[str] = field(default_factory=list)
    # To hold any text.
    widen: list[str] = field(default_factory=list)
    # The definition of each index that goes with the dropped columns.
    drop_indexes: dict[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.drop or self.relax or self.widen)


class Editor(ABC):
    """Nothing that it does lasts until `commit`."""

    database: Database
    # For SQLAlchemy, which Alembic works through.
    dialect: str
    # The declared type of a new column, by the type of its values. JSON has `dict`.
    types: Mapping[type, str]

    def __init__(self) -> None:
        # Sentences for the report.
        self.notes: list[str] = []

    @abstractmethod
    def begin(self) -> None:
        """Opens the transaction. Another migration is refused from here on."""

    @abstractmethod
    def lock(self, tables: Iterable[StoredTable]) -> None:
        """Keeps other writers off these tables."""

    def commit(self) -> None:
        self.database.run("COMMIT")

    @abstractmethod
    def definition(self, schema: str | None, name: str) -> Any:
        """A table's definition as JSON data, for `reopen` and `restore`. None when there is no such table."""

    @abstractmethod
    def has_index(self, schema: str | None, name: str) -> bool: ...

    @abstractmethod
    def indexes_within(self, table: StoredTable, columns: Collection[str]) -> dict[str, str]:
        """The definition of each plain index that names none but these columns."""

    @abstractmethod
    def users_of(self, table: StoredTable, column: str, dropped_indexes: Collection[str]) -> list[str]:
        """What would not survive the column, but for its own checks and the indexes so defined."""

    @abstractmethod
    def accepts(self, table: StoredTable, column: Column, cells: list[Any]) -> bool:
        """Whether the column's type can hold these as they are."""

    @abstractmethod
    def alter(self, table: StoredTable, change: Alteration) -> None: ...

    def moves_rows(self, table: StoredTable, change: Alteration) -> bool:
        """Whether the locators that were read before the change are of no use after it."""
        return False

    @abstractmethod
    def reopen(self, table: StoredTable, definition: Any) -> None:
        """Brings back the columns that the table has lost since, empty."""

    @abstractmethod
    def restore(self, table: StoredTable, definition: Any) -> None:
        """Gives a table that has all of those columns its old definition."""

    @abstractmethod
    def breakages(self, tables: Collection[StoredTable]) -> dict[str, int]:
        """Measures of what could break around these tables, none of which may rise. Each key says what."""

    @abstractmethod
    def without_triggers(self, tables: Collection[StoredTable]) -> AbstractContextManager[None]:
        """Suspends the tables' triggers, except as far as they keep a search index."""

    @abstractmethod
    def update(self, table: StoredTable, edits: Sequence[tuple[Row, Cells]]) -> list[Row]:
        """Takes locators and their cells, and gives the rows as they then are."""

    @abstractmethod
    def insert(self, table: StoredTable, rows: Sequence[Cells]) -> list[Row]:
        """Gives the rows as they then are."""

    @abstractmethod
    def run_many(self, statement: str, rows: Sequence[Sequence[Any]]) -> None: ...

    @abstractmethod
    def append(self, table: str, rows: Iterator[tuple[int, int, str, str]]) -> None:
        """Adds rows to the journal's table, by the quickest way."""

    def delete(self, table: StoredTable, locators: Sequence[Row]) -> None:
        self.run_many(f"DELETE FROM {table.sql} AS t WHERE {self._located(table, 1)}", locators)

    def add_column(self, table: StoredTable, name: str, declared: str) -> None:
        self.database.run(
            f"ALTER TABLE {table.sql} ADD COLUMN {quoted(name)} {self.type_in(table, declared)}"
        )

    def type_in(self, table: StoredTable, declared: str) -> str:
        """The nearest type that a new column of this table may have."""
        return declared

    def cells_of(self, table: StoredTable, row: Row) -> dict[str, Any]:
        """What `insert` needs to put a deleted row back."""
        return dict(zip(table.names, row, strict=False))

    def _located(self, table: StoredTable, first: int) -> str:
        names = ", ".join(quoted("t", name) for name in table.locator)
        return f"({names}) = ({self.database.marks(len(table.locator), first)})"

    def _update(self, table: StoredTable, names: Sequence[str]) -> str:
        """Its parameters are the cells, and then the locator."""
        sets = ", ".join(f"{quoted(name)} = {self.database.marks(1, at)}" for at, name in enumerate(names, 1))
        return f"UPDATE {table.sql} AS t SET {sets} WHERE {self._located(table, len(names) + 1)}"

    def _insert(self, table: StoredTable, names: Sequence[str], manner: str = "") -> str:
        columns = ", ".join(map(quoted, names))
        return f"INSERT INTO {table.sql} AS t ({columns}) {manner} VALUES ({self.database.marks(len(names))})"
