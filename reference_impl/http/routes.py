"""Each route of the contracts' OpenAPI documents is one operation of the adapter protocol."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from reference_impl.errors import Refusal

Arguments = dict[str, Any]


def merged(*parts: Mapping[str, Any]) -> Arguments:
    arguments = {name: value for part in parts for name, value in part.items()}
    if len(arguments) < sum(map(len, parts)):
        raise Refusal("INVALID_ARGUMENT", "a value is given in more than one of the path, query and body")
    return arguments


def _as(name: str) -> Callable[[Arguments, Arguments], Arguments]:
    """The body is the one argument of this name."""
    return lambda given, body: merged(given, {name: body})


class Route(NamedTuple):
    method: str
    path: str
    op: str
    status: int = 200
    # Makes the operation's arguments from the path's values and the body. Without it, the query is read.
    arguments: Callable[[Arguments, Arguments], Arguments] | None = None
    # The arguments that come from headers.
    headers: Mapping[str, str] = {}
    # An operation on the path's values that must succeed first.
    requires: str | None = None


ROUTES = (
    Route("POST", "/schedule-items", "reminders.create_item", 201, _as("item")),
    Route("GET", "/schedule-items", "reminders.overlapping"),
    Route("GET", "/schedule-items/{item_id}", "reminders.get_item"),
    Route(
        "PATCH",
        "/schedule-items/{item_id}",
        "reminders.patch_item",
        arguments=_as("patch"),
        headers={"Idempotency-Key": "idempotency_key"},
    ),
    Route("POST", "/documents", "documents.create", 201, merged),
    Route("GET", "/documents", "documents.list"),
    Route("GET", "/documents/{id}", "documents.get"),
    Route("PUT", "/documents/{id}/content", "documents.save", 200, merged),
    Route("PUT", "/documents/{id}/draft", "documents.edit", 204, merged),
    Route("GET", "/documents/{id}/versions", "documents.versions"),
    Route("GET", "/documents/{id}/versions/{versionId}", "documents.version"),
    Route("POST", "/documents/{id}/versions/{versionId}/restore", "documents.restore"),
    Route("POST", "/documents/{id}/select", "documents.select", 200, merged),
    Route("POST", "/documents/{id}/apply", "documents.apply", 200, merged),
    Route("POST", "/documents/{id}/apply-patch", "documents.apply_patch", 200, merged),
    Route("GET", "/document-search", "documents.search"),
    Route("POST", "/memories", "memory.create", 201, merged),
    Route("GET", "/memories", "memory.list"),
    Route("GET", "/memories/{id}", "memory.get"),
    Route("PATCH", "/memories/{id}", "memory.update", 200, merged),
    Route("DELETE", "/memories/{id}", "memory.delete"),
    Route("GET", "/memory-preview", "memory.preview"),
    Route("GET", "/memory-recall", "memory.recall"),
    Route("POST", "/events", "events.create", 201, _as("event")),
    Route("GET", "/events", "events.search"),
    Route("GET", "/events/{id}", "events.get"),
    # The service lets a tombstone take a write that changes nothing. A client is told that it is gone.
    Route("PATCH", "/events/{id}", "events.update", 200, _as("changes"), requires="events.get"),
    Route("DELETE", "/events/{id}", "events.delete"),
    Route("PUT", "/events/{id}/time", "events.set_time", 200, _as("time"), requires="events.get"),
    Route(
        "POST",
        "/events/{eventId}/signals",
        "events.create_signal",
        201,
        lambda given, body: {"signal": merged(given, body)},
    ),
    Route("GET", "/signals", "events.list_signals"),
    Route("GET", "/signals/{id}", "events.get_signal"),
    Route("PATCH", "/signals/{id}", "events.update_signal", 200, _as("changes")),
    Route("DELETE", "/signals/{id}", "events.delete_signal", 204),
)
