from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Node, Rule, Source, vocabulary, words

from ._registry import LEFT_OVER, REGISTERED, RETIRED

_NAMES = ("Event", "CalendarEvent")
_KNOWN = {words(name) for name in (*REGISTERED, *RETIRED, "due_datetime")}
_FAMILIAR = _KNOWN | {words(name) for name in LEFT_OVER}
# What an ORM or a validation library wants on a model.
_MACHINERY = vocabulary("objects model_config metadata ClassVar relationship")


class UnregisteredField(Rule):
    """A field that the registry lacks has no owner, no default and no rule for sync.

    The rule reads the declaration of `Event`, unless that is plainly another kind of event.
    """

    name = "unregistered-field"
    clause = "events.registered-fields"
    triggers = _NAMES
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
        named = (
            node
            for name in _NAMES
            for node in source.mentions(name)
            if node.kind == "class" and node.name == name
        )
        for declaration in dict.fromkeys(named):
            listed = [field for field in _declared(declaration) if _is_data(field)]
            familiar = sum(words(field.name) in _FAMILIAR for field in listed)
            for field in listed if familiar >= len(listed) / 2 else ():
                if words(field.name) not in _KNOWN:
                    yield Breach(field.token, f"{field.name} is not in the field registry")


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
