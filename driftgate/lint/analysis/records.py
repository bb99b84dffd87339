"""The record that a field belongs to, and what the code does with that record."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from driftgate.fields.model import Table
from driftgate.lint.analysis.fields import Field
from driftgate.lint.analysis.judgment import Evidence, Judgment, Subject, Verdict
from driftgate.lint.analysis.memo import memoized
from driftgate.lint.analysis.namings import table_named_in, table_of_store, table_of_type
from driftgate.lint.analysis.profiles import Profile, Profiles, is_distinctive
from driftgate.lint.analysis.scopes import definition, variable
from driftgate.lint.analysis.shapes import shape
from driftgate.lint.analysis.stores import Access
from driftgate.lint.analysis.types import signatures
from driftgate.lint.names import camel, words
from driftgate.lint.source import Node, Source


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
        return [
            each
            for each in reached
            if each.is_anonymous or table_of_store(each, self.profiles) is self.profile
        ]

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
        return all(each.is_anonymous or table_named_in(each, self.profiles) for each in searches)

    @property
    def is_shown(self) -> bool:
        """Whether it is a copy that is made for a view."""
        if isinstance(self.subject, str) or self.stores:
            return False
        return self.subject.goes_only_to("view") or any(map(self.profile.is_view, self.subject.shape.names))

    @property
    def is_kept(self) -> bool:
        """Whether it is stored, came from elsewhere, or is handed on under a record's type."""
        if isinstance(self.subject, str) or self.stores:
            return True
        is_typed = any(table_of_type(each, self.profiles) for each in self.subject.shape.expected_types)
        return (is_typed or not self.is_made_here) and not self.is_shown and not self.is_criteria

    @property
    def is_certain(self) -> bool:
        """Whether code may be rewritten on the strength of it. A server may expect what it is sent today."""
        if isinstance(self.subject, str):
            return True
        sent_to = self.subject.stores
        is_own = sent_to == self.stores and not any(each.is_request for each in sent_to)
        if not is_own or self.evidence == "payload":
            return False
        is_telling = any(map(is_distinctive, self.subject.shape.keys & self.profile.fields))
        return self.evidence != "keys" or bool(sent_to) or (is_telling and not self.is_made_here)

    @property
    def converts_text(self) -> bool:
        """Whether an ORM stands before the table, and reads decimals and ISO times from text."""
        if isinstance(self.subject, str):
            return False
        return "Model" in self.subject.shape.types or any(each.converts_text for each in self.stores)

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

    def tables_in_sight(self, source: Source) -> frozenset[str]:
        memo = source.project.memo
        if (found := memo.get((source, self))) is None:
            found = memo[source, self] = self.profiles.in_sight(source)
        return found

    def of(self, field: Field) -> Record | None:
        """The record that has this field, or None when its object is something else or cannot be told."""
        if field.table is not None:
            profile = self.profiles.of_table(field.table) or self._of_unread_sql(field.table)
            return self._record((profile, "store"), field, field.effect or "read") if profile else None
        # All uses of a variable that is assigned once are the same object.
        memo, same = field.holder.source.project.memo, definition(field.holder)
        key = (same, field.name, field.access, self)
        if key not in memo:
            memo[key] = None
            judged = memo.setdefault((same, Subject), Subject(_outermost(field.holder)))
            found = self._around(field, judged)
            if not found and (verdict := self._verdict(field, judged)):
                found = self._record(verdict, field, judged)
            memo[key] = found if found and not judged.goes_only_to("log") else None
        record: Record | None = memo[key]
        return record

    def _verdict(self, field: Field, judged: Subject) -> Verdict:
        """The uses of a variable share one."""
        memo, place = field.holder.source.project.memo, judged.holder.parent.kind
        key = (judged.shape, judged.is_made_here, place, field.name, field.access, self)
        if key not in memo:
            memo[key] = Judgment(field, judged, self.profiles).verdict()
        verdict: Verdict = memo[key]
        return verdict

    def _record(self, verdict: tuple[Profile, Evidence], field: Field, subject: Subject | str) -> Record:
        return Record(*verdict, verdict[0].path_of(field.name), subject, self.profiles)

    def _around(self, field: Field, judged: Subject) -> Record | None:
        """The record in which a nested field's object stands."""
        for parent in self.profiles.parents.get(camel(field.name), ()):
            for owner in _owners(judged.shape.node).get(camel(parent), ()):
                if outer := self.of(Field(parent, field.access, field.token, owner)):
                    return replace(outer, path=outer.profile.path_of(*outer.path, field.name))
            names = ("".join(words(name)) for name in (*judged.shape.names, *judged.shape.types))
            if any(name.endswith("".join(words(parent))) for name in names):
                # An object that is named after a field which only one table has belongs there.
                for profile in self.profiles.all:
                    if profile.has_mark(keys := {camel(parent), "id"}) or profile.has_pair(keys):
                        return Record(
                            profile, "name", profile.path_of(parent, field.name), judged, self.profiles
                        )
        return None

    def _of_unread_sql(self, constant: str) -> Profile | None:
        """A statement that is out of sight is known by its name, such as `TOUCH_ORDER_SQL`."""
        name, marker, _ = constant.lower().rpartition("_sql")
        return self.profiles.of_name(name) if marker else None


@memoized
def _owners(holder: Node) -> dict[str, list[Node]]:
    """The objects that hold an object, by the key under which they do."""
    inner, owners = shape(holder), defaultdict(list)
    members = [each.node for each in inner.origins if not each.calls]
    for use in inner.uses:
        if len(use.path) == 1 and use.node.kind == "record":
            owners[camel(use.path[0])].append(use.node)
        members += use.node.parent.each("target") if use.node.role == "value" and not use.path else []
    for member in members:
        if member.kind == "member" and member.receiver:
            owners[camel(member.name)].append(member.receiver)
    return owners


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
