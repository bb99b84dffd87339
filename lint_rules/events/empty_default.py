from collections.abc import Iterator
from typing import ClassVar

from driftgate.lint import (
    Breach,
    Examples,
    Field,
    Node,
    Record,
    Rewrite,
    Rule,
    Source,
    origins,
    shape,
    values,
    writes,
)


class EmptyDefault(Rule):
    """An injected `[]` or `''` looks like an edit: it fills the history with noise, and wins sync conflicts.

    The same goes for `isAllDay: false`. In an update, a plain `tags: []` may be the user clearing the list. A
    fallback that is only read, or that fills a form, is harmless.
    """

    name = "empty-default"
    clause = "events.no-empty-defaults"
    fields: ClassVar[list[str]]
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
            "repo.put({ ...event, isAllDay: picked ?? false });",
            "EventService.createEvent({ title, tags: [] });",
        ],
        python=["event = Event(id=key, attendees=row.get('attendees', []))", "event.location = place or ''"],
    )

    @classmethod
    def prepare(cls) -> None:
        # The calendar page creates an event with an empty title.
        declared = cls.tables["events"].declared.values()
        cls.fields = [
            each.name
            for each in declared
            if "empty" in each.rules and not each.required and each.name != "title"
        ]
        cls.watch(cls.fields)

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, self.fields):
            fallback = _fallback(field, value)
            if (fallback or _is_default(field, value)) and (record := self.record(field, "events")):
                if fallback and _is_meant_for_storing(field, record):
                    place = fallback if field.token.parent.parent.contains(fallback) else field.token
                    message = f"{field.name} falls back to {fallback.code}; leave it unset"
                    yield Breach(place, message, _rewrite(field, record, fallback))
                elif _is_template(field, record):
                    yield Breach(value, f"{field.name} starts as {value.code}; leave it unset")


def _is_default(field: Field, node: Node) -> bool:
    if node.kind == "cast" and node is field.value:
        node = node.child("value") or node
    if field.name == "isAllDay":
        return node.kind == "constant" and node.name == "false"
    return (node.kind == "list" and not node.children) or (node.kind == "text" and not node.name)


def _fallback(field: Field, value: Node) -> Node | None:
    """One that the writing code adds. A getter's fallback serves its readers."""
    # What is appended is not the field's value, and a list that is made for appending does not stay empty.
    if value.role == "argument" or value.parent.role == "object":
        return None
    for node in values(value, is_local=True):
        if _is_default(field, node) and (_stands_in(node) or (node is value and node.parent.name == "or=")):
            found = origins(value) if node.parent is not value else []
            is_appended_to = any(each.node.role == "argument" and each.trail[1:] == [value] for each in found)
            if not is_appended_to and not any(_is_dropped(each.trail) for each in found if each.node is node):
                return node
    return None


def _stands_in(node: Node) -> bool:
    """`a ? true : false` computes a value, and is no fallback."""
    return node.parent.kind == "choice" and (node.kind != "constant" or node.role == "option")


def _is_dropped(trail: list[Node]) -> bool:
    """Whether a later `||` replaces it. JavaScript's empty list is true, and passes."""
    is_true = trail[0].kind == "list" and trail[0].source.language == "typescript"
    passed = (each for each in trail if each.role == "option" and each is not each.parent.children[-1])
    return not is_true and any("??" not in each.parent.code for each in passed)


def _is_meant_for_storing(field: Field, record: Record) -> bool:
    """A form or a view model has no reason to set an event's `source`."""
    is_whole = record.evidence == "name" or field.holder.entry("source") is not None
    return record.is_kept or (is_whole and not record.is_shown and not record.is_criteria)


def _is_template(field: Field, record: Record) -> bool:
    """Nothing can be cleared on a new event. One that has a time may say that it is not all day."""
    found = shape(field.holder)
    if field.holder.kind != "record" or (field.name == "isAllDay" and {"startTime", "timeSpec"} & found.keys):
        return False
    # A blank event that a dialog is opened on is a template too.
    is_draft = field.holder.entry("createdAt") is not None and not record.is_criteria
    is_whole = (
        record.evidence == "type" and (record.is_kept or is_draft) and field.holder.entry("id") is not None
    )
    is_copy = any(item.kind == "spread" for item in field.holder.children)
    return not is_copy and (record.verbs == {"insert"} or (is_whole and "update" not in record.verbs))


def _rewrite(field: Field, record: Record, empty: Node) -> Rewrite | None:
    """Safe when the literal goes straight into a new event, whose type lets the field be left out.

    In an update, the empty value may be what clears the field. Python's None would be stored.
    """
    is_created = field.holder.role == "argument" and record.verbs == {"insert"} and record.evidence != "keys"
    is_direct = (
        empty.parent is field.value and empty.parent.name == "or" and empty.source.language == "typescript"
    )
    is_safe = is_created and is_direct and record.is_certain and record.may_lack(field.name)
    return Rewrite(empty, "undefined") if is_safe else None
