"""Transactions that threads take in turn, and whose failures are refusals."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from sqlalchemy import Connection, Engine, MetaData, inspect
from sqlalchemy.exc import DBAPIError

from reference_impl.errors import Refusal

_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


class Transactions:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        # A database in memory has one connection, which two threads must not use at once.
        self.turn = RLock()

    @contextmanager
    def begin(self) -> Iterator[Connection]:
        try:
            with self.turn, self._engine.begin() as connection:
                yield connection
        except DBAPIError as error:
            logging.getLogger(__name__).info("DB_ERROR: %s", error.orig)
            raise Refusal(
                "DB_ERROR", f"the database failed, and nothing was changed: {error.orig}"
            ) from error


def check_storable(**texts: str | None) -> None:
    for name, text in texts.items():
        if text and _UNSTORABLE.search(text):
            raise Refusal("INVALID_ARGUMENT", f"{name} holds NUL or half of a surrogate pair: remove it")


def missing_columns(connection: Connection, tables: MetaData) -> list[str]:
    """Of the tables that exist already."""
    inspector = inspect(connection)
    return [
        f"{name}.{column}"
        for name in sorted(tables.tables.keys() & inspector.get_table_names())
        for column in sorted(
            set(tables.tables[name].c.keys()) - {found["name"] for found in inspector.get_columns(name)}
        )
    ]
