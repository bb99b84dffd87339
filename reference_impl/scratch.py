"""Empty databases in memory, ready in well under a millisecond, for each reset of the adapter protocol."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

if TYPE_CHECKING:
    from sqlalchemy import Engine


class HasEngine(Protocol):
    @property
    def engine(self) -> "Engine": ...


Database = TypeVar("Database", bound=HasEngine)


class Scratch(Generic[Database]):
    """An engine keeps its compiled statements, so it is used again, with a copy of its first state."""

    def __init__(self, make: Callable[[], Database]) -> None:
        self._make = make
        self._idle: list[tuple[Database, sqlite3.Connection]] = []

    @contextmanager
    def borrow(self) -> Iterator[Database]:
        database, empty = self._idle.pop() if self._idle else self._prepared()
        try:
            yield database
        finally:
            empty.backup(_sqlite(database))
            self._idle.append((database, empty))

    def _prepared(self) -> tuple[Database, sqlite3.Connection]:
        database, empty = self._make(), sqlite3.connect(":memory:", check_same_thread=False)
        _sqlite(database).backup(empty)
        return database, empty


def scratch_with(create_tables: Callable[["Engine"], object]) -> Scratch["Engine"]:
    def make() -> "Engine":
        from reference_impl.database import IN_MEMORY, connect

        engine = connect(IN_MEMORY)
        create_tables(engine)
        return engine

    return Scratch(make)


def _sqlite(database: HasEngine) -> Any:
    with closing(database.engine.raw_connection()) as pooled:
        return pooled.driver_connection
