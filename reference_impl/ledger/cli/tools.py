"""The tools by name. Most are the library's own functions; a few first deal with files and streams."""

import io
import os
import shutil
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from reference_impl import ledger as library
from reference_impl.ledger import Ledger
from reference_impl.ledger.context import log
from reference_impl.ledger.failures import file_errors
from reference_impl.ledger.identity import overlaid
from reference_impl.ledger.values import JsonObject, invalid, require_one

Tool = Callable[..., JsonObject | None]


def identity_sync(ledger: Ledger, *, repo_root: Path = Path()) -> JsonObject:
    """Write the users of .agentx/users/*.yaml and .agentx/user.config.toml, with their local overrides."""
    from reference_impl.ledger.user_files import read_users

    if not repo_root.is_dir():
        raise invalid(f"the repository root {repo_root} is not a folder")
    standard, overrides = read_users(repo_root)
    users, local = overlaid(*standard, ledger.settings.users), overlaid(*overrides)
    if not users and not local:
        log.warning("no users are configured; describe each in a file under %s", repo_root / ".agentx/users")
    return library.sync_identity(ledger, users=users, local_users=local)


def write(
    ledger: Ledger,
    *,
    path: str,
    file: Path | None = None,
    stdin: bool = False,
    content: str | None = None,
    expected_sha256: str | None = None,
    overwrite: bool = False,
    meta_json: JsonObject | None = None,
) -> JsonObject:
    """Store a file, standard input or a text as an artifact."""
    require_one(file=file, stdin=stdin or None, content=content)
    with ExitStack() as opened:
        stream: IO[bytes] = sys.stdin.buffer if stdin else io.BytesIO(os.fsencode(content or ""))
        if file:
            with file_errors(file):
                stream = opened.enter_context(file.open("rb"))
        return library.write_artifact(
            ledger,
            path=path,
            content=stream,
            expected_sha256=expected_sha256,
            overwrite=overwrite,
            meta_json=meta_json,
        )


def read(
    ledger: Ledger,
    *,
    path: str | None = None,
    uri: str | None = None,
    output: Path | None = None,
    verify_sha256: str | None = None,
) -> JsonObject | None:
    """Copy an artifact to a file, or to standard output in place of the reply."""
    # Held back until it is whole and verified, so that a failure hands over nothing.
    with file_errors(output or "standard output"), SpooledTemporaryFile(2**23) as held:
        reply = library.read_artifact(ledger, into=held, path=path, uri=uri, verify_sha256=verify_sha256)
        held.seek(0)
        if output is None:
            shutil.copyfileobj(held, sys.stdout.buffer)
            sys.stdout.buffer.flush()
            return None
        output.parent.mkdir(parents=True, exist_ok=True)
        with output.open("wb") as file:
            shutil.copyfileobj(held, file)
    return reply | {"output": str(output)}


TOOLS: dict[str, Tool | dict[str, Tool]] = {
    "identity_sync": identity_sync,
    "logbook_cli": {
        "create_item": library.create_item,
        "add_event": library.add_event,
        "attach": library.attach,
        "set_kv": library.set_kv,
        "render_views": library.render_views,
    },
    "render_views": library.render_views,
    "scm_ensure_repo": library.ensure_repo,
    "scm_sync_svn": library.sync_svn_revisions,
    "scm_sync_gitlab": library.sync_gitlab_commits,
    "scm_sync_gitlab_mrs": library.sync_gitlab_mrs,
    "scm_sync_gitlab_review_events": library.sync_gitlab_review_events,
    "scm_materialize_patch_blob": library.materialize_patch_blobs,
    "artifact_cli": {
        "write": write,
        "read": read,
        "exists": library.artifact_exists,
        "delete": library.delete_artifact,
        "verify": library.verify_artifacts,
        "gc": library.collect_garbage,
        "migrate": library.migrate_artifacts,
    },
}
