"""The audit checks that come from a contract's declaration."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from driftgate.audit.checks import Check, Problem, RecordCheck
from driftgate.audit.relations import Acyclic, Refers, Unique
from driftgate.audit.schemas import TABLE_SCHEME, clearance
from driftgate.fields.model import Field, Table
from driftgate.fields.rules import RECORD_KINDS, Rule
from driftgate.fields.times import TIME_FORMS
from driftgate.stores.base import Batches, Filters
from driftgate.values import Record

# Takes a dotted path and the value there.
Judge = Callable[[str, Any], Sequence[Problem]]


class DeclaredFields(RecordCheck):
    """The rules that one record can break by itself."""

    def __init__(self, table: Table) -> None:
        self.rules = [rule for rule in table.all_rules() if rule.kind in RECORD_KINDS]
        clauses = list(dict.fromkeys(rule.clause for rule in self.rules))
        judge = _object_judge(table.declared, table.rule("closed"))
        name, schema = f"fields of {table.name}", TABLE_SCHEME + table.name
        super().__init__(name, clauses, table.name, partial(judge, ""), schema)

    def suspects(self, filters: Filters) -> Batches | None:
        return filters.invalid(self.tables[0])


def declared_checks(table: Table) -> Iterator[Check]:
    if (fields := DeclaredFields(table)).rules:
        yield fields
    for rule in table.all_rules():
        if rule.kind == "key":
            yield Unique(rule.clause, table.name)
        elif rule.kind == "unique":
            yield Unique(rule.clause, table.name, *([rule.path] if rule.path else rule.argument))
        elif rule.kind == "references":
            tombstone = table.declared[rule.path].tombstone
            yield Refers(rule.clause, table.name, rule.path, to=rule.argument, tombstone=tombstone)
        elif rule.kind == "acyclic":
            yield Acyclic(rule.clause, table.name, rule.path)


def _object_judge(fields: Mapping[str, Field], closed: Rule | None = None) -> Judge:
    judges = {name: _field_judge(field) if field.is_checked else None for name, field in fields.items()}
    shortcuts = {name: test for name, field in fields.items() if (test := _shortcut(field))}
    containers = {name: clearance(field) for name, field in fields.items() if field.fields or field.items}
    required = {name: field.rules["required"] for name, field in fields.items() if "required" in field.rules}

    def undeclared(path: str, value: Any) -> Sequence[Problem]:
        return [Problem(closed.clause, "this field is not declared", path, value)] if closed else ()

    def judge(prefix: str, record: Record) -> Sequence[Problem]:
        problems = []
        if required and not record.keys() >= required.keys():
            problems = [
                _missing(rule, prefix + name) for name, rule in required.items() if name not in record
            ]
        for name, value in record.items():
            if type(value) is str:
                if name in shortcuts and value and shortcuts[name](value):
                    continue
            elif name in containers and containers[name](value):
                continue
            if judge_field := judges.get(name, undeclared):
                problems += judge_field(prefix + name, value)
        return problems

    return judge


def _shortcut(field: Field) -> Callable[[str], object] | None:
    """Clears most lawful text with no call into Python. Even a faulty record is mostly such text."""
    rules = [rule for rule in field.value_rules if rule.kind != "type" or "string" not in rule.argument]
    match [(rule.kind, rule.argument) for rule in rules]:
        case [] if not field.retired:
            return len
        case [("enum", allowed)]:
            return frozenset(allowed).__contains__
        case [("time", form)] if usual := TIME_FORMS[form].usual:
            return re.compile(usual).fullmatch
    return None


def _field_judge(field: Field) -> Judge:
    """A value has one problem at most, or else its parts have theirs."""
    if retired := field.rules.get("retired"):
        return _retired_judge(field, retired)
    parts = _parts_judge(field)
    tests, empty_list = [(rule.holds, rule) for rule in field.value_rules], field.rules.get("empty_list")

    def judge(path: str, value: Any) -> Sequence[Problem]:
        if not value:
            if field.is_unset(value):
                return _unset(field, path, value)
            if empty_list and value == []:
                return [Problem(empty_list.clause, "this may be an injected default", path, value)]
        for holds, rule in tests:
            if not holds(value) and (rule.kind == "type" or not (parts and field.has_parts(value))):
                return [Problem(rule.clause, rule.complaint(value), path, value)]
        return parts(path, value) if parts else ()

    return judge


def _retired_judge(field: Field, rule: Rule) -> Judge:
    message = "this field is retired" + (f"; use {field.successor}" if field.successor else "")

    def judge(path: str, value: Any) -> Sequence[Problem]:
        is_tolerated = field.empty != "forbidden" and field.is_unset(value)
        return () if is_tolerated else [Problem(rule.clause, message, path, value)]

    return judge


def _unset(field: Field, path: str, value: Any) -> Sequence[Problem]:
    if (empty := field.rules.get("empty")) and not (value is None and field.nullable):
        return [Problem(empty.clause, "an unset field should be absent", path, value)]
    return [_missing(field.rules["required"], path)] if "required" in field.rules else ()


def _missing(rule: Rule, path: str) -> Problem:
    return Problem(rule.clause, "this required field is missing", path)


def _parts_judge(field: Field) -> Judge | None:
    if not field.fields and not field.items:
        return None
    judge_object, judge_item = _object_judge(field.fields), field.items and _field_judge(field.items)
    own_clause = field.rules["type"].clause if "type" in field.rules else None

    def judge(path: str, value: Any) -> Sequence[Problem]:
        problems: Sequence[Problem] = ()
        if type(value) is dict:
            problems = judge_object(f"{path}.", value)
        elif type(value) is list and judge_item:
            problems = [each for at, item in enumerate(value) for each in judge_item(f"{path}.{at}", item)]
        # Parts that break the clause of the field's own shape are one fault of the field.
        if problems and (first := next((each for each in problems if each.clause == own_clause), None)):
            whole = Problem(first.clause, f"at {first.field}, {first.message}", path, value)
            return [whole, *(problem for problem in problems if problem.clause != own_clause)]
        return problems

    return judge
