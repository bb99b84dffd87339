"""Creates, changes and finds memories. A row is never removed."""

import json
import uuid
from collections.abc import Callable, Mapping
from typing import Any, get_args

from sqlalchemy import Connection, Engine, RowMapping

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.memory import store
from reference_impl.memory.records import (
    LEARNED_PREFIX,
    Memory,
    MemoryType,
    Origin,
    from_columns,
    stored_time,
    to_columns,
)
from reference_impl.memory.vectors import LEXICAL, Embedder, similarity
from reference_impl.transactions import Transactions, check_storable


class Memories:
    """Safe to call from several threads. A method either does all of its work or raises `Refusal`."""

    def __init__(
        self,
        engine: Engine,
        clock: Clock,
        *,
        new_id: Callable[[], str] = lambda: str(uuid.uuid4()),
        embedder: Embedder = LEXICAL,
    ) -> None:
        self._clock = clock
        self._new_id = new_id
        self._embedder = embedder
        self._transactions = Transactions(engine)
        with self._transactions.begin() as connection:
            self._vectors = store.prepare(connection)

    def create(self, type: MemoryType, content: str, *, origin: Origin = "manual", **fields: Any) -> Memory:
        """`fields` are any of `project_id`, `confidence`, `evidence` and `metadata`."""
        if origin not in get_args(Origin):
            raise Refusal("INVALID_ARGUMENT", "origin must be manual or learned")
        columns = _checked({"type": type, "content": content, **fields})
        with self._transactions.begin() as connection:
            memory_id = (LEARNED_PREFIX if origin == "learned" else "") + self._new_id()
            now = stored_time(self._clock.now())
            store.insert(connection, columns | {"id": memory_id, "created_at": now, "updated_at": now})
            return from_columns(store.row(connection, memory_id))

    def get(self, memory_id: str) -> Memory:
        with self._transactions.begin() as connection:
            return from_columns(_live_row(connection, memory_id))

    def update(self, memory_id: str, *, revision: int | None = None, **fields: Any) -> Memory:
        """Replace any of the fields that `create` takes, but for the origin."""
        if not fields:
            raise Refusal("INVALID_ARGUMENT", "the update changes nothing: give at least one field")
        columns = _checked(fields)
        with self._transactions.begin() as connection:
            store.update(
                connection, memory_id, columns | self._next_revision(connection, memory_id, revision)
            )
            return from_columns(store.row(connection, memory_id))

    def delete(self, memory_id: str, *, revision: int | None = None) -> None:
        with self._transactions.begin() as connection:
            stamp = self._next_revision(connection, memory_id, revision)
            store.update(connection, memory_id, stamp | {"deleted_at": stamp["updated_at"]})
            self._vectors.drop(connection, memory_id)

    def in_scope(self, project_id: str | None = None, type: MemoryType | None = None) -> list[Memory]:
        """The global memories and a project's own, the latest change first."""
        with self._transactions.begin() as connection:
            return [
                from_columns(row)
                for row in store.active(connection, project_id)
                if type in (None, row["type"])
            ]

    def preview(self, project_id: str | None = None, limit: int = 20) -> list[Memory]:
        """What a prompt would get: the project's own first, then the more certain, then the more recent."""
        _check_limit(limit)
        found = self.in_scope(project_id)
        return sorted(found, key=lambda memory: (memory.project_id is None, -memory.confidence))[:limit]

    def recall(
        self, query: str, project_id: str | None = None, limit: int = 10
    ) -> list[tuple[Memory, float]]:
        """The memories nearest to a query, each with its similarity."""
        _check_limit(limit)
        check_storable(query=query)
        wanted = self._embedder.embed(query)
        self._refresh_vectors(project_id)
        # Read after the slow work, and through user_memory: a vector alone does not bring a memory back.
        with self._transactions.begin() as connection:
            rows = filter(self._has_vector, self._vectors.with_active(connection, project_id))
        scored = [(from_columns(row), similarity(wanted, json.loads(row["vector_json"]))) for row in rows]
        return sorted((pair for pair in scored if pair[1] > 0), key=lambda pair: -pair[1])[:limit]

    def _refresh_vectors(self, project_id: str | None) -> None:
        with self._transactions.begin() as connection:
            rows = self._vectors.with_active(connection, project_id)
        # A model may be slow, so no lock is held while it runs.
        made = [(row, self._embedder.embed(row["content"])) for row in rows if not self._has_vector(row)]
        with self._transactions.begin() as connection:
            for row, vector in made:
                if store.row(connection, row["id"])["revision"] == row["revision"]:
                    vector_json = json.dumps([float(number) for number in vector])
                    self._vectors.put(
                        connection, row["id"], self._embedder.fingerprint(row["content"]), vector_json
                    )

    def _has_vector(self, row: RowMapping) -> bool:
        return bool(row["fingerprint"] == self._embedder.fingerprint(row["content"]))

    def _next_revision(self, connection: Connection, memory_id: str, seen: int | None) -> dict[str, Any]:
        current = _live_row(connection, memory_id)["revision"]
        if seen not in (None, current):
            raise Refusal("CONFLICT", f"the memory is at revision {current}, not {seen}: read it again")
        return {"revision": current + 1, "updated_at": stored_time(self._clock.now())}


def _live_row(connection: Connection, memory_id: str) -> RowMapping:
    row = store.row(connection, memory_id)
    if row["deleted_at"] is not None:
        raise Refusal("NOT_FOUND", f"the memory {memory_id!r} has been deleted")
    return row


def _checked(fields: Mapping[str, Any]) -> dict[str, Any]:
    columns = to_columns(fields)
    check_storable(content=columns.get("content"), projectId=columns.get("project_id"))
    return columns


def _check_limit(limit: int) -> None:
    if limit < 1:
        raise Refusal("INVALID_ARGUMENT", "limit must be 1 or more")
