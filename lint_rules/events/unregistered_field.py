from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Field, Node, Rule, Source, vocabulary

# What an ORM or a validation library wants on a model.
_MACHINERY = vocabulary("objects model_config metadata ClassVar relationship")


class UnregisteredField(Rule):
    """A field that the registry lacks has no owner, no default and no rule for sync.

    The rule reads the declaration of `Event`, unless that is plainly another kind of event.
    """

    name = "unregistered-field"
    clause = "events.registered-fields"
    triggers = ("Event", "CalendarEvent")
    valid = Examples(
        typescript=[
            "interface Event { id: string; startTime?: string; tags?: string[] }",
            "interface EventProps { event: Event; compact: boolean }",
        ],
        python=["class Event:\n    topic: str\n    payload: bytes\n    offset: int"],
    )
    invalid = Examples(
        typescript=["interface Event { id: string; title?: EventTitle; mood?: string }"],
        python=["class Event(BaseModel):\n    id: str\n    start_time: str | None\n    priority: int"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        mentions = (node for name in self.triggers for node in source.mentions(name) if node.name == name)
        for declaration in dict.fromkeys(node for node in mentions if node.kind == "class"):
            for member in filter(_is_data, _declared(declaration)):
                is_unknown = not self.is_declared("events", member.name)
                if is_unknown and self.record(Field("id", "declare", member, declaration), "events"):
                    yield Breach(member.token, f"{member.name} is not in the field registry")


def _declared(node: Node) -> Iterator[Node]:
    """The fields of a class, an interface, or the object types that an alias joins."""
    for child in node.children:
        if child.kind == "declaration":
            yield child
        elif child.kind in ("class", "other") and child.role in ("type", "part"):
            yield from _declared(child)


def _is_data(field: Node) -> bool:
    names = {
        field.name,
        *(name for part in field.each("type", "value") for name in (part.receiver or part).path),
    }
    is_method = any(part.kind == "function" or "=>" in part.code for part in field.children)
    return not (field.name.startswith("__") or field.name.isupper() or is_method or names & _MACHINERY)
