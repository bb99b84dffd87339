"""Memories through any order of writes, against a model of the live ones."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, precondition, rule

from driftgate.verify import Machine, Target, conforming, each, expect, has, holds, instant, one_of, unordered

_SCHEMAS = Path(__file__).parent.parent / "schemas"
_FIELDS: dict[str, st.SearchStrategy[Any]] = {
    "type": st.sampled_from(["preference", "feedback", "style"]),
    "content": st.sampled_from(["Short sentences", "少用感叹号", " No 😀 \n"]),
    "projectId": st.sampled_from(["p1", "p2"]),
    "confidence": st.sampled_from([0, 0.123456789012, 1]),
    "evidence": st.sampled_from([[], [{"runId": "r2"}, {"runId": "r1"}]]),
    "metadata": st.sampled_from([{}, {"tags": ["b", "a"]}, {"learnedFrom": None}]),
}
_changes = st.fixed_dictionaries({}, optional=_FIELDS)
_picks = st.integers(0, 9)
_lags = st.sampled_from([None, None, 0, 0, 1, -1])
_projects = st.sampled_from([{}, {"projectId": "p1"}, {"projectId": "p2"}])


@holds(
    "memory.record-shape",
    uses=["memory.create", "memory.list", "memory.stored"],
    examples=15,
    fields=_changes,
)
def replies_and_rows_fit_their_schemas(target: Target, fields: dict[str, Any]) -> None:
    memory = target.call("memory.create", **{"type": "style", "content": "Short sentences"} | fields)
    expect(memory, conforming(_SCHEMAS / "memory.json"))
    expect(target.call("memory.list"), each(conforming(_SCHEMAS / "memory.json")))
    expect(target.call("memory.stored", id=memory["id"]), conforming(_SCHEMAS / "row.json"))


class Lifecycle(Machine):
    """Reads show exactly the live memories in scope, as the accepted writes left them."""

    clauses = (
        "memory.partial-update",
        "memory.record-shape",
        "memory.revision",
        "memory.stale-revision",
        "memory.soft-delete",
        "memory.tombstones-hidden",
        "memory.scope",
        "memory.iso-time",
    )
    uses = ("clock.set", "memory.create", "memory.update", "memory.delete", "memory.list", "memory.preview")
    examples, steps = 20, 20

    @initialize()
    def begin(self) -> None:
        self.now = datetime.fromisoformat("2026-01-10T00:00:00Z")
        self.live: dict[str, dict[str, Any]] = {}
        self.ids: list[str] = []

    def advance(self) -> Any:
        self.now += timedelta(seconds=61, milliseconds=7)
        self.target.call("clock.set", now=self.now.isoformat(timespec="milliseconds"))
        return instant(self.now)

    def write(self, op: str, memory_id: str, lag: int | None, **fields: Any) -> Any:
        """Gives the result, or None after a refusal that was due."""
        memory = self.live.get(memory_id)
        seen = {"revision": memory["revision"] - lag} if memory and lag is not None else {}
        reply = self.target.attempt(op, id=memory_id, **seen, **fields)
        if memory:
            expect(reply.code, "CONFLICT" if lag else None, clause="memory.stale-revision", about="the error")
        else:
            expect(reply.code, "NOT_FOUND", clause="memory.soft-delete", about="the error")
        return reply.result

    @precondition(lambda self: len(self.live) < 4)
    @rule(fields=_changes)
    def create(self, fields: dict[str, Any]) -> None:
        now, given = self.advance(), {"type": "style", "content": "Plain words"} | fields
        created = self.target.call("memory.create", **given)
        model = {"confidence": 1, "evidence": [], "metadata": {}} | given
        expect(created, has(model), clause="memory.record-shape")
        self.live[created["id"]] = model | {
            "id": created["id"],
            "revision": 1,
            "createdAt": now,
            "updatedAt": now,
        }
        self.ids.append(created["id"])

    @precondition(lambda self: self.ids)
    @rule(pick=_picks, lag=_lags, fields=_changes.filter(bool))
    def update(self, pick: int, lag: int | None, fields: dict[str, Any]) -> None:
        now, memory_id = self.advance(), self.ids[pick % len(self.ids)]
        if updated := self.write("memory.update", memory_id, lag, **fields):
            model = self.live[memory_id]
            model |= fields | {"revision": model["revision"] + 1, "updatedAt": now}
            expect(updated, has(revision=model["revision"]), clause="memory.revision")
            expect(updated, has(createdAt=model["createdAt"], updatedAt=now), clause="memory.iso-time")
            expect(updated, has(model))

    @precondition(lambda self: self.ids)
    @rule(pick=_picks, lag=_lags)
    def delete(self, pick: int, lag: int | None) -> None:
        memory_id = self.ids[pick % len(self.ids)]
        if self.write("memory.delete", memory_id, lag):
            del self.live[memory_id]

    @precondition(lambda self: self.ids)
    @rule(scope=_projects)
    def read(self, scope: dict[str, str]) -> None:
        wanted = [
            model for model in self.live.values() if model.get("projectId") in (None, scope.get("projectId"))
        ]
        for op in ("memory.list", "memory.preview"):
            found = self.target.call(op, **scope)
            ids = [memory["id"] for memory in found]
            expect(ids, each(one_of(*self.live)), clause="memory.tombstones-hidden")
            expect(ids, unordered([model["id"] for model in wanted]), clause="memory.scope")
            expect(found, unordered([has(model) for model in wanted]))
