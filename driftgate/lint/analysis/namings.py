"""Which table a type, a call or a function is named after."""

from collections.abc import Iterator

from driftgate.lint.analysis.functions import label, parameters
from driftgate.lint.analysis.profiles import VIEWS, Profile, Profiles
from driftgate.lint.analysis.scopes import declared
from driftgate.lint.analysis.shapes import declared_keys
from driftgate.lint.analysis.stores import Access, is_plumbing, verb_of
from driftgate.lint.analysis.types import Type
from driftgate.lint.names import camel, subject, words
from driftgate.lint.source import Node


def table_of_type(kind: Type, profiles: Profiles) -> Profile | None:
    """The table that a type, or one that it extends, is mapped to or named after."""
    for each in kind.with_bases():
        if mapped := each.mapped_table:
            return profiles.of_table(mapped)
        if profile := profiles.of_type(each.name):
            return profile if profile.allows(set(map(camel, declared_keys(each)))) else None
        if (profile := profiles.of_name(each.name)) and _is_whole_record(each, profile):
            return profile
    return None


def resembles(kind: Type, profile: Profile) -> bool:
    is_named = profile.is_named_in(kind.name) and not profile.is_view(kind.name)
    return is_named and profile.fits(set(map(camel, declared_keys(kind))))


def _is_whole_record(kind: Type, profile: Profile) -> bool:
    """A `ShopOrder` is an order if it has a mark of the table and most of what the table requires."""
    keys = set(map(camel, declared_keys(kind)))
    is_filled = 2 * len(keys & profile.required) > len(profile.required)
    return is_filled and profile.has_mark(keys) and resembles(kind, profile)


def table_of_store(found: Access, profiles: Profiles) -> Profile | None:
    """The table that a call names, unless it is another's: `graph.createEvent()`, `pygame.event.get()`."""
    for profile, owner in _namings(found, profiles):
        return profile if is_plumbing(owner) or profiles.of_store(owner) else None
    return None


def table_named_in(found: Access, profiles: Profiles) -> Profile | None:
    return next((profile for profile, _ in _namings(found, profiles)), None)


def _namings(found: Access, profiles: Profiles) -> Iterator[tuple[Profile, str]]:
    """Each table that a part of a call names, with the name that stands before that part."""
    for index, (name, owner) in enumerate(zip(found.names, [*found.names[1:], found.owner], strict=True)):
        if profile := profiles.of_store(name) if index else profiles.of_name(name):
            yield profile, "" if index and name[:1].isupper() else owner


def table_of_parameter(target: Node, profiles: Profiles) -> Profile | None:
    """The table whose row a parameter is, as the last one is in `function updateOrder(id, changes)`."""
    parameter = target.parent
    if parameter.kind != "parameter" or not VIEWS.isdisjoint(subject(target.name)):
        return None
    name = label(parameter.parent)
    rows = (each for each in parameters(parameter.parent) if not _is_key(each.children[0]))
    is_row = verb_of(name) in ("insert", "update", "write") and next(rows, None) is parameter
    return profiles.of_store(name) if is_row else None


def changes_by_key(call: Node, profile: Profile) -> bool:
    """Whatever its verb, `moveOrder(id, {...})` has the form of an update."""
    return len(call.arguments) > 1 and _is_key(call.arguments[0]) and profile.is_named_in(call.name)


def _is_key(node: Node) -> bool:
    return words(node.name)[-1:] == ("id",)


def is_named_around(node: Node, profile: Profile) -> bool:
    """Whether the functions or the class around a node, its file or a name in that mention the table."""
    around = (label(each) for each in node.ancestors() if each.kind in ("function", "class"))
    in_file = (name for name, each in declared(node.source.root).items() if each.declarations)
    return any(map(profile.is_named_in, (node.source.path.stem, *around, *in_file)))
