"""What the audits of several contracts ask of a record's fields."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any, NamedTuple

from driftgate.audit import Problem, Record, record_check

_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d([.,]\d+)?)?(Z|[+-]\d\d(:?[0-5]\d)?)?", re.ASCII)


class Form(NamedTuple):
    """What a value may be. `wanted` completes "this should be"."""

    wanted: str
    holds: Callable[[Any], object]


class Rule(NamedTuple):
    clause: str
    field: str
    form: Form
    is_required: bool = True


def optional(clause: str, field: str, form: Form) -> Rule:
    """The field may be absent or null."""
    return Rule(clause, field, form, is_required=False)


def fields_check(table: str, *rules: Rule) -> object:
    def check(record: Record) -> Iterator[Problem]:
        for clause, field, form, is_required in rules:
            if (value := record.get(field)) is None:
                if is_required:
                    yield Problem(clause, "this required field is missing", field)
            elif not form.holds(value):
                yield Problem(clause, f"this should be {form.wanted}", field, value)

    check.__name__ = f"fields of {table}"
    return record_check(table, clauses=list(dict.fromkeys(rule.clause for rule in rules)))(check)


def one_of(*allowed: str) -> Form:
    return Form(" or ".join(filter(None, (", ".join(allowed[:-1]), allowed[-1]))), allowed.__contains__)


def matching(wanted: str, pattern: str) -> Form:
    matches = re.compile(pattern).fullmatch
    return Form(wanted, lambda value: type(value) is str and matches(value))


def whole_number(lowest: int) -> Form:
    return Form(
        f"a whole number from {lowest}",
        lambda value: type(value) in (int, float) and value >= lowest and value % 1 == 0,
    )


def _iso_time(value: Any) -> datetime | None:
    try:
        is_iso = type(value) is str and _ISO_TIME.fullmatch(value := value.upper())
        return datetime.fromisoformat(value) if is_iso else None
    except ValueError:
        return None


TEXT = Form("text", lambda value: type(value) is str)
WORDS = Form("text that is not blank", lambda value: type(value) is str and value.strip())
ID = Form("an id", lambda value: type(value) is int or WORDS.holds(value))
ISO_TIME = Form("a real ISO 8601 time", _iso_time)
INSTANT = Form("a real ISO 8601 time with an offset", lambda value: (at := _iso_time(value)) and at.tzinfo)
