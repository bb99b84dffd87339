"""Memories through any order of writes, against a model that keeps the tombstones too."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule

from driftgate.verify import (
    ABSENT,
    Machine,
    Target,
    blames,
    conforming,
    each,
    expect,
    has,
    holds,
    includes,
    instant,
    json_text,
    none_of,
    one_of,
    satisfying,
    unordered,
)

Memory = dict[str, Any]
_SCHEMAS = Path(__file__).parent.parent / "schemas"
_PROJECT = "3f2b8c1e-5d4a-4c6b-9e7f-0a1b2c3d4e5f"
_UNSET = one_of(ABSENT, None)
_FIELDS: dict[str, st.SearchStrategy[Any]] = {
    "type": st.sampled_from(["preference", "feedback", "style"]),
    "content": st.sampled_from(["Short sentences", "short sentences", "少用感叹号", "No 😀\n" * 60 + "ever"]),
    "confidence": st.sampled_from([0, 0.123456789012, 1]),
    "evidence": st.sampled_from([[], [{"runId": f"r{number % 7}"} for number in range(30, 0, -1)]]),
    "metadata": st.sampled_from([{}, {"tags": ["b", "a", "b"]}, {"learnedFrom": None, "pinned": False}]),
}
_ON_CREATION = {"projectId": st.sampled_from([_PROJECT, "p2"]), "origin": st.just("learned")}
_creations = st.fixed_dictionaries({}, optional=_FIELDS | _ON_CREATION)
_changes = st.lists(st.sampled_from(sorted(_FIELDS)), min_size=1, max_size=2, unique=True).flatmap(
    lambda names: st.fixed_dictionaries({name: _FIELDS[name] for name in names})
)
_picks = st.integers(0, 9)
_lags = st.sampled_from([None, None, 0, 0, 1, -1])
_scopes = st.sampled_from([{}, {"projectId": _PROJECT}, {"projectId": "p2"}])


@holds(
    "memory.as-documented",
    uses=["memory.create", "memory.list"],
    may_use=["memory.stored"],
    examples=10,
    fields=_creations,
)
def replies_and_rows_fit_their_schemas(target: Target, fields: Memory) -> None:
    memory = target.given("memory.create", **{"type": "style", "content": "Short sentences"} | fields)
    expect(memory, conforming(_SCHEMAS / "memory.json"))
    expect(target.call("memory.list"), each(conforming(_SCHEMAS / "memory.json")))
    if target.offers("memory.stored"):
        expect(target.call("memory.stored", id=memory["id"]), conforming(_SCHEMAS / "row.json"))


class Lifecycle(Machine):
    """Reads and rows show the memories as the accepted writes left them, and no read shows a tombstone."""

    clauses = ("memory.record-shape", "memory.revision", "memory.iso-time", "memory.origin-from-id")
    uses = ("clock.set", "memory.create")
    examples, steps = 20, 15

    @initialize(first=_creations, second=_creations)
    def begin(self, first: Memory, second: Memory) -> None:
        self.now = datetime.fromisoformat("2026-01-10T00:00:00Z")
        self.memories: list[Memory] = []
        self.deleted: set[str] = set()
        self.create(first)
        self.create(second)

    def advance(self) -> Any:
        self.now += timedelta(days=40, seconds=61)
        self.target.given("clock.set", now=self.now.isoformat())
        return instant(self.now)

    def live(self, *projects: str | None) -> list[Memory]:
        found = [memory for memory in self.memories if memory["id"] not in self.deleted]
        return [memory for memory in found if not projects or memory.get("projectId") in projects]

    def expect_memory(self, found: Memory, memory: Memory) -> None:
        expect(found, has(revision=memory["revision"]), clause="memory.revision")
        times = {name: memory[name] for name in ("createdAt", "updatedAt")}
        expect(found, has(times), clause="memory.iso-time")
        origin = "learned" if memory["id"].startswith("learned:") else none_of("learned")
        expect(found, has(origin=origin), clause="memory.origin-from-id")
        expect(found, has({"projectId": _UNSET} | memory, deletedAt=_UNSET))

    def write(self, op: str, memory: Memory, lag: int | None, **fields: Any) -> Any:
        """Gives the result of a write that was due to succeed, and brings the model up to date."""
        now = self.advance()
        seen = {} if lag is None else {"revision": memory["revision"] - lag}
        reply = self.target.attempt(op, id=memory["id"], **seen, **fields)
        if lag:
            # No revision was ever 0, so a target may call that a bad value.
            code = "CONFLICT" if seen["revision"] else one_of("CONFLICT", "INVALID_ARGUMENT")
            self.target.expect_code(reply, code, clause="memory.stale-revision")
            return None
        self.target.expect_code(reply, None)
        memory |= fields | {"revision": memory["revision"] + 1, "updatedAt": now}
        return reply.result

    @precondition(lambda self: len(self.memories) < 5)
    @rule(fields=_creations)
    def create(self, fields: Memory) -> None:
        now, given = self.advance(), {"type": "style", "content": "Plain words"} | fields
        created = self.target.call("memory.create", **given)
        expect(created, has(id=none_of(*(memory["id"] for memory in self.memories))))
        defaults = {"confidence": 1, "evidence": [], "metadata": {}}
        if given.pop("origin", None) and "confidence" not in given:
            # A learned memory may start less certain.
            defaults["confidence"] = created["confidence"]
        memory = defaults | given | {"id": created["id"], "revision": 1, "createdAt": now, "updatedAt": now}
        self.expect_memory(created, memory)
        self.memories.append(memory)

    @precondition(lambda self: self.live())
    @rule(pick=_picks, lag=_lags, fields=_changes, changes_nothing=st.booleans())
    @blames("memory.partial-update", "memory.stale-revision", uses=["memory.update"])
    def update(self, pick: int, lag: int | None, fields: Memory, changes_nothing: bool) -> None:
        memory = self.live()[pick % len(self.live())]
        fields = {name: memory[name] for name in fields} if changes_nothing else fields
        updated = self.write("memory.update", memory, lag, **fields)
        if not lag:
            self.expect_memory(updated, memory)

    @rule(pick=_picks, lag=_lags)
    @blames("memory.soft-delete", "memory.stale-revision", uses=["memory.delete"])
    def delete(self, pick: int, lag: int | None) -> None:
        memory = self.memories[pick % len(self.memories)]
        if memory["id"] in self.deleted:
            self.advance()
            self.target.refuses("NOT_FOUND", "memory.delete", id=memory["id"])
        else:
            self.write("memory.delete", memory, lag)
            self.deleted |= set() if lag else {memory["id"]}

    def expect_only_live(self, found: list[Memory], allowed: list[Memory], hidden_by: str) -> None:
        ids = [memory["id"] for memory in found]
        expect(ids, each(none_of(*sorted(self.deleted))), clause=hidden_by)
        expect(ids, each(one_of(*(memory["id"] for memory in allowed))), clause="memory.scope")
        expect(ids, satisfying("no id twice", lambda _: len(set(ids)) == len(ids)))

    @invariant()
    @blames("memory.record-shape", "memory.tombstones-hidden", "memory.scope", uses=["memory.list"])
    def the_lists_have_the_live_memories(self) -> None:
        for project in dict.fromkeys(memory.get("projectId") for memory in self.memories):
            found = self.target.call("memory.list", **({"projectId": project} if project else {}))
            allowed = self.live(project, None) if project else self.live()
            self.expect_only_live(found, allowed, "memory.tombstones-hidden")
            own = [has(id=memory["id"]) for memory in self.live(project)]
            expect(found, includes(*own), clause="memory.scope")
            models = {memory["id"]: memory for memory in allowed}
            for memory in found:
                self.expect_memory(memory, models[memory["id"]])

    @rule(scope=_scopes)
    @blames("memory.tombstones-hidden", "memory.scope", "memory.selection", uses=["memory.preview"])
    def preview(self, scope: dict[str, str]) -> None:
        found, allowed = self.target.call("memory.preview", **scope), self.live(scope.get("projectId"), None)
        self.expect_only_live(found, allowed, "memory.tombstones-hidden")
        with self.target.should("memory.selection"):
            expect(found, unordered([has(memory) for memory in allowed]))

    @rule(scope=_scopes, pick=_picks)
    @blames("memory.recall-skips-tombstones", "memory.scope", uses=["memory.recall"])
    def recall(self, scope: dict[str, str], pick: int) -> None:
        query = self.memories[pick % len(self.memories)]["content"]
        found = self.target.call("memory.recall", query=query, **scope)
        self.expect_only_live(
            found, self.live(scope.get("projectId"), None), "memory.recall-skips-tombstones"
        )

    @invariant()
    @blames("memory.soft-delete", uses=["memory.stored"])
    def every_row_is_still_there(self) -> None:
        for memory in self.memories:
            row, is_deleted = self.target.call("memory.stored", id=memory["id"]), memory["id"] in self.deleted
            expect(row, has(deleted_at=memory["updatedAt"] if is_deleted else _UNSET))
            expect(row, has(revision=memory["revision"]), clause="memory.revision")
            times = has(created_at=memory["createdAt"], updated_at=memory["updatedAt"])
            expect(row, times, clause="memory.iso-time")
            columns = {name: memory[name] for name in ("type", "content", "confidence")}
            columns |= {f"{name}_json": json_text(memory[name]) for name in ("evidence", "metadata")}
            columns["project_id"] = memory.get("projectId", _UNSET)
            expect(row, has(columns), clause=None if is_deleted else "memory.record-shape")
