from collections.abc import Iterator

from driftgate.lint import (
    Breach,
    Examples,
    Field,
    Node,
    Rewrite,
    Rule,
    Source,
    origins,
    shape,
    values,
    vocabulary,
    writes,
)

from ._events import Kinship, is_stored, kinship
from ._registry import DISTINCTIVE, LISTS
from ._usage import persists, stores

_TEXTS = vocabulary("description location externalId syncMode startTime endTime dueDateTime")


class EmptyDefault(Rule):
    """An injected `[]` or `''` looks like an edit: it fills the history with noise, and wins sync conflicts.

    A plain `tags: []` may be the user clearing the list, and a fallback that is only read is harmless.
    """

    name = "empty-default"
    clause = "events.no-empty-defaults"
    triggers = LISTS | _TEXTS
    valid = Examples(
        typescript=[
            "const count = (event.tags || []).length;",
            "EventService.updateEvent(id, { tags: [] }, { intent: 'user_clear' });",
            "event.checked = [...(event.checked ?? []), now];",
        ],
        python=["for tag in event.tags or []:\n    show(tag)", "post = {'slug': slug, 'tags': tags or []}"],
    )
    invalid = Examples(
        typescript=[
            "const event = { id, title, tags: form.tags || [] };",
            "repo.put({ ...item, calendarIds: chosen ?? [] });",
        ],
        python=["event = Event(id=key, attendees=row.get('attendees', []))", "event.location = place or ''"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, LISTS | _TEXTS):
            if (empty := _empty_fallback(value)) and not _is_appended_to(value) and _is_on_event(field):
                message = f"{field.name} falls back to {empty.code}; leave it unset"
                yield Breach(
                    empty if field.token.parent.parent.contains(empty) else field.token,
                    message,
                    _rewrite(field, empty),
                )


def _empty_fallback(value: Node) -> Node | None:
    # What is appended is not the field's value, and a list that is made for appending does not stay empty.
    if value.role == "argument" or value.parent.role == "object":
        return None
    # A getter's fallback serves its readers; only one that the writing code adds counts.
    for node in values(value, is_local=True):
        is_empty = (node.kind == "list" and not node.children) or (node.kind == "text" and not node.name)
        if is_empty and (node.parent.kind == "choice" or (node is value and node.parent.name == "or=")):
            return node
    return None


def _is_appended_to(value: Node) -> bool:
    return value.kind == "name" and any(
        origin.node.role == "argument" and origin.towards and origin.towards.node is value
        for origin in origins(value)
    )


def _is_on_event(field: Field) -> bool:
    if is_stored(field, Kinship.LIKELY):
        return True
    is_saved = kinship(field) is Kinship.UNKNOWN and any(map(stores, shape(field.holder).passed_to))
    return is_saved and field.name in DISTINCTIVE


def _rewrite(field: Field, empty: Node) -> Rewrite | None:
    """Safe when the literal goes straight to a store, so that no code here reads the list afterwards.

    Only `undefined` leaves a key out: Python's None would be stored.
    """
    is_handed_over = field.holder.role == "argument" and persists(field.holder.parent)
    is_safe = is_handed_over and empty.parent is field.value and empty.parent.name == "or"
    return Rewrite(empty, "undefined") if is_safe and empty.source.language == "typescript" else None
