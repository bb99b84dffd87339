"""Faults in the ledger contract."""

from contextlib import suppress
from unittest.mock import patch

from benchmarks.blind_faults.planting import faults_of
from reference_impl.errors import Refusal

fault = faults_of("ledger")
HASH = "a" * 64
SVN = {"svn_url": "https://svn.example.com/trunk", "project_key": "p"}
GITLAB = {"gitlab_url": "https://gitlab.example.com", "project_id": 7, "private_token": "token"}
TO_SHARE = {"source_backend": "local", "target_backend": "file"}


def put(do, path="attachments/a.txt", content="text", **options):
    return do.artifact_write(path=path, content=content, **options)


def item(do, **fields):
    return do.create_item(**{"item_type": "task", "title": "Ship"} | fields)["item_id"]


def cited(do, path="attachments/a.txt"):
    put(do, path)
    do.attach(item_id=item(do), kind="log", uri=path)


def svn(do, count):
    do.script_svn(url=SVN["svn_url"], revisions=[{"rev": rev + 1, "diff": f"+{rev}"} for rev in range(count)])


def commits(do, **fields):
    commit = {"id": "abc123", "committed_date": "2026-01-02T00:00:00Z", **fields}
    do.script_gitlab(project_id=7, commits=[commit])


@fault(
    "artifact_write",
    "artifacts.write: the hash is enforced",
    lambda do: [
        put(do),
        put(do, content="new", overwrite=True, expected_sha256=HASH),
        do.artifact_read(path="attachments/a.txt"),
    ],
)
def overwrite_checks_the_hash_afterwards(app):
    try:
        return app.proceed()
    except Refusal as refusal:
        if refusal.code == "CHECKSUM_MISMATCH" and app.args.get("overwrite"):
            app.proceed("expected_sha256")
        raise


@fault(
    "artifact_write_file",
    "artifacts.write: allowed_prefixes",
    lambda do: [
        do.configure(allowed_prefixes=["scm/"]),
        do.write_file(path="in.txt", content="text"),
        do.artifact_write_file(path="other/a.txt", file="in.txt"),
    ],
)
def upload_of_a_file_skips_the_prefixes(app):
    with patch.object(app.state.ledger.settings.artifacts, "allowed_prefixes", None):
        return app.proceed()


@fault(
    "artifact_write",
    "artifacts.write: the size limit",
    lambda do: [do.configure(max_size_bytes=4), put(do, content="修复问题")],
)
def size_limit_counts_characters(app):
    settings = app.state.ledger.settings.artifacts
    if settings.max_size_bytes is None or len(app.args["content"]) > settings.max_size_bytes:
        return app.proceed()
    with patch.object(settings, "max_size_bytes", None):
        return app.proceed()


@fault(
    "artifact_exists",
    "artifacts.exists",
    lambda do: [put(do, content=""), do.artifact_exists(path="attachments/a.txt")],
)
def empty_artifact_does_not_exist(app):
    reply = app.proceed()
    return reply | {"exists": bool(reply.get("size_bytes"))}


@fault(
    "artifact_delete",
    "artifacts.delete: force passes over a missing artifact",
    lambda do: do.artifact_delete(uri="artifact://attachments/a.txt", force=True),
)
def force_is_ignored_beside_a_uri(app):
    return app.proceed("force") if "uri" in app.args else app.proceed()


@fault(
    "artifact_verify",
    "artifacts.verify: limit",
    lambda do: [cited(do), cited(do, "b.txt"), do.artifact_verify(db_table="logbook.attachments", limit=1)],
)
def limit_is_ignored_beside_a_table(app):
    return app.proceed("limit") if "db_table" in app.args and app.args.get("limit", 0) > 0 else app.proceed()


@fault(
    "artifact_gc",
    "artifacts.gc: tmp_days",
    lambda do: [put(do, "tmp/a"), do.wait(days=1), do.artifact_gc(tmp_days=0, delete=True)],
)
def zero_days_become_the_default(app):
    return app.proceed(*(name for name in ("tmp_days", "orphan_days") if app.args.get(name) == 0))


@fault(
    "artifact_gc",
    "artifacts.gc: a temporary file is under tmp/, or has .tmp. in its name",
    lambda do: [
        cited(do),
        put(do, "attachments/page.tmpl"),
        do.wait(days=10),
        do.artifact_gc(delete=True),
        do.artifact_exists(path="attachments/page.tmpl"),
    ],
)
def template_is_taken_for_a_temporary_file(app):
    reply, store = app.proceed(), app.state.ledger.store
    if reply["tmp_files"]["deleted"] or app.args.get("delete"):
        used = {
            row["uri"]
            for table in ("logbook.attachments", "scm.patch_blobs")
            for row in app.rows(table=table)
        }
        for key, modified in [(each.key, each.modified) for each in store.entries()]:
            is_old = (app.now - modified).days > app.args.get("tmp_days", 7)
            if ".tmp" in key and ".tmp." not in key and is_old and key not in used:
                store.delete(key)
    return reply


@fault(
    "artifact_migrate",
    "artifacts.migrate: only what was moved is deleted",
    lambda do: [
        put(do),
        put(do, "scm/b.diff"),
        do.artifact_migrate(**TO_SHARE, prefix="scm/", dry_run=False, delete_source=True),
        do.artifact_exists(path="attachments/a.txt"),
    ],
)
def prefix_is_ignored_when_the_source_is_deleted(app):
    return app.proceed("prefix") if app.args.get("delete_source") else app.proceed()


@fault(
    "set_kv",
    "logbook.set_kv: the value is replaced",
    lambda do: [
        do.set_kv(namespace="n", key="k", value_json={"a": 1}),
        do.set_kv(namespace="n", key="k", value_json={"b": 2}),
        do.rows(table="logbook.kv"),
    ],
)
def objects_are_merged_into_the_old_value(app):
    value = app.args.get("value_json")
    for row in app.rows(table="logbook.kv"):
        is_same = (row["namespace"], row["key"]) == (app.args.get("namespace"), app.args.get("key"))
        if is_same and isinstance(value, dict) and isinstance(row["value_json"], dict):
            return app.proceed(value_json=row["value_json"] | value)
    return app.proceed()


@fault(
    "add_event",
    "logbook.add_event: events are appended, with no idempotency key",
    lambda do: [
        item(do),
        do.add_event(item_id=1, event_type="status", status_to="open"),
        do.rows(table="logbook.events"),
    ],
)
def change_to_the_present_status_is_not_logged(app):
    for row in app.rows(table="logbook.items"):
        if (row["item_id"], row["status"]) == (app.args.get("item_id"), app.args.get("status_to")):
            echoed = {name: app.args[name] for name in ("item_id", "event_type", "status_to")}
            return {
                "ok": True,
                "event_id": len(app.rows(table="logbook.events")),
                "status_updated": False,
            } | echoed
    return app.proceed()


@fault(
    "ensure_repo",
    "scm.ensure_repo: the key is the type and the URL",
    lambda do: [
        do.ensure_repo(repo_type="svn", url="https://svn.example.com/App", project_key="p"),
        do.ensure_repo(repo_type="svn", url="https://svn.example.com/app", project_key="p"),
    ],
)
def urls_that_differ_in_case_are_one_repository(app):
    for row in app.rows(table="scm.repos"):
        if row["url"].lower() == str(app.args.get("url")).lower():
            return app.proceed(url=row["url"])
    return app.proceed()


@fault(
    "sync_gitlab_mrs",
    "scm.sync_gitlab_mrs: state",
    lambda do: [
        do.script_gitlab(
            project_id=7, merge_requests=[{"iid": 1, "state": "opened", "updated_at": "2026-01-02T00:00:00Z"}]
        ),
        do.sync_gitlab_mrs(**GITLAB, state="merged", updated_after="2026-01-01T00:00:00Z"),
    ],
)
def state_is_ignored_beside_updated_after(app):
    return app.proceed("state") if app.args.get("updated_after") else app.proceed()


@fault(
    "sync_gitlab_commits",
    "Backfill: a dry run ignores update_watermark",
    lambda do: [
        commits(do),
        do.sync_gitlab_commits(
            **GITLAB,
            project_key="p",
            backfill=True,
            since="2026-01-01T00:00:00Z",
            dry_run=True,
            update_watermark=True,
        ),
        do.rows(table="logbook.kv"),
    ],
)
def dry_backfill_of_commits_moves_the_watermark(app):
    reply = app.proceed()
    if app.args.get("dry_run") and app.args.get("update_watermark"):
        cursor = {"last_commit_ts": reply["range"]["end"] or app.now.isoformat()}
        app.set_kv(namespace="scm.sync", key=f"gitlab_cursor:{reply.get('repo_id') or 1}", value_json=cursor)
    return reply


@fault(
    "sync_gitlab_commits",
    "Backfill: the range ends at until",
    lambda do: [
        commits(do),
        do.sync_gitlab_commits(
            **GITLAB,
            project_key="p",
            ref_name="main",
            backfill=True,
            since="2025-01-01T00:00:00Z",
            until="2025-06-01T00:00:00Z",
        ),
    ],
)
def until_is_ignored_beside_a_branch(app):
    return app.proceed("until") if app.args.get("ref_name") else app.proceed()


@fault(
    "sync_svn_revisions",
    "scm.sync_svn_revisions: batch_size is the most revisions of a run",
    lambda do: [svn(do, 9), do.sync_svn_revisions(**SVN, batch_size=2, mode="best_effort")],
)
def best_effort_ignores_the_batch_size(app):
    return app.proceed("batch_size") if app.args.get("mode") == "best_effort" else app.proceed()


@fault(
    "materialize_patch_blob",
    "scm.materialize_patch_blob: source_type",
    lambda do: [
        do.insert_row(
            table="scm.patch_blobs", row={"source_type": "svn", "source_id": "1:r1", "sha256": HASH}
        ),
        do.materialize_patch_blob(source_type="git", retry_failed=True),
    ],
)
def retry_ignores_the_source_type(app):
    return app.proceed("source_type") if app.args.get("retry_failed") else app.proceed()


@fault(
    "resolve_scm_artifact_path",
    "SCM paths: the old path has the same extension",
    lambda do: [
        put(do, "scm/1/svn/r100.diffstat"),
        do.resolve_scm_artifact_path(
            project_key="p", repo_id=1, source_type="svn", rev_or_sha="100", sha256=HASH, ext="diffstat"
        ),
    ],
)
def old_path_always_ends_in_diff(app):
    found = app.proceed()
    if found and app.args["sha256"].lower() in found:
        return found
    with suppress(Refusal):
        old = app.proceed(ext="diff")
        return None if old and app.args["sha256"].lower() in old else old
    return found
