"""Faults in the memory contract."""

import json

from msgspec import to_builtins

from benchmarks.blind_faults.planting import faults_of
from reference_impl.errors import Refusal
from reference_impl.memory import store
from reference_impl.memory.records import from_columns, stored_time

fault = faults_of("memory")


def new(do, **fields):
    return do.create(**{"type": "style", "content": "Short sentences"} | fields)["id"]


def run(app, statement):
    with app.state._engine.begin() as connection:
        result = connection.execute(statement)
        return result.mappings().all() if result.returns_rows else None


def write(app, **columns):
    run(app, store.memories.update().filter_by(id=app.args["id"]).values(**columns))


def tombstones(app, **equal):
    rows = run(app, store.memories.select().filter_by(**equal))
    return [to_builtins(from_columns(row)) for row in rows if row["deleted_at"]]


@fault("update", "Fields: confidence is 0 to 1", lambda do: do.update(id=new(do), confidence=0))
def update_skips_a_confidence_of_zero(app):
    if app.args.get("confidence") != 0 or app.args["confidence"] is False:
        return app.proceed()
    return app.proceed(confidence=app.get(id=app.args["id"])["confidence"])


@fault(
    "update",
    "Fields: each update adds to the revision",
    lambda do: do.update(id=new(do), content="Short sentences"),
)
def update_to_the_same_values_keeps_the_revision(app):
    before, after = app.get(id=app.args["id"]), app.proceed()
    if after | {"revision": before["revision"], "updatedAt": before["updatedAt"]} == before:
        write(app, revision=before["revision"], updated_at=before["updatedAt"])
    return app.get(id=app.args["id"])


@fault(
    "update",
    "Stable JSON",
    lambda do: [do.update(id=new(do), evidence=[{"run": "r", "file": "f"}]), do.stored(id="m1")],
)
def update_stores_evidence_with_unsorted_keys(app):
    memory = app.proceed()
    if "evidence" in app.args:
        given = [
            {key: stored[key] for key in each} if isinstance(each, dict) else stored
            for each, stored in zip(app.args["evidence"], memory["evidence"], strict=True)
        ]
        if json.dumps(given) != json.dumps(memory["evidence"]):
            write(app, evidence_json=json.dumps(given, separators=(",", ":"), ensure_ascii=False))
    return memory


@fault(
    "create update",
    "Stable JSON: arrays keep their order and members",
    lambda do: do.get(id=new(do, evidence=["run-1", "run-2", "run-1"])),
)
def repeated_evidence_is_dropped(app):
    evidence = app.args.get("evidence")
    if not isinstance(evidence, list):
        return app.proceed()
    return app.proceed(evidence=[each for at, each in enumerate(evidence) if each not in evidence[:at]])


@fault(
    "update",
    "Fields: a stale revision is a conflict",
    lambda do: [do.update(id=new(do), content="Long"), do.update(id="m1", revision=1, confidence=0.5)],
)
def revision_guards_only_the_content(app):
    return app.proceed() if "content" in app.args else app.proceed("revision")


@fault(
    "delete",
    "Soft deletion: the row stays",
    lambda do: [memory := new(do, origin="learned"), do.delete(id=memory), do.stored(id=memory)],
)
def learned_memory_is_deleted_for_good(app):
    reply = app.proceed()
    if app.args["id"].startswith("learned:"):
        run(app, store.memories.delete().filter_by(id=app.args["id"]))
    return reply


@fault(
    "delete",
    "Soft deletion: a second one changes nothing",
    lambda do: [do.delete(id=new(do)), do.wait(hours=1), do.delete(id="m1"), do.stored(id="m1")],
)
def second_deletion_moves_updated_at(app):
    try:
        return app.proceed()
    except Refusal as refusal:
        if refusal.code == "NOT_FOUND":
            write(app, updated_at=stored_time(app.now))
        raise


@fault(
    "list",
    "Soft deletion: a list has no tombstones",
    lambda do: [do.delete(id=new(do, projectId="p")), do.list(projectId="p", type="style")],
)
def list_by_project_and_type_has_tombstones(app):
    project, kind = app.args.get("projectId"), app.args.get("type")
    return app.proceed() + (tombstones(app, project_id=project, type=kind) if project and kind else [])


@fault(
    "recall",
    "Recall: tombstones are filtered even when their vector stays",
    lambda do: [
        do.delete(id=new(do)),
        do.plant_vector(id="m1"),
        do.recall(query="Short sentences", projectId="p"),
    ],
)
def recall_in_a_project_has_global_tombstones(app):
    found = app.proceed()
    if not app.args.get("projectId"):
        return found
    words = set(app.args["query"].lower().split())
    return found + [
        each | {"score": 0.5}
        for each in tombstones(app, project_id=None)
        if app.has_vector(id=each["id"]) and words & set(each["content"].lower().split())
    ]
