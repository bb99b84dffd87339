from collections.abc import Iterator

from driftgate.lint import (
    Breach,
    DeclaredRule,
    Examples,
    Field,
    Node,
    Rewrite,
    Source,
    shape,
    values,
    vocabulary,
    writes,
)

# Each label, and the action that its button sends.
_LABELS = {"取消": "archive", "cancel": "archive", "稍后提醒": "snooze10m", "snooze": "snooze10m"}
_FIELDS = vocabulary("action actionId actionIdentifier")


class LabelAsAction(DeclaredRule):
    """The button that reads Cancel sends `archive`. Another device knows no labels, and drops the action.

    Showing the label, and mapping it to its action, are fine.
    """

    name = "label-as-action"
    clause = "reminders.label-is-not-action"
    is_default = False
    valid = Examples(
        typescript=[
            "const button = { label: '取消', action: 'archive' };",
            "if (entry.action === 'cancel') entry.action = 'archive';",
        ],
        python=["parser.add_argument('--quiet', action='store_true')"],
    )
    invalid = Examples(
        typescript=[
            "outbox.add({ opId, eventId, action: '取消' });",
            "report({ eventId, action: button.label });",
        ],
        python=["entry = OutboxEntry(event_id=key, action='cancel')"],
    )

    @classmethod
    def prepare(cls) -> None:
        super().prepare()
        cls.watch({*_FIELDS, *cls.triggers})

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, _FIELDS):
            label = next(filter(_is_label, values(value)), None)
            if label and (self.record(field, "outbox") or "eventId" in shape(field.holder).keys):
                place = label if field.token.parent.parent.contains(label) else value.token
                yield Breach(place, f"the label {label.code} is used as an action", _rewrite(field, label))
        yield from super().check(source)


def _is_label(node: Node) -> bool:
    return (
        node.name.lower() in _LABELS
        if node.kind == "text"
        else node.kind == "member" and node.name == "label"
    )


def _rewrite(field: Field, label: Node) -> Rewrite | None:
    """Safe only in a record that names its event: a dialog's own action may be compared with its label."""
    if label is field.value and label.kind == "text" and "eventId" in shape(field.holder).keys:
        return Rewrite(label, label.code.replace(label.name, _LABELS[label.name.lower()]))
    return None
