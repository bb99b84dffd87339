"""Hypothesis strategies for the records of a declared table. They know nothing of rules across records."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone
from math import ceil, floor
from typing import Any, NamedTuple

from hypothesis import strategies as st

from driftgate.errors import GateError
from driftgate.fields.model import Field, Table
from driftgate.fields.rules import Rule
from driftgate.findings import ABSENT
from driftgate.values import Record

__all__ = ["InvalidRecord", "invalid_records", "valid_records"]

# JavaScript holds no larger integer exactly, and PostgreSQL stores no NUL.
_LARGEST = 2**53 - 1
_CHARACTERS = st.characters(codec="utf-8", exclude_characters="\0")
_MOMENTS = st.datetimes(datetime(1971, 1, 1), datetime(2099, 1, 1), timezones=st.just(UTC))
_ZONES = st.sampled_from([timezone(timedelta(minutes=minutes)) for minutes in (0, 60, 345, -480, 840)])
_WITH_OFFSET = st.builds(lambda moment, zone: moment.astimezone(zone).isoformat(), _MOMENTS, _ZONES)
_TIMES: dict[str, st.SearchStrategy[Any]] = {
    "local": _MOMENTS.map("{:%Y-%m-%d %H:%M:%S}".format),
    "utc": _MOMENTS.map(lambda moment: moment.isoformat().replace("+00:00", "Z")),
    "offset": _WITH_OFFSET,
    "iso": _WITH_OFFSET | _MOMENTS.map("{:%Y-%m-%dT%H:%M:%S}".format),
    "sql": _MOMENTS.map(lambda moment: str(moment.replace(tzinfo=None))),
    "sql-offset": _WITH_OFFSET.map(lambda text: text.replace("T", " ")),
    "date": _MOMENTS.map("{:%Y-%m-%d}".format),
    "epoch-ms": _MOMENTS.map(lambda moment: int(moment.timestamp() * 1000)),
    "epoch-s": _MOMENTS.map(lambda moment: int(moment.timestamp())),
}
_WRONG: list[Any] = [
    *("x", "", " ", "?\n?", "7", 7, 1.5, True, ["x"], {"x": 1}),
    *("2026-01-10 14:00:00", "2026-01-10T14:00:00Z", "2026-01-10T14:00:00+01:00", "2026-01-10"),
    *("2026-02-30 14:00:00", "2026-02-30T14:00:00Z", "2026-02-30", 1768053600000),
]


class InvalidRecord(NamedTuple):
    record: Record
    # The one clause that it breaks, and the top-level field that does so.
    clause: str
    field: str


def valid_records(table: Table) -> st.SearchStrategy[Record]:
    """Records that obey every rule of the table's fields."""
    return _objects(table.declared)


def invalid_records(table: Table) -> st.SearchStrategy[InvalidRecord]:
    """Records that break exactly one rule."""
    breaches = [(name, *breach) for name, field in table.declared.items() for breach in _breaches(field)]
    if closed := table.rule("closed"):
        breaches.append(("undeclaredField", closed, st.just("x")))
    if not breaches:
        raise GateError(f"no record can break a rule of {table.name}", "give one of its fields a rule")
    valid = valid_records(table)

    def breaking(breach: tuple[str, Rule, st.SearchStrategy[Any]]) -> st.SearchStrategy[InvalidRecord]:
        name, rule, values = breach
        return _with(valid, name, values).map(lambda record: InvalidRecord(record, rule.clause, name))

    return st.sampled_from(breaches).flatmap(breaking)


def _objects(fields: dict[str, Field]) -> st.SearchStrategy[Record]:
    current = {name: _values(field) for name, field in fields.items() if not field.retired}
    required = {name: current.pop(name) for name, field in fields.items() if "required" in field.rules}
    return st.fixed_dictionaries(required, optional=current)


def _values(field: Field) -> st.SearchStrategy[Any]:
    def is_lawful(value: Any) -> bool:
        return not field.broken_by(value) and (field.empty == "value" or value not in ("", []))

    return st.one_of(*_sources(field)).filter(is_lawful)


def _sources(field: Field) -> Iterator[st.SearchStrategy[Any]]:
    is_bounded = field.minimum is not None or field.maximum is not None
    if field.fields:
        yield _objects(field.fields)
    elif field.items:
        yield st.lists(_values(field.items), max_size=3)
    elif field.enum:
        yield st.sampled_from(field.enum)
    elif field.time:
        yield _TIMES[field.time]
    elif field.pattern and (not field.type or "string" in field.type):
        yield st.from_regex(field.pattern, fullmatch=True, alphabet=_CHARACTERS)
    else:
        yield from (_of_type(name, field) for name in field.type or ["number" if is_bounded else "string"])


def _of_type(name: str, field: Field) -> st.SearchStrategy[Any]:
    low = min(-_LARGEST, field.maximum or 0) if field.minimum is None else field.minimum
    high = max(_LARGEST, low) if field.maximum is None else field.maximum
    text = st.text(_CHARACTERS, min_size=1, max_size=12)
    match name:
        case "integer":
            return st.integers(ceil(low), floor(high))
        case "number":
            return st.floats(float(low), float(high), allow_subnormal=False)
        case "boolean":
            return st.booleans()
        case "object":
            return st.dictionaries(st.sampled_from("abc"), text, max_size=2)
        case "array":
            return st.lists(text, max_size=3)
    return text


def _breaches(field: Field) -> Iterator[tuple[Rule, st.SearchStrategy[Any]]]:
    """Each rule in the field that can be broken alone, with values of the field that do so."""
    limits = [
        limit + step for limit in (field.minimum, field.maximum) if limit is not None for step in (-1, 1)
    ]
    wrong = [value for value in (*_WRONG, *field.map, *limits) if not field.is_unset(value)]
    plain: dict[str, list[Any]] = {
        "required": [] if field.is_item else [ABSENT],
        "retired": ["x"],
        "empty": [""],
        "empty_list": [[]],
    }
    for kind, rule in field.rules.items():
        if values := plain.get(kind, [value for value in wrong if field.broken_by(value) is rule]):
            yield rule, st.sampled_from(values)
    for name, part in () if field.retired else field.fields.items():
        yield from ((rule, _with(_objects(field.fields), name, values)) for rule, values in _breaches(part))
    if field.items and not field.retired:
        yield from ((rule, values.map(lambda value: [value])) for rule, values in _breaches(field.items))


def _with(
    records: st.SearchStrategy[Record], name: str, values: st.SearchStrategy[Any]
) -> st.SearchStrategy[Record]:
    def changed(record: Record, value: Any) -> Record:
        return {key: each for key, each in (record | {name: value}).items() if each is not ABSENT}

    return st.builds(changed, records, values)
