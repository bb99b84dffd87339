"""The one judgment of whether an object is a record of a declared table.

The evidence, in order of weight: its declared type, the store that it comes from or reaches, its keys, and
its name. The first kind that says anything settles the matter, for or against.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Literal

from driftgate.lint.analysis.fields import Field
from driftgate.lint.analysis.flow import values
from driftgate.lint.analysis.functions import label
from driftgate.lint.analysis.memo import memoized
from driftgate.lint.analysis.namings import (
    changes_by_key,
    is_named_around,
    resembles,
    table_named_in,
    table_of_parameter,
    table_of_store,
    table_of_type,
)
from driftgate.lint.analysis.profiles import AFFIXES, VIEWS, Profile, Profiles, cores, is_distinctive
from driftgate.lint.analysis.scopes import SELF, variable
from driftgate.lint.analysis.shapes import Shape, declared_keys, is_literal, shape
from driftgate.lint.analysis.stores import Access, Destination, access, destination, is_plumbing
from driftgate.lint.analysis.types import Type
from driftgate.lint.names import camel, subject, vocabulary, words
from driftgate.lint.source import Node

Evidence = Literal["type", "payload", "store", "name", "keys"]
# What programs call objects that borrow a record's keys without being one.
_NON_RECORDS = VIEWS | vocabulary(
    "arg config setting param filter query criteria context response res facet count stat property body "
    "payload"
)
# What a type is called that carries a record to a store, as `OrderPayload` and `UpdateOrderArgs` do.
_CARRIERS = AFFIXES | vocabulary("payload body request param arg")
# Fields that the objects of the DOM have too, and those that the objects of many libraries have.
_DOM_FIELDS = vocabulary("id type name source target data detail state key code value message location")
_EVERYDAY_FIELDS = _DOM_FIELDS | vocabulary(
    "kind category content body text title description status mode color creator"
)
_PARTICIPLE = re.compile(r"\w\w+[^e]ed")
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

    @property
    def destinations(self) -> list[Destination]:
        return _destinations(self.shape.node)

    @property
    def stores(self) -> list[Access]:
        return [each.access for each in self.destinations if each.kind == "store" and each.access]

    def goes_only_to(self, *kinds: str) -> bool:
        """Logging it as well makes no difference."""
        found = {each.kind for each in self.destinations} if self.is_made_here else set()
        return bool(found & set(kinds)) and found <= {"log", *kinds}


@memoized
def _destinations(holder: Node) -> list[Destination]:
    return list(filter(None, map(destination, shape(holder).uses)))


# A table and the evidence for it; False when the object is something else; None when this evidence is silent.
Verdict = tuple[Profile, Evidence] | Literal[False] | None


class Judgment:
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
        nested = {
            key for key in self.shape.inner_keys if key in self.profiles.parents and is_distinctive(key)
        }
        return self.shape.keys | nested | {camel(self.field.name)}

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
        found = (self._among([each]) for each in dict.fromkeys(self.shape.expected_types))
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
        tables = {
            each: table_of_type(each, self.profiles)
            for each in dict.fromkeys(alternatives)
            if each.name or any(base.name for base in each.with_bases())
        }
        named = [each for each, table in tables.items() if table or not each.is_bound]
        found = {tables[each] for each in named if tables[each] or self._may_have_field(each)}
        if len(found) != 1 or (profile := found.pop()) is None:
            return self._akin(named) if named else None
        if all(profile.has_platform_noun and self._may_be_platforms(each) for each in named):
            self.hints.append(profile)
            return None
        return profile, "type"

    def _may_have_field(self, declared: Type) -> bool:
        """Code that uses a field of `Order | Customer` does not mean the one that is known to lack it."""
        is_unread = not all(each.definition for each in declared.with_bases())
        return is_unread or camel(self.field.name) in map(camel, declared_keys(declared))

    def _akin(self, named: list[Type]) -> Verdict:
        """A type with a table's noun and mostly its fields is a record if it is bound for the table."""
        for profile in (each for each in self.profiles.all if all(resembles(kind, each) for kind in named)):
            is_shown = any(each.kind == "view" for each in self.subject.destinations)
            if not is_shown and self._store() == (profile, "store"):
                return profile, "store"
            if all(profile.nouns.intersection(cores(subject(each.name), _CARRIERS)) for each in named):
                return profile, "payload"
        return False

    def _may_be_platforms(self, declared: Type) -> bool:
        """Whether an unread type may be the DOM's or a library's. Nobody writes the DOM's as literals."""
        if declared.definition:
            return False
        return not (
            self.subject.is_made_here if declared.module is None else _OWN_MODULE.search(declared.module)
        )

    def _store(self) -> Verdict:
        reached = [each.access for each in self.subject.destinations if each.access]
        left = [each for each in map(access, self.shape.made_by) if each and not each.is_request]
        left += filter(None, map(access, self.shape.unwrapped_from))
        for found in reached + left:
            profile = table_of_store(found, self.profiles)
            if profile and (self.profiles.of_name(found.call.name) is None or profile.allows(self.keys)):
                return profile, "store"
            # Another's `createOrder()` may be a remote service's, whose orders have keys of their own.
            if (profile := table_named_in(found, self.profiles)) and not profile.balance(self.keys)[1]:
                self.hints.append(profile)
        return None

    def _handed_to(self) -> set[Profile | None]:
        """The tables whose rows a function that takes it seems to store, although no store is seen."""
        found = {table_of_parameter(each.node, self.profiles) for each in self.shape.origins}
        is_change = is_literal(self.subject.holder) and is_distinctive(self.field.name)
        for call in self.shape.passed_to if is_change else ():
            named = (each for each in self.profiles.all if changes_by_key(call, each))
            found.update(each for each in named if not each.balance(self.keys)[1])
        return found - {None}

    def _keys_and_name(self) -> Verdict:
        names = self.shape.names | set(_parameter_names(self.subject.holder))
        named = {each for name in names if (each := self.profiles.of_name(name)) and not each.is_view(name)}
        handed = self._handed_to()
        if not named and not self.hints and not handed and self._is_something_else(names):
            return False
        candidates: list[tuple[Profile, Evidence]] = []
        for profile in self.profiles.all:
            is_named = profile in named or profile in self.hints
            if is_named and self._bears_out_name(profile):
                candidates.append((profile, "name"))
            elif (profile in handed and self._bears_out_name(profile)) or self._has_keys_of(profile):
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
        is_outweighed = profile.minds_foreign_keys and self.shape.is_complete and unknown >= max(known, 1)
        if is_outweighed or not profile.allows(self.keys):
            return False
        field = camel(self.field.name)
        if field not in _EVERYDAY_FIELDS or not profile.has_platform_noun:
            return True
        # The DOM's events have a `type` and a `source` too, so some other key must be the record's.
        is_changed = self.field.access == "write" and not self.shape.is_complete
        others = (self.keys - {field, "type", "name", "source"}) & profile.fields
        if is_changed or len(others - profile.retired) > unknown:
            return True
        # For a field that they lack, it is enough that nothing speaks of another kind of event.
        is_plain = not unknown and "type" not in self.keys and not self.shape.is_complete
        return field not in _DOM_FIELDS and (is_plain or profile.has_mark(others))

    def _has_keys_of(self, profile: Profile) -> bool:
        field = camel(self.field.name)
        is_telling = field in profile.fields and field not in _EVERYDAY_FIELDS
        is_possible = is_telling or profile.has_mark(self.keys) or profile.has_pair(self.keys)
        if not is_possible or self._only_describes(profile):
            return False
        known, unknown = profile.balance(self.keys)
        # One key is little to go on in a literal, whose others would all be seen.
        is_lone = self.shape.is_complete and len(self.keys) == 1 and not self.subject.goes_only_to("search")
        keys = self.keys - {field} if self._is_part_of_another() else self.keys
        # Two tables may share a pair of fields, so a variable with a name of its own needs a third.
        is_pair_enough = self.subject.is_made_here or self._is_anonymous() or known > 2
        if not is_lone and (profile.has_mark(keys) or (is_pair_enough and profile.has_pair(keys))):
            # A literal with no key may just share words with the table, so more of them must agree.
            is_keyless = self.shape.is_complete and "id" not in self.keys
            return known > 2 * unknown if is_keyless else known >= unknown
        if not is_telling:
            return False
        # Where nothing says what the object is, the field's own name decides.
        is_undeclared = any(_is_undeclared(each.node) for each in self.shape.origins)
        if is_undeclared and words(field)[1:] and not self._is_part_of_another():
            return known >= unknown
        if unknown or self.subject.stores or not words(field)[1:] or not self._is_anonymous():
            return not unknown and bool(self.subject.stores)
        return is_distinctive(field) or is_named_around(self.subject.holder, profile)

    def _is_anonymous(self) -> bool:
        """Whether it has names, and they say nothing, as `row`, `x` and `cached` do."""
        copied = [each.node.name for each in self.shape.origins[1:] if each.node.kind in ("name", "member")]
        names = (is_literal(self.subject.holder) and copied) or self.shape.names
        return bool(names) and all(map(_says_nothing, names))

    def _only_describes(self, profile: Profile) -> bool:
        """Whether it points to a record by its key, or has a type or a place of its own and no key."""
        if not self.keys.isdisjoint(profile.references):
            return True
        is_entry = is_literal(self.subject.holder) and self.subject.holder.parent.kind == "entry"
        is_handed_over = any(each.access for each in self.subject.destinations)
        has_place = is_entry and not is_plumbing(self.subject.holder.parent.name) and not is_handed_over
        return bool(has_place or self.shape.declared_types) and self.keys.isdisjoint(profile.key)

    def _is_part_of_another(self) -> bool:
        """Whether it is kept under a key of its own, as `editor.caret` is, and so has a name to go by."""
        members = (
            each.node.name
            for each in self.shape.origins
            if each.node.kind == "member" and each.is_whole and not each.calls
        )
        return any(words(name)[-1:] == subject(name)[-1:] and not is_plumbing(name) for name in members)


def _parameter_names(holder: Node) -> Iterator[str]:
    """A component, whose name has a capital, takes its props."""
    parameter = holder.parent
    if parameter.kind == "parameter" and label(parameter.parent)[:1].isupper():
        yield "props"


def _says_nothing(name: str) -> bool:
    """A participle says what became of an object, and not what it is."""
    return len(name) < 2 or all(
        is_plumbing(word) or word in AFFIXES or _PARTICIPLE.fullmatch(word) for word in subject(name)
    )


def _holds_text(entry: Node) -> bool:
    return entry.kind == "entry" and all(value.kind == "text" for value in entry.each("value"))


def _is_undeclared(node: Node) -> bool:
    return node.kind == "name" and node.name not in SELF and not variable(node).definitions
