"""Remote ids in their canonical form, `provider:resource:remoteId`."""

import re

from reference_impl.errors import Refusal
from reference_impl.events.rules.registry import REMOTE_SOURCES
from reference_impl.events.rules.types import Event

_CANONICAL = re.compile(r"(outlook|google|icloud):(calendar|todo):.+", re.DOTALL)
_LEGACY_PREFIXES = {"outlook-": "outlook:calendar", "todo-": "outlook:todo"}
_TARGETS = {"calendarIds": "outlook:calendar", "todoListIds": "outlook:todo"}


def is_canonical(external_id: str) -> bool:
    return bool(_CANONICAL.fullmatch(external_id))


def canonical_external_id(external_id: str, event: Event) -> str:
    """Remote ids hold dashes and are case-sensitive, so nothing but a known prefix is ever removed."""
    if is_canonical(external_id):
        return external_id
    prefix = next((prefix for prefix in _LEGACY_PREFIXES if external_id.startswith(prefix)), "")
    namespace = _LEGACY_PREFIXES.get(prefix) or _implied_namespace(event)
    remote_id = external_id.removeprefix(prefix)
    if not namespace or not remote_id or remote_id.startswith(("outlook:", "google:", "icloud:")):
        raise Refusal(
            "INVALID_EXTERNAL_ID", f"cannot tell what {external_id!r} names; write provider:resource:remoteId"
        )
    return f"{namespace}:{remote_id}"


def _implied_namespace(event: Event) -> str | None:
    if (source := event.get("source")) in REMOTE_SOURCES:
        return str(source)
    namespaces = [namespace for field, namespace in _TARGETS.items() if event.get(field)]
    return namespaces[0] if len(namespaces) == 1 else None
