"""A fact ledger: a logbook, svn and GitLab history, and an artifact store. Each tool takes a `Ledger`."""

from reference_impl.ledger.artifacts.gc import collect_garbage
from reference_impl.ledger.artifacts.migrate import migrate_artifacts
from reference_impl.ledger.artifacts.tools import (
    artifact_exists,
    delete_artifact,
    read_artifact,
    write_artifact,
)
from reference_impl.ledger.artifacts.verify import verify_artifacts
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.failures import BatchFailure
from reference_impl.ledger.identity import sync_identity
from reference_impl.ledger.logbook import add_event, attach, create_item, set_kv
from reference_impl.ledger.scm.blobs import resolve_evidence_uri, resolve_scm_artifact_path
from reference_impl.ledger.scm.commits import sync_gitlab_commits
from reference_impl.ledger.scm.materialize import materialize_patch_blobs
from reference_impl.ledger.scm.merge_requests import sync_gitlab_mrs
from reference_impl.ledger.scm.repos import ensure_repo
from reference_impl.ledger.scm.reviews import sync_gitlab_review_events
from reference_impl.ledger.scm.revisions import sync_svn_revisions
from reference_impl.ledger.settings import Settings, User, load_settings
from reference_impl.ledger.views import render_views

__all__ = [
    "BatchFailure",
    "Ledger",
    "Settings",
    "User",
    "add_event",
    "artifact_exists",
    "attach",
    "collect_garbage",
    "create_item",
    "delete_artifact",
    "ensure_repo",
    "load_settings",
    "materialize_patch_blobs",
    "migrate_artifacts",
    "read_artifact",
    "render_views",
    "resolve_evidence_uri",
    "resolve_scm_artifact_path",
    "set_kv",
    "sync_gitlab_commits",
    "sync_gitlab_mrs",
    "sync_gitlab_review_events",
    "sync_identity",
    "sync_svn_revisions",
    "verify_artifacts",
    "write_artifact",
]
