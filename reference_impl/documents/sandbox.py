"""The service behind the adapter protocol, with the failures that a suite can ask for."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from sqlalchemy import Engine, event

from reference_impl.clock import Clock
from reference_impl.documents import store
from reference_impl.documents.markdown import to_markdown
from reference_impl.documents.nodes import Node
from reference_impl.documents.service import Documents
from reference_impl.scratch import scratch_with

_SCRATCH = scratch_with(store.tables.create_all)
_WRITES = ("do_execute", "do_executemany")


class Sandbox:
    def __init__(self, engine: Engine, clock: Clock) -> None:
        self._engine = engine
        self._clock = clock
        self._ids = (f"id-{number}" for number in count(1))
        self.restart()

    def restart(self) -> None:
        """Forget all but the database, as after a crash."""
        self.writes_until_failure = 0
        self.markdown_is_broken = False
        self.documents = Documents(
            self._engine, self._clock, new_id=self._ids.__next__, serializer=self._markdown
        )

    def stored_json(self, document_id: str) -> str:
        with self._engine.begin() as connection:
            return str(store.row(connection, document_id)["content_json"])

    def count_write(self, cursor: object, statement: str, *_: Any) -> None:
        if statement.startswith(("INSERT", "UPDATE", "DELETE")):
            self.writes_until_failure -= 1
            if self.writes_until_failure == 0:
                raise sqlite3.OperationalError("a failure was injected")

    def _markdown(self, document: Node) -> str:
        if self.markdown_is_broken:
            raise RuntimeError("a failure was injected")
        return to_markdown(document)


@contextmanager
def open_sandbox(clock: Clock) -> Iterator[Sandbox]:
    with _SCRATCH.borrow() as engine:
        sandbox = Sandbox(engine, clock)
        for name in _WRITES:
            event.listen(engine, name, sandbox.count_write)
        try:
            yield sandbox
        finally:
            for name in _WRITES:
                # As the interpreter exits, SQLAlchemy may have forgotten the listener already.
                if event.contains(engine, name, sandbox.count_write):
                    event.remove(engine, name, sandbox.count_write)
