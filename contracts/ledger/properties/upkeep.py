"""Verifying, collecting garbage and migrating, on each back end and with options that meet."""

from datetime import UTC, datetime, timedelta
from itertools import cycle, permutations
from typing import Any

from driftgate.verify import ANYTHING, Target, expect, has, holds, includes, one_of, unordered

from ._scenes import (
    STORE_SET_UP,
    Options,
    address_of,
    backends_of,
    covering,
    given,
    new_item,
    refer,
    sha256_of,
    use_backend,
)

WRITE, READ, EXISTS = "ledger.artifact_write", "ledger.artifact_read", "ledger.artifact_exists"
VERIFY, GC, MIGRATE = "ledger.artifact_verify", "ledger.artifact_gc", "ledger.artifact_migrate"
FINDS, KEEPS = "ledger.gc-finds-garbage", "ledger.gc-keeps-referenced"
TO_KEYS, LOSES_NOTHING = "ledger.migrate-to-keys", "ledger.migrate-loses-nothing"
SAFEGUARDS = "ledger.migrate-safeguards"
BLOBS, ATTACHMENTS = TABLES = ("scm.patch_blobs", "logbook.attachments")
REFERRING = [WRITE, "ledger.create_item", "ledger.insert_row"]
NOW = datetime(2027, 3, 1, tzinfo=UTC)
MOVE = {"source_backend": "local", "target_backend": "file", "dry_run": False, "delete_source": True}


@holds("ledger.artifact-verify", uses=[*REFERRING, VERIFY, READ], may_use=STORE_SET_UP)
def each_way_of_verifying_agrees(target: Target) -> None:
    # In the order of their rows. The damaged one has the right size.
    statuses = {"scm/1/a": "valid", "scm/1/b/c": "corrupted", "scm/1/d": "missing", "scm/1/e": "valid"}
    for scene in covering(backend=backends_of(target), table=TABLES, form=("key", "artifact", "physical")):
        target.reset()
        use_backend(target, scene["backend"])
        item_id = new_item(target)
        for number, (key, status) in enumerate(statuses.items()):
            refer(target, scene["table"], address_of(target, key, scene["form"]), f"{key}!", item_id, number)
            if status != "missing":
                target.given(WRITE, path=key, content=key + ("!" if status == "valid" else "?"))
        other = next(table for table in TABLES if table != scene["table"])
        refer(target, other, "elsewhere", "", item_id, 9)
        listed = [status for status in statuses.values() if status != "missing"]
        for chosen, found in (
            ({"db_table": scene["table"]}, list(statuses.values())),
            ({"paths": list(statuses)}, list(statuses.values())),
            ({"prefix": "scm/1/"}, listed),
            ({"prefix": "scm/1/", "recursive": False}, ["valid", "valid"]),
        ):
            reply = target.call(VERIFY, **chosen)
            # Only with db_table does the contract say where the expected hash comes from.
            if "db_table" not in chosen and not reply["corrupted"]:
                found = [status.replace("corrupted", "valid") for status in found]
            _expect_tally(reply, found)
            expect(
                reply["details"], includes(has(path=ANYTHING, status="valid", sha256=sha256_of("scm/1/a!")))
            )
            limited = target.call(VERIFY, **chosen, limit=len(found) - 1)
            expect(limited, has(total=len(found) - 1))
            _expect_tally(limited, [detail["status"] for detail in limited["details"]])
            _expect_tally(target.call(VERIFY, **chosen, limit=2000), found)
        damaged = has(expected_sha256=sha256_of("scm/1/b/c!"), actual_sha256=sha256_of("scm/1/b/c?"))
        expect(target.call(VERIFY, db_table=scene["table"], fix_missing=True), has(details=includes(damaged)))
        expect(target.call(READ, path="scm/1/b/c"), has(content="scm/1/b/c?"))


def _expect_tally(reply: Options, statuses: list[str]) -> None:
    counts = {status: statuses.count(status) for status in ("valid", "missing", "corrupted")}
    expect(
        reply,
        has(counts, ok=True, total=len(statuses), details=unordered([has(status=each) for each in statuses])),
    )


# Keys by their age in days.
_ORPHANS = {400: ["scm/1/kept.bak", "a.tmp"], 100: ["tmp-files/a"], 50: ["attachments/b.tmpl"], 3: ["c"]}
_TEMPORARY = {100: ["tmp/deep/a"], 10: ["scm/1/r1.diff.tmp.4242", "scm/tmp/b"], 3: ["tmp/c"]}
_REFERENCED = ["scm/1/kept", "Attachments/构建 1.log", "scm/1/a+b.tmp.log"]


@holds(FINDS, KEEPS, uses=[*REFERRING, GC, EXISTS, "clock.set"], may_use=STORE_SET_UP)
def garbage_is_what_is_old_and_unreferenced(target: Target) -> None:
    for scene in covering(
        backend=backends_of(target),
        table=TABLES,
        form=("key", "artifact", "physical"),
        orphan_days=(None, 0, 365),
        tmp_days=(None, 0, 60),
        switches=({"delete": True}, {"delete": True, "dry_run": False}, {"delete": True, "dry_run": True}),
    ):
        _fill_with_garbage(target, scene)
        days = given(scene, "orphan_days", "tmp_days")
        garbage = {
            kind: [key for age, keys in aged.items() for key in keys if age > days.get(option, default)]
            for kind, aged, option, default in (
                ("orphans", _ORPHANS, "orphan_days", 90),
                ("tmp_files", _TEMPORARY, "tmp_days", 7),
            )
        }
        every = [key for aged in (_ORPHANS, _TEMPORARY) for keys in aged.values() for key in keys]
        for switches in ({}, {"delete": False, "dry_run": False}, scene["switches"]):
            deletes = bool(switches.get("delete")) and not switches.get("dry_run")
            reply = target.call(GC, **days, **switches)
            for key in _REFERENCED if deletes else ():
                expect(target.call(EXISTS, path=key), has(exists=True), clause=KEEPS, about=key)
            expect(reply, has(ok=True, scanned=len(every) + len(_REFERENCED)))
            for kind, keys in garbage.items():
                deleted = deletes if keys else one_of(deletes, False)
                expect(
                    reply[kind],
                    has(count=len(keys), size_bytes=len("".join(keys)), deleted=deleted),
                    about=kind,
                )
        for key in every + _REFERENCED:
            is_gone = deletes and any(key in keys for keys in garbage.values())
            expect(target.call(EXISTS, path=key), has(exists=not is_gone), about=key)


def _fill_with_garbage(target: Target, scene: Options) -> None:
    """Each file holds its own key."""
    target.reset(now=(NOW - timedelta(days=500)).isoformat())
    use_backend(target, scene["backend"])
    item_id = new_item(target)
    for number, key in enumerate(_REFERENCED):
        target.given(WRITE, path=key, content=key)
        refer(target, scene["table"], address_of(target, key, scene["form"]), key, item_id, number)
    for age in sorted({*_ORPHANS, *_TEMPORARY, 0}, reverse=True):
        target.given("clock.set", now=(NOW - timedelta(days=age)).isoformat())
        for key in _ORPHANS.get(age, []) + _TEMPORARY.get(age, []):
            target.given(WRITE, path=key, content=key)


# Keys, with the table and the form of the row that refers to each.
_MOVED = {
    "scm/1/a 好.diff": (BLOBS, "physical"),
    "scm/1/deep/er/b": (ATTACHMENTS, "physical"),
    "scm/1/c": (BLOBS, "key"),
    "scm/1/unreferenced": None,
    "scm/10/d": (ATTACHMENTS, "physical"),
}
_WEB = "https://example.com/scm/1/e"


@holds(
    TO_KEYS,
    LOSES_NOTHING,
    uses=[*REFERRING, MIGRATE, READ, "ledger.rows", *STORE_SET_UP[::2]],
    may_use=STORE_SET_UP[1:2],
)
def a_migration_does_what_its_options_say(target: Target) -> None:
    routes = list(permutations(backends_of(target), 2))
    choices: dict[str, list[Any]] = {
        "prefix": [None, "scm/1/"],
        "update_db": [None, True],
        "delete_source": [None, True],
        "verify": [None, False],
        "normalize_to_artifact_key": [None, False],
    }
    dry_runs = [
        {name: values[1] for name, values in choices.items()},
        {"update_db": True, "delete_source": True},
    ]
    scenes = [
        *(given(options) | {"dry_run": False} for options in covering(3, **choices)),
        *(options | {"dry_run": True} for options in dry_runs),
    ]
    for options, route in zip(scenes, cycle(routes)):
        _migrate(target, *route, options)


def _migrate(target: Target, source: str, destination: str, options: Options) -> None:
    target.reset()
    use_backend(target, source)
    item_id = new_item(target)
    uris = {}
    for number, (key, row) in enumerate(_MOVED.items()):
        target.given(WRITE, path=key, content=f"{key}\r\n")
        if row:
            uris[key] = address_of(target, key, row[1])
            refer(target, row[0], uris[key], f"{key}\r\n", item_id, number)
    refer(target, ATTACHMENTS, _WEB, "", item_id, 9)
    reply = target.call(MIGRATE, source_backend=source, target_backend=destination, **options)

    chosen = [key for key in _MOVED if key.startswith(options.get("prefix", ""))]
    moved = [] if options["dry_run"] else chosen
    repointed = [key for key in moved if "update_db" in options and uris.get(key, key) != key]
    left = _contents(target)
    for key in _MOVED:
        is_deleted = "delete_source" in options and key in moved
        # A source that a row still points at may be spared.
        if not is_deleted or uris.get(key, key) == key or key in repointed:
            expect(key in left, not is_deleted, clause=LOSES_NOTHING, about=f"whether the source has {key}")
    use_backend(target, destination)
    expect(_contents(target), {key: f"{key}\r\n" for key in moved}, about="the target")
    for key in repointed:
        stays_physical = "normalize_to_artifact_key" in options
        uris[key] = address_of(target, key, "physical") if stays_physical else key
    stored = [row["uri"] for table in TABLES for row in target.call("ledger.rows", table=table)]
    expect(stored, unordered([*uris.values(), _WEB]), about="the rows' URIs")
    expect(reply, has(ok=True, total=len(chosen), failed=0, source_deleted=len(_MOVED) - len(left)))
    if moved:
        size = sum(len(f"{key}\r\n".encode()) for key in moved)
        expect(reply, has(migrated=len(moved), skipped=0, size_bytes=size))
    if moved:
        # A row that holds its key already may be written again.
        expect(reply, has(db_updated=one_of(len(repointed), len(repointed) + bool(repointed))))


def _contents(target: Target) -> dict[str, Any]:
    replies = {key: target.attempt(READ, path=key) for key in _MOVED}
    return {key: reply.result["content"] for key, reply in replies.items() if reply.ok}


# Each of these may be refused, or be reported in a reply. Either way the content must survive.


@holds(LOSES_NOTHING, SAFEGUARDS, uses=[WRITE, READ, MIGRATE, "ledger.configure"])
def different_content_in_the_target_loses_no_source(target: Target) -> None:
    for backend in ("file", "local"):
        use_backend(target, backend)
        target.given(WRITE, path="a", content=f"{backend:5}")
    target.attempt(MIGRATE, **MOVE, update_db=True)
    contents = []
    for backend in ("file", "local"):
        use_backend(target, backend)
        contents.append((target.attempt(READ, path="a").result or {}).get("content"))
    expect(contents, includes("local"), about="the target's content and the source's")
    with target.should(SAFEGUARDS):
        expect(contents, ["file ", "local"], about="the target's content and the source's")


@holds(LOSES_NOTHING, uses=[WRITE, READ, MIGRATE])
def a_store_survives_being_moved_onto_itself(target: Target) -> None:
    target.given(WRITE, path="a", content="hello")
    target.attempt(MIGRATE, **MOVE | {"target_backend": "local"}, update_db=True)
    expect(target.call(READ, path="a"), has(content="hello"))


@holds(SAFEGUARDS, uses=[WRITE, READ, MIGRATE, "ledger.physical_uri", "ledger.insert_row"])
def a_source_survives_while_a_row_points_at_it(target: Target) -> None:
    target.given(WRITE, path="a", content="hello")
    refer(target, BLOBS, uri := address_of(target, "a", "physical"), "hello", None, 1)
    target.attempt(MIGRATE, **MOVE, update_db=False)
    expect(target.call(READ, uri=uri), has(content="hello"))
