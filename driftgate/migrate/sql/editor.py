"""What a migration asks of a database, beyond reading it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any

from driftgate.migrate.sql.dependants import Expression, View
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


class Rejected(Exception):
    """The database refused a statement in a savepoint. The transaction goes on."""


class Editor(ABC):
    """Nothing that it does lasts until `commit`."""

    database: Database
    # For SQLAlchemy, which Alembic works through.
    dialect: str
    # The declared type of a new column, by the type of its values. JSON has `dict`.
    types: Mapping[type, str]
    # Whether the database may refuse to give a column its old definition, although the old values fit.
    needs_undo_rehearsal = False
    # Whether an INSERT that lists no columns must give a value for every one.
    needs_every_value = False

    def __init__(self) -> None:
        # Sentences for the report.
        self.notes: list[str] = []

    @abstractmethod
    def begin(self) -> None:
        """Opens the transaction. Another migration is refused from here on."""

    @abstractmethod
    def lock(self, tables: Collection[StoredTable]) -> None:
        """Keeps other writers off these tables, and makes all their rows visible to their owner."""

    def commit(self) -> None:
        self.database.run("COMMIT")

    @contextmanager
    def savepoint(self) -> Iterator[None]:
        """Takes back all that the block does. Raises Rejected if the database refuses a statement in it."""
        self.database.run("SAVEPOINT trial")
        try:
            yield
        except self.database.connection.Error as error:
            if not (reason := self._rejection(error)):
                raise
            self._leave_savepoint()
            raise Rejected(reason) from error
        self._leave_savepoint()

    def _leave_savepoint(self) -> None:
        self.database.run("ROLLBACK TO trial")
        self.database.run("RELEASE trial")

    @abstractmethod
    def _rejection(self, error: Any) -> str | None:
        """The database's reason, unless the error is one of the machine, such as a full disk."""

    @abstractmethod
    def definition(self, schema: str | None, name: str) -> Any:
        """A table's definition as JSON data, for `reopen` and `restore`. None when there is no such table."""

    @abstractmethod
    def column_names(self, definition: Any) -> list[str]: ...

    @abstractmethod
    def columns_added(self, table: StoredTable, definition: Any) -> tuple[list[str], bool]:
        """Those that the table has gained since it was so defined, and whether all else is as it was."""

    @abstractmethod
    def expressions(self, table: StoredTable) -> list[Expression]:
        """Its generated columns, constraints, row policies, and the indexes on more than plain columns."""

    @abstractmethod
    def views(self, table: StoredTable) -> list[View]:
        """Those that read it, also by way of other views."""

    @abstractmethod
    def routines_relying_on_type(self, table: StoredTable, column: Column) -> list[str]:
        """The triggers and functions that would fail or go wrong if the column held text."""

    def as_text(self, query: str) -> str:
        """The query with values that a checksum can be taken of."""
        return query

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
    def misfits(self, table: StoredTable, definition: Any) -> list[str]:
        """The columns with a value that their old definition would not take as it is."""

    @abstractmethod
    def restore(self, table: StoredTable, definition: Any, keep: Collection[str]) -> None:
        """Gives a table that has all of those columns its old definition, but for the columns to keep."""

    def set_rights(self, main: StoredTable, created: Mapping[StoredTable, tuple[str, str] | None]) -> None:  # noqa: B027
        """Gives new tables the main table's rights. Each comes with the columns that join it to that one."""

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
    def delete(self, table: StoredTable, locators: Sequence[Row]) -> None: ...

    @abstractmethod
    def append(self, table: str, rows: Iterator[tuple[int, int, str, str]]) -> None:
        """Adds rows to the journal's table, by the quickest way."""

    def add_column(self, table: StoredTable, name: str, declared: str) -> None:
        self.database.run(
            f"ALTER TABLE {table.sql} ADD COLUMN {quoted(name)} {self.type_in(table, declared)}"
        )

    @abstractmethod
    def is_value(self, column: Column) -> str:
        """The condition that the column holds neither NULL nor its default."""

    def holds_values(self, table: StoredTable, column: Column) -> bool:
        return self.database.has_row(table, self.is_value(column))

    def fill(self, table: StoredTable, column: str, cell: Any) -> None:
        """Puts the cell wherever the column is NULL."""
        name = quoted(column)
        self.database.run(
            f"UPDATE {table.sql} SET {name} = {self.database.marks(1)} WHERE {name} IS NULL", [cell]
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

    def _select(self, table: StoredTable) -> str:
        """Its parameters, like those of `_delete`, are the locator."""
        return f"{self.database.select(table)} WHERE {self._located(table, 1)}"

    def _delete(self, table: StoredTable) -> str:
        return f"DELETE FROM {table.sql} AS t WHERE {self._located(table, 1)}"

    def _update(self, table: StoredTable, names: Sequence[str]) -> str:
        """Its parameters are the cells, and then the locator."""
        sets = ", ".join(f"{quoted(name)} = {self.database.marks(1, at)}" for at, name in enumerate(names, 1))
        return f"UPDATE {table.sql} AS t SET {sets} WHERE {self._located(table, len(names) + 1)}"

    def _insert(self, table: StoredTable, names: Sequence[str], manner: str = "") -> str:
        columns = ", ".join(map(quoted, names))
        return f"INSERT INTO {table.sql} AS t ({columns}) {manner} VALUES ({self.database.marks(len(names))})"
