"""The documents contract's operations in the adapter protocol."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Annotated, Any

from msgspec import Meta, to_builtins

from reference_impl.clock import Clock
from reference_impl.documents import derivation
from reference_impl.documents.nodes import Node
from reference_impl.documents.records import SelectionRange, SelectionRef
from reference_impl.operations import Operations, Session

if TYPE_CHECKING:
    from reference_impl.documents.sandbox import Sandbox

Here = Session["Sandbox"]


def _open(clock: Clock) -> AbstractContextManager["Sandbox"]:
    from reference_impl.documents.sandbox import open_sandbox

    return open_sandbox(clock)


operations = Operations(_open)


@operations.add
def derive(session: Here, content_json: Node) -> dict[str, Any]:
    derived = derivation.derive(content_json)
    failure = {"markdownError": derived.markdown_error} if derived.markdown_error else {}
    return {"text": derived.text, "markdown": derived.markdown, **failure}


@operations.add
def create(session: Here, project_id: str, title: str, content_json: Node | None = None) -> Any:
    return to_builtins(session.state.documents.create(project_id, title, content_json))


@operations.add
def get(session: Here, id: str) -> Any:
    return to_builtins(session.state.documents.get(id))


@operations.add
def list_(session: Here, project_id: str) -> Any:
    return to_builtins(session.state.documents.in_project(project_id))


@operations.add
def save(session: Here, id: str, content_json: Node) -> Any:
    return to_builtins(session.state.documents.save(id, content_json))


@operations.add
def edit(session: Here, id: str, content_json: Node) -> None:
    session.state.documents.edit(id, content_json)


@operations.add
def tick(session: Here) -> None:
    session.state.documents.autosave()


@operations.add
def versions(session: Here, id: str) -> Any:
    return to_builtins(session.state.documents.versions(id))


@operations.add
def version(session: Here, id: str, version_id: str) -> Any:
    return to_builtins(session.state.documents.version(id, version_id))


@operations.add
def restore(session: Here, id: str, version_id: str) -> Any:
    return to_builtins(session.state.documents.restore(id, version_id))


@operations.add
def search(session: Here, project_id: str, query: str, limit: int = 20) -> Any:
    return to_builtins(session.state.documents.search(project_id, query, limit))


@operations.add
def select(session: Here, id: str, selection_range: SelectionRange) -> Any:
    return to_builtins(session.state.documents.select(id, selection_range))


@operations.add
def apply(session: Here, id: str, run_id: str, selection_ref: SelectionRef, replacement: str) -> Any:
    return to_builtins(session.state.documents.apply(id, run_id, selection_ref, replacement))


@operations.add
def apply_patch(session: Here, id: str, run_id: str, base_hash: str, patch: str) -> Any:
    return to_builtins(session.state.documents.apply_patch(id, run_id, base_hash, patch))


@operations.add
def stored_json(session: Here, id: str) -> str:
    return session.state.stored_json(id)


@operations.add
def fail_write(session: Here, nth: Annotated[int, Meta(ge=1)]) -> None:
    session.state.writes_until_failure = nth


@operations.add
def break_markdown(session: Here) -> None:
    session.state.markdown_is_broken = True


@operations.add
def restart(session: Here) -> None:
    session.state.restart()
