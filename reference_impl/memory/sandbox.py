"""The service behind the adapter protocol, with a view of its rows for the suite."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from sqlalchemy import Engine

from reference_impl.clock import Clock
from reference_impl.memory import store
from reference_impl.memory.service import Memories
from reference_impl.memory.vectors import LEXICAL
from reference_impl.scratch import scratch_with

_SCRATCH = scratch_with(store.create_tables)


class Sandbox:
    def __init__(self, engine: Engine, clock: Clock) -> None:
        self._engine = engine
        self.memories = Memories(engine, clock, new_id=(f"m{number}" for number in count(1)).__next__)

    def stored(self, memory_id: str) -> dict[str, Any]:
        with self._engine.begin() as connection:
            return dict(store.row(connection, memory_id))

    def has_vector(self, memory_id: str) -> bool:
        with self._engine.begin() as connection:
            return store.VECTORS.has(connection, store.row(connection, memory_id)["id"])

    def plant_vector(self, memory_id: str) -> None:
        with self._engine.begin() as connection:
            row = store.row(connection, memory_id)
            vector_json = json.dumps(LEXICAL.embed(row["content"]))
            store.VECTORS.put(connection, memory_id, LEXICAL.fingerprint(row["content"]), vector_json)


@contextmanager
def open_sandbox(clock: Clock) -> Iterator[Sandbox]:
    with _SCRATCH.borrow() as engine:
        yield Sandbox(engine, clock)
