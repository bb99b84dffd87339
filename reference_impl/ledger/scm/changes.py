"""Stores a revision or a commit together with its patch."""

from reference_impl.ledger.context import log
from reference_impl.ledger.identity import user_behind
from reference_impl.ledger.scm.blobs import store_patch
from reference_impl.ledger.scm.patches import Patch
from reference_impl.ledger.scm.runs import Run
from reference_impl.ledger.uris import Change
from reference_impl.ledger.values import JsonObject

_TABLES = {
    "svn": ("scm.svn_revisions", "rev_num", "rev_id", ["svn"]),
    "git": ("scm.git_commits", "commit_sha", "commit_id", ["git", "gitlab"]),
}


def store_change(
    run: Run, version: int | str, values: JsonObject, author_names: list[str | None], patch: Patch | None
) -> str:
    """In one transaction, so that a stored change never lacks the patch that was asked for."""
    repo = run.repo
    table, column, older_column, account_types = _TABLES[repo["repo_type"]]
    is_bulk = values["bulk_reason"] is not None
    change = Change.of(repo["repo_type"], repo["repo_id"], version)
    with run.ledger.transaction(f"repo {repo['repo_id']}") as rows:
        author = user_behind(rows, account_types, *author_names)
        key = {"repo_id": repo["repo_id"], column: version}
        values = values | {"is_bulk": is_bulk, "author_user_id": author}
        outcome = rows.upsert(table, key, values, source_id=change.source_id, **{older_column: version})
        if patch:
            store_patch(run.ledger, rows, change, repo["project_key"], patch, is_bulk)
    run.tallies.update(bulk_count=int(is_bulk), diff_count=int(patch is not None))
    if patch and patch.gaps:
        run.tallies["incomplete_count"] += 1
        log.warning("GitLab left out part of the diff of %s; its blob's meta_json says what", version)
    return outcome
