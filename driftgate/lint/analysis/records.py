"""The one judgment of whether an object is a record of a declared table.

The evidence, in order of weight: its declared type, the store that it comes from or reaches, its keys, and
its name. The first kind that says anything settles the matter, for or against.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from driftgate.fields.model import Table
from driftgate.lint.analysis.fields import Field
from driftgate.lint.analysis.flow import SELF, values
from driftgate.lint.analysis.functions import label
from driftgate.lint.analysis.profiles import AFFIXES, Profile, Profiles, cores, is_distinctive
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.analysis.shapes import Shape, declared_keys, is_literal, shape
from driftgate.lint.analysis.stores import Access, Destination, access, destination, is_plumbing
from driftgate.lint.analysis.types import Type, signatures
from driftgate.lint.names import camel, subject, vocabulary, words
from driftgate.lint.source import Node

Evidence = Literal["type", "store", "name", "keys"]
# Nouns that JavaScript and Python use for objects of their own.
_PLATFORM_NOUNS = vocabulary(
    "event ev evt signal document node element comment file request response notification message location "
    "range selection item"
)
# What programs call objects that borrow a record's keys without being one.
_VIEWS = vocabulary("form view display preview render virtual prop option opt state")
_NON_RECORDS = _VIEWS | vocabulary(
    "arg config setting param filter query criteria context response res facet count stat"
)
_OWN_MODULE = re.compile(r"^(\.|[@~#]/)|(^|[./])(types|models?|schemas?|prisma/client)$")


class Subject:
    """An object whose field is used, and what becomes of it."""

    def __init__(self, holder: Node) -> None:
        self.holder = holder
        self.shape: Shape = shape(holder)

    @cached_property
    def is_made_here(self) -> bool:
        """Whether it starts as a literal. What happens to an object from elsewhere cannot all be seen."""
        return any(map(is_literal, values(self.holder, is_local=True)))

    @cached_property
    def destinations(self) -> list[Destination]:
        return list(filter(None, map(destination, self.shape.uses)))

    @property
    def stores(self) -> list[Access]:
        return [each.access for each in self.destinations if each.kind == "store" and each.access]

    def goes_only_to(self, *kinds: str) -> bool:
        """Logging it as well makes no difference."""
        found = {each.kind for each in self.destinations} if self.is_made_here else set()
        return bool(found & set(kinds)) and found <= {"log", *kinds}


@dataclass(frozen=True)
class Record:
    """An object that was found to be a record, or to be the terms of a search for some."""

    profile: Profile
    evidence: Evidence
    # The field that was asked about, as it is declared, with the fields that it is nested in.
    path: tuple[str, ...]
    # The object, or for a row in SQL what the statement does.
    subject: Subject | str
    profiles: Profiles

    @property
    def table(self) -> Table:
        return self.profile.table

    @cached_property
    def stores(self) -> list[Access]:
        """The calls that store it in its table, or in a store that has no name."""
        reached = [] if isinstance(self.subject, str) else self.subject.stores
        return [each for each in reached if each.is_anonymous or _store(each, self.profiles) is self.profile]

    @property
    def verbs(self) -> set[str]:
        """How it is stored: by "insert", by "update", or by a "write" that may be either."""
        return {self.subject} if isinstance(self.subject, str) else {each.verb for each in self.stores}

    @property
    def is_made_here(self) -> bool:
        return isinstance(self.subject, Subject) and self.subject.is_made_here

    @property
    def is_criteria(self) -> bool:
        if isinstance(self.subject, str) or not self.subject.goes_only_to("search"):
            return False
        # A getter of something else, such as `getTotal(order)`, is handed a record.
        searches = filter(None, (each.access for each in self.subject.destinations))
        return all(each.is_anonymous or _mentioned(each, self.profiles) for each in searches)

    @property
    def is_shown(self) -> bool:
        """Whether it is a copy that is made for a view."""
        if isinstance(self.subject, str) or self.stores:
            return False
        return self.subject.goes_only_to("view") or any(
            _VIEWS & {*words(name)} for name in self.subject.shape.names
        )

    @property
    def is_kept(self) -> bool:
        """Whether it is stored, came from elsewhere, or is handed on under a record's type."""
        if isinstance(self.subject, str) or self.stores:
            return True
        is_typed = any(_typed(each, self.profiles) for each in self.subject.shape.expected_types)
        return (is_typed or not self.is_made_here) and not self.is_shown and not self.is_criteria

    def may_lack(self, name: str) -> bool:
        """Whether it is certain that no declared type requires a field of it."""
        if isinstance(self.subject, str):
            return False
        for call in (each.call for each in self.stores):
            is_imported = any(each.kind == "import" for each in variable(call, call.path[0]).declarations)
            if is_imported and not signatures(call):
                return False
        types = self.subject.shape.expected_types
        members = [member for each in types for member in each.members() if camel(member.name) == camel(name)]
        return all(each.definition for each in types) and all(
            re.match(r"[^:]*\?", each.code) for each in members
        )


class Records:
    """Recognises the records of one contract's tables."""

    def __init__(self, tables: Collection[Table]) -> None:
        self.profiles = Profiles(tables)

    def of(self, field: Field) -> Record | None:
        """The record that has this field, or None when its object is something else or cannot be told."""
        if field.table is not None:
            profile = self.profiles.of_table(field.table) or self._of_unread_sql(field.table)
            return self._record((profile, "store"), field, field.effect or "read") if profile else None
        memo, key = field.holder.source.project.memo, (field.holder, field.name, self)
        if key not in memo:
            memo[key] = None
            judged = Subject(_outermost(field.holder))
            found = self._around(field, judged)
            if not found and (verdict := _Judgment(field, judged, self.profiles).verdict()):
                found = self._record(verdict, field, judged)
            memo[key] = found if found and not judged.goes_only_to("log") else None
        record: Record | None = memo[key]
        return record

    def _record(self, verdict: tuple[Profile, Evidence], field: Field, subject: Subject | str) -> Record:
        return Record(*verdict, verdict[0].path_of(field.name), subject, self.profiles)

    def _around(self, field: Field, judged: Subject) -> Record | None:
        """The record in which a nested field's object stands."""
        for parent in self.profiles.parents.get(camel(field.name), ()):
            for owner in _owners(judged.shape, parent):
                if outer := self.of(Field(parent, field.access, field.token, owner)):
                    return replace(outer, path=outer.profile.path_of(*outer.path, field.name))
            names = ("".join(words(name)) for name in (*judged.shape.names, *judged.shape.types))
            if any(name.endswith("".join(words(parent))) for name in names):
                # An object that is named after a field which only one table has belongs there.
                for profile in self.profiles.all:
                    if profile.is_marked_by({camel(parent), "id"}):
                        return Record(
                            profile, "name", profile.path_of(parent, field.name), judged, self.profiles
                        )
        return None

    def _of_unread_sql(self, constant: str) -> Profile | None:
        """A statement that is out of sight is known by its name, such as `TOUCH_ORDER_SQL`."""
        name, marker, _ = constant.lower().rpartition("_sql")
        return self.profiles.of_name(name) if marker else None


def _owners(inner: Shape, key: str) -> Iterator[Node]:
    """The objects that hold an object under a key."""
    members = [each.node for each in inner.origins if not each.calls]
    for use in inner.uses:
        if tuple(map(camel, use.path)) == (camel(key),) and use.node.kind == "record":
            yield use.node
        members += use.node.parent.each("target") if use.node.role == "value" and not use.path else []
    yield from filter(
        None, (each.receiver for each in members if each.kind == "member" and camel(each.name) == camel(key))
    )


# A table and the evidence for it; False when the object is something else; None when this evidence is silent.
Verdict = tuple[Profile, Evidence] | Literal[False] | None


class _Judgment:
    def __init__(self, field: Field, judged: Subject, profiles: Profiles) -> None:
        self.field = field
        self.subject = judged
        self.shape = judged.shape
        self.profiles = profiles
        # Tables that a type or a store seems to name, too doubtfully to settle the matter.
        self.hints: list[Profile] = []

    def verdict(self) -> Verdict:
        for weigh in (self._own_type, self._passed_type, self._store, self._other_type, self._keys_and_name):
            if (found := weigh()) is not None:
                return found
        return None

    @cached_property
    def keys(self) -> set[str]:
        return self.shape.keys | {camel(self.field.name)}

    def _own_type(self) -> Verdict:
        """A literal has the type of the place where it is written, and anything else that of its origins."""
        holder = self.subject.holder
        if is_literal(holder):
            for use in self.shape.uses:
                if use.node.kind == "name" or (use.call and not use.call.name[:1].isupper()):
                    break
                if found := use.expected_types():
                    return self._among(found)
            return None
        is_copy = self.subject.is_made_here and not self.shape.own_types
        return None if is_copy else self._among(self.shape.declared_types)

    def _passed_type(self) -> Verdict:
        found = (self._among([each]) for each in self.shape.expected_types)
        return next(filter(None, found), None)

    def _other_type(self) -> Verdict:
        """What a literal is a copy of, or else the type that a function takes it as."""
        if not self.subject.is_made_here:
            return None
        copied = (self._among([each]) for each in self.shape.declared_types)
        return next(filter(None, copied), None) or self._among(
            self.shape.declared_types + self.shape.expected_types
        )

    def _among(self, alternatives: list[Type]) -> Verdict:
        """Each alternative must be the same record. A type that is written in place is judged by its keys."""
        named = [each for each in alternatives if any(base.name for base in each.with_bases())]
        found = {_typed(each, self.profiles) for each in named}
        if len(found) != 1 or (profile := found.pop()) is None:
            return False if named else None
        if all(self._may_be_platforms(each) for each in named):
            self.hints.append(profile)
            return None
        return profile, "type"

    def _may_be_platforms(self, declared: Type) -> bool:
        """Whether an unread type may be the DOM's or a library's. Nobody writes the DOM's as literals."""
        if declared.definition or not _is_platform_noun(declared.name):
            return False
        return not (
            self.subject.is_made_here if declared.module is None else _OWN_MODULE.search(declared.module)
        )

    def _store(self) -> Verdict:
        reached = [each.access for each in self.subject.destinations if each.access]
        for found in (*reached, *filter(None, map(access, self.shape.made_by))):
            profile = _store(found, self.profiles)
            if profile and (self.profiles.of_name(found.call.name) is None or profile.allows(self.keys)):
                return profile, "store"
            self.hints += filter(None, [_mentioned(found, self.profiles)])
        return None

    def _keys_and_name(self) -> Verdict:
        names = self.shape.names | set(_parameter_names(self.subject.holder))
        named = {
            each for name in names if (each := self.profiles.of_name(name)) and not _VIEWS & {*words(name)}
        }
        if not named and not self.hints and self._is_something_else(names):
            return False
        candidates: list[tuple[Profile, Evidence]] = []
        for profile in self.profiles.all:
            is_named = profile in named or profile in self.hints
            if is_named and self._bears_out_name(profile):
                candidates.append((profile, "name"))
            elif self._has_keys_of(profile):
                candidates.append((profile, "keys"))
        return max(
            candidates, key=lambda each: (each[0].balance(self.keys)[0], each[1] == "name"), default=None
        )

    def _is_something_else(self, names: set[str]) -> bool:
        """A form's state, a row of another store, or a table of captions under the names of fields."""
        if stores := self.subject.stores:
            return not any(each.is_anonymous for each in stores)
        nouns = {core[-1] for name in names for core in cores(subject(name), AFFIXES)}
        nouns |= {word for call in self.shape.made_by for word in subject(call.name)[1:][-1:]}
        is_converted = any("to" in words(name) and not is_plumbing(name) for name in names)
        if nouns & _NON_RECORDS or is_converted or self.subject.goes_only_to("view"):
            return True
        holder = self.subject.holder
        is_legend = is_literal(holder) and holder.children[1:] and not self.subject.destinations
        return bool(is_legend) and "id" not in self.keys and all(map(_holds_text, holder.children))

    def _bears_out_name(self, profile: Profile) -> bool:
        known, unknown = profile.balance(self.keys)
        if not profile.allows(self.keys) or (self.shape.is_complete and unknown >= max(known, 1)):
            return False
        if len(words(self.field.name)) > 1 or not any(_PLATFORM_NOUNS & {*noun} for noun in profile.nouns):
            return True
        # The DOM's events have a `type` and a `source` too, so another key must be the record's.
        is_changed = self.field.access == "write" and not self.shape.is_complete
        others = self.keys - {camel(self.field.name)}
        return is_changed or bool(others & (profile.fields - profile.retired - {"type", "name"}))

    def _has_keys_of(self, profile: Profile) -> bool:
        field = camel(self.field.name)
        known, unknown = profile.balance(self.keys)
        # One key is little to go on in a literal, whose others would all be seen.
        is_lone = self.shape.is_complete and len(self.keys) == 1 and not self.subject.goes_only_to("search")
        if not is_lone and profile.is_marked_by(
            self.keys - {field} if self._is_part_of_another() else self.keys
        ):
            return known + (not self.shape.is_complete or "id" in self.keys) > unknown
        if field not in profile.fields or len(words(field)) < 2:
            return False
        # Where nothing says what the object is, the field's own name decides.
        if any(_is_undeclared(each.node) for each in self.shape.origins) and not self._is_part_of_another():
            return known >= unknown
        is_anonymous = bool(self.shape.names) and all(
            len(name) < 2 or is_plumbing(name) for name in self.shape.names
        )
        return not unknown and bool(self.subject.stores or (is_anonymous and is_distinctive(field)))

    def _is_part_of_another(self) -> bool:
        """Whether it is kept under a key of its own, as `editor.caret` is, and so has a name to go by."""
        members = (
            each.node.name for each in self.shape.origins if each.node.kind == "member" and not each.calls
        )
        return any(words(name)[-1:] == subject(name)[-1:] and not is_plumbing(name) for name in members)


def _typed(declared: Type, profiles: Profiles) -> Profile | None:
    """The table that a type, or one that it extends, is mapped to or named after."""
    for each in declared.with_bases():
        if mapped := each.mapped_table:
            return profiles.of_table(mapped)
        if profile := profiles.of_type(each.name):
            return profile if profile.allows(set(map(camel, declared_keys(each)))) else None
    return None


def _store(found: Access, profiles: Profiles) -> Profile | None:
    """The table that a call names, unless it is another's: `graph.createEvent()`, `pygame.event.get()`."""
    for profile, owner in _namings(found, profiles):
        return profile if is_plumbing(owner) or profiles.of_store(owner) else None
    return None


def _mentioned(found: Access, profiles: Profiles) -> Profile | None:
    return next((profile for profile, _ in _namings(found, profiles)), None)


def _namings(found: Access, profiles: Profiles) -> Iterator[tuple[Profile, str]]:
    """Each table that a part of a call names, with the name that stands before that part."""
    for index, (name, owner) in enumerate(zip(found.names, [*found.names[1:], ""], strict=True)):
        if profile := profiles.of_store(name) if index else profiles.of_name(name):
            yield profile, "" if index and name[:1].isupper() else owner


def _outermost(holder: Node) -> Node:
    """An object type that is written in place stands for the alias or the variable that it belongs to."""
    node = holder
    while holder.kind == "class" and not node.name and node.role in ("type", "option", "part", "value"):
        node = node.parent
        if node.kind == "class" and node.name:
            return node
        if node.kind in ("parameter", "assign", "declaration", "function"):
            return node.child("target") or holder
    return holder


def _parameter_names(holder: Node) -> Iterator[str]:
    """A component, whose name has a capital, takes its props."""
    parameter = holder.parent
    if parameter.kind == "parameter" and label(parameter.parent)[:1].isupper():
        yield "props"


def _holds_text(entry: Node) -> bool:
    return entry.kind == "entry" and all(value.kind == "text" for value in entry.each("value"))


def _is_undeclared(node: Node) -> bool:
    return node.kind == "name" and node.name not in SELF and not variable(node).definitions


def _is_platform_noun(name: str) -> bool:
    return not _PLATFORM_NOUNS.isdisjoint(subject(name))
