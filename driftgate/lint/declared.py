"""The rule that enforces what a contract's `tables.yaml` declares."""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import chain
from typing import ClassVar

from driftgate.lint.analysis.comparisons import comparisons
from driftgate.lint.analysis.constants import constants
from driftgate.lint.analysis.fields import Field, fields, writes, writes_where
from driftgate.lint.analysis.flow import Origin, origins, values
from driftgate.lint.analysis.prefilters import WRITTEN_CONSTANT
from driftgate.lint.analysis.records import Record
from driftgate.lint.analysis.shapes import shape
from driftgate.lint.analysis.times import is_count, is_date_object, may_be_iso, plain_date_of, time_made
from driftgate.lint.analysis.uses import SERIALIZERS
from driftgate.lint.demands import CONSTANT_KINDS, ORM_TIMES, Demand
from driftgate.lint.names import words
from driftgate.lint.rule import Breach, Rewrite, Rule
from driftgate.lint.source import Node, Source

# Demands, by the name of their field.
_Wanted = dict[str, list[Demand]]
_CHOICES = ("enum", "map")
# The forms that a declared one accepts besides itself.
_ALSO_ACCEPTED = {"offset": {"utc"}, "iso": {"utc", "offset", "naive"}, "sql": {"local"}}


class DeclaredRule(Rule):
    """Enforces the rules that `tables.yaml` declares under one clause.

    Each such clause gets one by itself. A subclass takes its place, with a name and examples of its own.
    """

    # Those that it enforces, which are set when the rule is loaded.
    demands: ClassVar[list[Demand]]

    @classmethod
    def enforces(cls, demand: Demand) -> bool:
        return demand.rule.clause == cls.clause

    @classmethod
    def prepare(cls) -> None:
        kinds = {each.rule.kind for each in cls.demands}
        cls.owners = {each.rule.argument for each in cls.demands if each.rule.kind == "owner"}
        cls.needs_owner = kinds == {"owner"}
        # A time may be bound by position to SQL that another file holds, and then no field is named.
        makers = {"toISOString", "isoformat"} if "time" in kinds else set()
        cls.watch({each.path[-1] for each in cls.demands} | makers)

    def check(self, source: Source) -> Iterator[Breach]:
        tables = self.records.tables_in_sight(source)
        for kinds, find in (
            (("retired",), self._retired_uses),
            (("time",), self._times),
            (CONSTANT_KINDS, self._written_constants),
            (_CHOICES, self._compared_constants),
            (("immutable",), self._updates),
            (("owner",), self._foreign_writes),
        ):
            if wanted := self._near(kinds, tables):
                yield from find(source, wanted)

    @classmethod
    @lru_cache(1 << 12)
    def _near(cls, kinds: tuple[str, ...], tables: frozenset[str]) -> _Wanted:
        """The demands of these kinds that a file about these tables may break."""
        wanted: _Wanted = {}
        for each in cls.demands:
            if each.rule.kind in kinds and (each.rule.table in tables or len(words(each.path[-1])) > 1):
                wanted.setdefault(each.path[-1], []).append(each)
        return wanted

    def _on_record(self, field: Field, demands: Iterable[Demand]) -> list[tuple[Record, Demand]]:
        """Those of the demands that apply to this use of a field."""
        found = [(self.record(field, each.rule.table), each) for each in demands]
        return [(record, each) for record, each in found if record and record.path in (each.path, ("*",))]

    def _retired_uses(self, source: Source, wanted: _Wanted) -> Iterator[Breach]:
        for field in fields(source, wanted):
            given = field.value
            # Code that deletes or empties the field is cleaning up, and a method is no field.
            is_emptied = (
                field.access == "write" and given and (given.kind, given.name) == ("constant", "null")
            )
            if field.access != "delete" and not is_emptied and not (given and given.kind == "function"):
                for record, (_, declared, _) in self._on_record(field, wanted[field.name]):
                    successor = declared.moved_to or declared.retired
                    advice = "" if successor is True else f"; use {successor}"
                    yield Breach(
                        field.token, f"{field.name} is a retired field of {record.table.name}{advice}"
                    )

    def _times(self, source: Source, wanted: _Wanted) -> Iterator[Breach]:
        every = list(chain(*wanted.values()))
        forms = {each.rule.argument for each in every}
        models = [name for table in self.tables.values() for name in table.types if name[:1].isupper()]
        for field, value in writes(source, {*wanted, "*"}, models):
            # Most values are right, and telling that is quicker than judging their object.
            if not any(
                is_date_object(each) or self.wrong_time(each, form)
                for each in origins(value)
                for form in forms
            ):
                continue
            for record, (rule, *_) in self._on_record(field, wanted.get(field.name, every)):
                # Where the column cannot be told, a time is wrong only in a table that has one form.
                is_open = (
                    field.name == "*" and len({each.time for each in record.table.walk() if each.time}) > 1
                )
                if not record.is_criteria and not is_open:
                    is_sure = record.evidence != "keys"
                    takes_iso = rule.argument in ORM_TIMES and record.converts_text
                    for breach in self.wrong_times(field, value, rule.argument, is_sure, takes_iso):
                        yield breach if record.is_certain else breach._replace(fix=None)
                    yield from _serialized_dates(field, value, record) if rule.argument == "local" else ()

    def wrong_time(self, origin: Origin, form: str) -> str | None:
        """What to call this step of a value's way, if it makes a time that is not in the declared form."""
        made = time_made(origin)
        return made.what if made and made.forms.isdisjoint({form, *_ALSO_ACCEPTED.get(form, ())}) else None

    def wrong_times(
        self, field: Field, value: Node, form: str, is_sure: bool = True, takes_iso: bool = False
    ) -> Iterator[Breach]:
        """A breach for each time in another form that reaches a field."""
        lines = set()
        for origin in origins(value):
            if takes_iso and may_be_iso(origin):
                continue
            # A value that another file has already put into a time field is reported there.
            entries = (
                each for each in origin.trail if each.kind == "entry" and each.source is not value.source
            )
            # Timers and measurements share their keys with records, and count in milliseconds.
            what = (is_sure or not is_count(origin.node)) and self.wrong_time(origin, form)
            if what and not any(each.name in self.triggers for each in entries):
                moment = plain_date_of(origin)
                fix = Rewrite(origin.node, moment.code, in_helper=True) if moment else None
                breach = Breach.stored(origin, what, field, fix)
                # A Z that is appended to ISO text is one fault.
                if breach.node.line not in lines:
                    lines.add(breach.node.line)
                    yield breach

    def _written_constants(self, source: Source, wanted: _Wanted) -> Iterator[Breach]:
        # Only for a choice is a constant looked for behind members and calls.
        choices = self._near(_CHOICES, self.records.tables_in_sight(source))
        others = writes_where(source, frozenset(wanted).difference(choices), WRITTEN_CONSTANT)
        for field, value in chain(writes(source, choices) if choices else (), others):
            yield from self._constants(field, value, wanted)

    def _compared_constants(self, source: Source, wanted: _Wanted) -> Iterator[Breach]:
        for field, value in comparisons(source, wanted):
            yield from self._constants(field._replace(access="read"), value, wanted)

    def _constants(self, field: Field, value: Node, wanted: _Wanted) -> Iterator[Breach]:
        own = wanted[field.name]
        is_list = any(each.field.path.endswith("[]") for each in own)
        for node, constant in constants(
            field, value, is_list, any(each.rule.kind in _CHOICES for each in own)
        ):
            broken = [each for each in own if each.is_broken_by(constant)]
            for record, demand in self._on_record(field, broken):
                if demand.is_met_by_converting(constant) and record.converts_text:
                    continue
                rule = demand.rule
                # A search may use any bound or part of a value, and other objects keep times in other forms.
                is_doubtful = record.is_criteria or (rule.kind == "time" and record.evidence == "keys")
                # The `true` of Prisma's `select` picks the field.
                if not is_doubtful or (rule.kind in _CHOICES and not isinstance(constant, bool)):
                    fault = rule.judge(constant) or "this is required"
                    # A constant that stands elsewhere may be right for its other uses.
                    place = node if value.contains(node) else value.token
                    place = place if place.source is field.token.source else field.token
                    yield Breach(place, f"{field.name} cannot be {node.code}: {fault}")

    def _updates(self, source: Source, wanted: _Wanted) -> Iterator[Breach]:
        for field, value in writes(source, wanted):
            for record, _ in (
                () if _is_carried_over(field, value) else self._on_record(field, wanted[field.name])
            ):
                # An ORM saves the changes to what it has loaded without being handed it again.
                is_saved = record.verbs == {"write"} or (not record.verbs and record.evidence == "store")
                if record.verbs == {"update"} or (is_saved and not record.is_made_here):
                    yield Breach(field.token, f"{field.name} is set in an update, and may never change")

    def _foreign_writes(self, source: Source, wanted: _Wanted) -> Iterator[Breach]:
        outside = frozenset(owner for owner in self.owners if self.is_outside(owner, source))
        for field, value in writes(source, self._owned_by(outside) & wanted.keys()):
            foreign = [each for each in wanted[field.name] if each.rule.argument in outside]
            for record, (rule, *_) in () if field.access != "write" else self._on_record(field, foreign):
                if self.goes_around(rule.argument, record) and not _is_carried_over(field, value):
                    yield Breach(field.token, f"{field.name} is written outside its owner, {rule.argument}")

    @classmethod
    @cache
    def _owned_by(cls, owners: frozenset[str]) -> frozenset[str]:
        owned = (each for each in cls.demands if each.rule.kind == "owner" and each.rule.argument in owners)
        return frozenset(each.path[-1] for each in owned)

    def goes_around(self, owner: str, record: Record) -> bool:
        """Whether a write changes a stored record without passing through a function of the field's owner."""
        if not record.is_made_here:
            return record.verbs != {"insert"} and (record.evidence != "keys" or bool(record.verbs))
        callees = (
            each for store in record.stores if store.verb != "insert" for each in store.call.each("callee")
        )
        return any(
            all(self.is_outside(owner, each.source) and not _is_callback(each) for each in values(callee))
            for callee in callees
        )


def _serialized_dates(field: Field, value: Node, record: Record) -> Iterator[Breach]:
    """JSON turns a date into ISO text. A Python datetime in a column of that type is fine."""
    for origin in filter(is_date_object, origins(value)) if field.table is None else ():
        calls = (*shape(field.holder).passed_to, *shape(field.holder).carried_to)
        is_stored = origin.node.name == "Date" and record.verbs and record.evidence != "keys"
        if is_stored or any(call.name in SERIALIZERS for call in calls):
            yield Breach.stored(origin, "a date, which JSON turns into ISO text,", field)


def _is_carried_over(field: Field, value: Node) -> bool:
    """Whether the value is that of the same field elsewhere, with at most a fallback."""
    first = next(
        (each for each in values(value, is_local=True) if each.kind in ("member", "text", "call")), None
    )
    return first is not None and first.kind == "member" and words(first.name) == words(field.name)


def _is_callback(callee: Node) -> bool:
    """What a function is handed may well be the owner's own."""
    return callee.role == "target" and callee.parent.kind in ("parameter", "entry")
