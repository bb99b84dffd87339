"""The ledger contract's operations in the adapter protocol."""

import inspect
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from reference_impl import ledger as library
from reference_impl.errors import Refusal
from reference_impl.ledger import failures, uris, views
from reference_impl.ledger.cli import tools as command_line
from reference_impl.ledger.failures import file_errors
from reference_impl.ledger.keys import artifact_key
from reference_impl.ledger.operations.sandbox import DiskFault, Sandbox, open_sandbox, root_of
from reference_impl.ledger.operations.scripted import (
    ScriptedCommit,
    ScriptedGitLab,
    ScriptedMergeRequest,
    ScriptedRevision,
    ScriptedSvn,
)
from reference_impl.ledger.values import JsonObject, invalid
from reference_impl.operations import Operations, Session

operations: Operations[Sandbox] = Operations(open_sandbox)
# A tool is offered with its own arguments and defaults, less those that name a place on this machine.
_LOCAL_PLACES = ("out_dir", "into", "source_root", "source_uri", "target_root", "target_uri")
_AS_TEXT = {"content": str, "error_log": str | None}


@contextmanager
def _exiting(sandbox: Sandbox) -> Iterator[None]:
    """Keeps the status with which the command line would exit."""
    sandbox.exit_status = 0
    try:
        yield
    except Refusal as refusal:
        sandbox.exit_status = failures.exit_status(refusal.code)
        raise


def _offer(name: str, tool: Callable[..., Any]) -> None:
    def handler(session: Session[Sandbox], **arguments: Any) -> Any:
        sandbox = session.state
        with _exiting(sandbox):
            if error_log := arguments.pop("error_log", None):
                arguments["error_log"] = sandbox.file(error_log)
            return _CALLERS.get(tool, tool)(sandbox.ledger, **arguments)

    signature = inspect.signature(tool)
    offered = [
        each.replace(annotation=_AS_TEXT.get(each.name, each.annotation))
        for each in signature.parameters.values()
        if each.name not in _LOCAL_PLACES
    ]
    vars(handler)["__signature__"] = signature.replace(parameters=offered)
    operations.handlers[name] = handler


def _write_text(ledger: library.Ledger, *, content: str, **arguments: Any) -> JsonObject:
    return library.write_artifact(ledger, content=io.BytesIO(_encoded(content)), **arguments)


def _read_text(ledger: library.Ledger, **arguments: Any) -> JsonObject:
    content = io.BytesIO()
    reply = library.read_artifact(ledger, into=content, **arguments)
    return reply | {"content": content.getvalue().decode(errors="replace")}


def _migrate(ledger: library.Ledger, **arguments: Any) -> JsonObject:
    return library.migrate_artifacts(
        ledger,
        source_root=root_of(ledger.folder, arguments["source_backend"]),
        target_root=root_of(ledger.folder, arguments["target_backend"]),
        **arguments,
    )


def _encoded(content: str) -> bytes:
    try:
        return content.encode()
    except UnicodeError as error:
        raise invalid("the content is not Unicode text") from error


_CALLERS: dict[Callable[..., Any], Callable[..., Any]] = {
    library.write_artifact: _write_text,
    library.read_artifact: _read_text,
    library.migrate_artifacts: _migrate,
}
_TOOLS: dict[str, Callable[..., Any]] = {
    "identity_sync": library.sync_identity,
    "create_item": library.create_item,
    "add_event": library.add_event,
    "attach": library.attach,
    "set_kv": library.set_kv,
    "render_views": library.render_views,
    "ensure_repo": library.ensure_repo,
    "sync_svn_revisions": library.sync_svn_revisions,
    "sync_gitlab_commits": library.sync_gitlab_commits,
    "sync_gitlab_mrs": library.sync_gitlab_mrs,
    "sync_gitlab_review_events": library.sync_gitlab_review_events,
    "materialize_patch_blob": library.materialize_patch_blobs,
    "resolve_evidence_uri": library.resolve_evidence_uri,
    "resolve_scm_artifact_path": library.resolve_scm_artifact_path,
    "artifact_write": library.write_artifact,
    "artifact_read": library.read_artifact,
    "artifact_exists": library.artifact_exists,
    "artifact_delete": library.delete_artifact,
    "artifact_verify": library.verify_artifacts,
    "artifact_gc": library.collect_garbage,
    "artifact_migrate": library.migrate_artifacts,
}
for _name, _tool in _TOOLS.items():
    _offer(_name, _tool)


@operations.add
def artifact_write_file(
    session: Session[Sandbox],
    path: str,
    file: str,
    expected_sha256: str | None = None,
    overwrite: bool = False,
) -> JsonObject:
    sandbox = session.state
    with _exiting(sandbox):
        return command_line.write(
            sandbox.ledger,
            path=path,
            file=sandbox.file(file),
            expected_sha256=expected_sha256,
            overwrite=overwrite,
        )


@operations.add
def artifact_read_to_file(
    session: Session[Sandbox], path: str, output: str, verify_sha256: str | None = None
) -> JsonObject | None:
    sandbox = session.state
    with _exiting(sandbox):
        return command_line.read(
            sandbox.ledger, path=path, output=sandbox.file(output), verify_sha256=verify_sha256
        )


@operations.add
def render_views_to(session: Session[Sandbox], out_dir: str) -> JsonObject:
    with _exiting(session.state):
        return library.render_views(session.state.ledger, out_dir=session.state.file(out_dir))


@operations.add
def parse_evidence_uri(session: Session[Sandbox], uri: str) -> JsonObject:
    change, sha256 = uris.parse_evidence_uri(uri)
    return {"sourceType": change.source_type, "sourceId": change.source_id, "sha256": sha256}


@operations.add
def build_evidence_uri(session: Session[Sandbox], source_type: str, source_id: str, sha256: str) -> str:
    return uris.Change.parse(source_type, source_id).evidence_uri(sha256)


@operations.add
def scm_path(
    session: Session[Sandbox],
    project_key: str,
    repo_id: int | str,
    source_type: str,
    rev_or_sha: int | str,
    sha256: str,
    ext: str = "diff",
) -> str:
    return uris.Change.of(source_type, repo_id, rev_or_sha).path(project_key, sha256, ext)


@operations.add
def exit_status(session: Session[Sandbox]) -> int:
    return session.state.exit_status


@operations.add
def configure(
    session: Session[Sandbox],
    backend: Literal["local", "file"] = "local",
    allowed_prefixes: list[str] | None = None,
    max_size_bytes: int | None = None,
) -> None:
    session.state.configure(backend, allowed_prefixes, max_size_bytes)


@operations.add
def use_object_store(session: Session[Sandbox]) -> None:
    session.state.configure("object")


@operations.add
def physical_uri(session: Session[Sandbox], path: str) -> str:
    return session.state.ledger.store.uri(artifact_key(path))


@operations.add
def read_view(session: Session[Sandbox], name: Literal["manifest.csv", "index.md"]) -> str:
    with file_errors(name):
        return (session.state.scratch / views.DEFAULT_FOLDER / name).read_bytes().decode()


@operations.add
def write_file(session: Session[Sandbox], path: str, content: str) -> str:
    file = session.state.file(path)
    with file_errors(path):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(_encoded(content))
    return file.as_uri()


@operations.add
def read_file(session: Session[Sandbox], path: str) -> str:
    with file_errors(path):
        return session.state.file(path).read_bytes().decode(errors="replace")


@operations.add
def script_disk(session: Session[Sandbox], fault: DiskFault | None = None) -> None:
    session.state.disk_fault = fault


@operations.add
def script_database(session: Session[Sandbox], refusing: list[str]) -> None:
    session.state.refused_texts = refusing


@operations.add
def break_database(session: Session[Sandbox]) -> None:
    session.state.is_database_down = True


@operations.add
def rows(session: Session[Sandbox], table: str) -> list[JsonObject]:
    with session.state.ledger.transaction() as stored:
        return stored.rows(_known(session, table))


@operations.add
def insert_row(session: Session[Sandbox], table: str, row: JsonObject) -> Any:
    with session.state.ledger.transaction() as stored:
        return stored.insert(_known(session, table), row)


@operations.add
def script_svn(
    session: Session[Sandbox],
    url: str,
    revisions: list[ScriptedRevision],
    head: int | None = None,
    failing: list[int] | None = None,
    login: tuple[str, str] | None = None,
) -> None:
    latest = max([head or 0, *(each.rev for each in revisions)])
    session.state.svn_servers[url] = ScriptedSvn(revisions, latest, failing or [], login, url)


@operations.add
def script_gitlab(
    session: Session[Sandbox],
    project_id: str | int,
    commits: list[ScriptedCommit] | None = None,
    merge_requests: list[ScriptedMergeRequest] | None = None,
    failing: list[str] | None = None,
    branches: dict[str, list[ScriptedCommit]] | None = None,
    token: str | None = None,
    response_seconds: float = 0,
) -> None:
    session.state.gitlab_projects[str(project_id)] = ScriptedGitLab(
        commits or [], merge_requests or [], failing or [], branches or {}, token, response_seconds
    )


@operations.add
def script_s3(
    session: Session[Sandbox], missing_buckets: list[str] | None = None, loses_answers: bool = False
) -> None:
    session.state.s3.missing_buckets, session.state.s3.loses_answers = missing_buckets or [], loses_answers


@operations.add
def script_web(session: Session[Sandbox], reachable: list[str]) -> None:
    session.state.reachable_urls = reachable


def _known(session: Session[Sandbox], table: str) -> str:
    if table not in session.state.ledger.database.tables:
        raise invalid(f"there is no table {table}")
    return table
