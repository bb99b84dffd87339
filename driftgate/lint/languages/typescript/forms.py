"""The table of lowerings by tree-sitter's node type, and what they are built from."""

from collections.abc import Callable, Iterable, Iterator

from tree_sitter import Node as Native

from driftgate.lint.syntax import Form, Kind, Part, Role

Lowering = Callable[[Native], Form]
_LOWERINGS: dict[str, Lowering] = {}
_PROPERTY_NAMES = {"property_identifier", "private_property_identifier", "shorthand_property_identifier"}


def lower(node: Native) -> Form:
    return _LOWERINGS.get(node.type, other)(node)


def lowers(types: str) -> Callable[[Lowering], Lowering]:
    def register(lowering: Lowering) -> Lowering:
        _LOWERINGS.update(dict.fromkeys(types.split(), lowering))
        return lowering

    return register


def form_of(kind: Kind, node: Native, name: str = "", parts: Iterable[Part] = ()) -> Form:
    return Form(kind, node.start_byte, node.end_byte, name, parts)


def word_of(kind: Kind, node: Native) -> Form:
    """A leaf that is named by its text."""
    return Form(kind, node.start_byte, node.end_byte, (node.text or b"").decode())


def text_of(node: Native | None) -> str:
    return (node.text or b"").decode() if node else ""


def children_of(node: Native | None) -> list[Native]:
    return [child for child in node.named_children if child.type != "comment"] if node else []


def in_role(node: Native | None, role: Role) -> Iterator[Part]:
    for child in node.named_children if node else ():
        if child.type != "comment":
            yield role, child


def other(node: Native) -> Form:
    return Form("other", node.start_byte, node.end_byte, "", in_role(node, "part"))


def with_fields(kind: Kind, name: str = "", /, **roles: Role) -> Lowering:
    def parts(node: Native) -> Iterator[Part]:
        for field, role in roles.items():
            yield role, node.child_by_field_name(field)

    return lambda node: Form(kind, node.start_byte, node.end_byte, name, parts(node))


def with_children(kind: Kind, role: Role, name: str = "") -> Lowering:
    return lambda node: Form(kind, node.start_byte, node.end_byte, name, in_role(node, role))


def key_of(node: Native | None) -> Form | None:
    """A key that is written out, as a word or as a string."""
    if node is None:
        return None
    if node.type in _PROPERTY_NAMES:
        return word_of("key", node)
    form = lower(node)
    return Form("key", form.start, form.end, form.name) if form.kind == "text" else None
