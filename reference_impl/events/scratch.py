"""An empty backend in memory, made in well under a millisecond, for each reset of the adapter protocol."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from sqlalchemy import Engine

from reference_impl.clock import Clock
from reference_impl.database import IN_MEMORY, connect
from reference_impl.events.backend import Backend, create_tables

# An engine keeps its compiled statements, so it is used again, each time with a copy of its empty database.
_idle: list[tuple[Engine, sqlite3.Connection]] = []


@contextmanager
def scratch_backend(clock: Clock) -> Iterator[Backend]:
    engine, empty = _idle.pop() if _idle else _prepared()
    counts: Counter[str] = Counter()

    def next_id(kind: str) -> str:
        counts[kind] += 1
        return f"{kind}_{counts[kind]:021}"

    try:
        yield Backend(engine, clock, next_id)
    finally:
        empty.backup(_database(engine))
        _idle.append((engine, empty))


def _prepared() -> tuple[Engine, sqlite3.Connection]:
    engine, empty = connect(IN_MEMORY), sqlite3.connect(":memory:", check_same_thread=False)
    create_tables(engine)
    _database(engine).backup(empty)
    return engine, empty


def _database(engine: Engine) -> Any:
    with closing(engine.raw_connection()) as pooled:
        return pooled.driver_connection
