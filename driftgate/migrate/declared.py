"""The migration that comes from a contract's declaration: `moved_to`, `map` and `time`.

It changes nothing else. The audit of the result reports what is left.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from driftgate.audit.schemas import TABLE_SCHEME
from driftgate.errors import GateError
from driftgate.fields.model import Field, Table, Tables
from driftgate.fields.rules import Rule
from driftgate.fields.times import is_count
from driftgate.migrate.draft import Draft, dotted
from driftgate.migrate.migration import Migration, Options, Transform
from driftgate.migrate.times import local_text, read_time
from driftgate.stores.base import Store
from driftgate.values import same

Path = tuple[str | int, ...]
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class _Facts:
    options: Options
    # For each table, the fields that must stay as they are.
    fixed: Mapping[str, Collection[str]]
    labels: Mapping[str, Mapping[str, Collection[str]]]
    # What the survey of the contract's own migration found.
    own: Any


class _Undecidable(Exception):
    """Says why a time is left as it is."""


def with_declared_steps(tables: Tables, written: Migration | None) -> Migration | None:
    """The contract's own transforms, if it has any, and then those of its declaration."""
    mended = [rule for table in tables.values() for rule in _mended_rules(table)]
    if not any(table.all_rules() for table in tables.values()) or (written and not mended):
        return written
    own = written or Migration(transforms=[], clauses=[])
    declared = [
        Transform(name, partial(_mend, table), TABLE_SCHEME + name)
        for name, table in tables.items()
        if any(rule.table == name for rule in mended)
    ]
    wrapped = [replace(each, function=partial(_with_own_facts, each.function)) for each in own.transforms]
    # Two spellings of one value prove to be duplicates once they are alike, and a moved id may be an orphan.
    rules = (rule for table in tables.values() for rule in table.all_rules())
    revealed = [rule for rule in rules if rule.kind in ("unique", "references")]
    return replace(
        own,
        transforms=[*wrapped, *declared],
        clauses=list(dict.fromkeys([*own.clauses, *(rule.clause for rule in mended)])),
        survey=partial(_survey, own.survey),
        outdates=[*own.outdates, *(rule.clause for rule in revealed)],
        local_times=own.local_times
        or any(rule.kind == "time" and rule.argument == "local" for rule in mended),
    )


def _mended_rules(table: Table) -> Iterator[Rule]:
    for field in table.walk():
        for kind, rule in field.rules.items():
            if kind in ("map", "time") or (kind == "retired" and field.moved_to):
                yield rule


def _survey(own: Callable[[Store, Options], Any], store: Store, options: Options) -> _Facts:
    fixed = {name: set(_fixed(store, table)) for name, table in store.tables.items()}
    return _Facts(options, fixed, {name: store.labels(name) for name in store.tables}, own(store, options))


def _fixed(store: Store, table: Table) -> Iterator[str]:
    """Anything may refer to a key, so keys stay, and so do the references that would lose theirs."""
    yield from (*table.key, *store.misfits(table.name))
    columns = store.columns(table.name) or {}
    for field in table.declared.values():
        # A column of instants would take a wall clock for UTC.
        is_zoneless = field.moved_to and table.declared[field.moved_to].time == "sql"
        if is_zoneless and columns.get(field.moved_to or "", "").endswith("with time zone"):
            yield field.name
        if field.references and field.references in store.tables and (field.time or field.map):
            keys = map(store.tables[field.references].key_of, store.records(field.references))
            if field.time or not field.map.keys().isdisjoint(keys):
                yield field.name


def _with_own_facts(function: Callable[[Draft, Any], None], draft: Draft, facts: _Facts) -> None:
    function(draft, facts.own)


def _mend(table: Table, draft: Draft, facts: _Facts) -> None:
    if draft.removed:
        return
    fields = [table.declared[name] for name in draft.record if name in table.declared]
    fields = [field for field in fields if field.is_checked and field.name not in facts.fixed[table.name]]
    for field in fields:
        value, labels = draft.record[field.name], facts.labels[table.name].get(field.name)
        if labels and "map" in field.rules and (new := field.map.get(value, value)) not in labels:
            message = f"the column's enum type lacks {new}, so this is left; add that value to the type"
            draft.leave(field.rules["map"].clause, message, field.name, value)
        else:
            _mend_value(field, (field.name,), value, draft, facts.options)
    for field in fields:
        if field.moved_to and "retired" in field.rules and not field.is_unset(draft.record[field.name]):
            _move(field, table.declared[field.moved_to], draft, facts.options)


def _move(field: Field, target: Field, draft: Draft, options: Options) -> None:
    clause, value = field.rules["retired"].clause, draft.record[field.name]
    # The value is tried in its new place first, so that a move never makes a lawful field unlawful.
    trial = Draft(draft.table, draft.key, {target.name: value})
    _mend_value(target, (target.name,), value, trial, options)
    moved, held = trial.record[target.name], draft.record.get(target.name)
    if value == "" or same(moved, held):
        draft.unset(clause, field.name)
    elif held not in (None, ""):
        draft.leave(clause, f"{target.name} has another value, so this one is left", field.name, value)
    elif why := _objection(target, moved):
        draft.leave(clause, f"this is left, since {target.name} {why}", field.name, value)
    else:
        draft.set(clause, target.name, moved)
        draft.unset(clause, field.name)


def _objection(field: Field, value: Any) -> str | None:
    if rule := field.broken_by(value):
        return f"must be {rule.wanted}"
    return next(filter(None, (_objection(part, item) for part, _, item in _parts(field, value))), None)


def _parts(field: Field, value: Any) -> Iterator[tuple[Field, str | int, Any]]:
    if type(value) is dict:
        yield from (
            (part, name, value[name]) for name, part in field.fields.items() if value.get(name) is not None
        )
    elif type(value) is list and field.items:
        yield from ((field.items, at, item) for at, item in enumerate(value))


def _mend_value(field: Field, path: Path, value: Any, draft: Draft, options: Options) -> None:
    if field.is_unset(value):
        return
    if (rule := field.rules.get("map")) and not rule.holds(value):
        draft.set(rule.clause, path, field.map[str(value)])
    elif field.has_parts(value):
        for part, step, item in _parts(field, value):
            _mend_value(part, (*path, step), item, draft, options)
    elif (rule := field.rules.get("time")) and draft.enforces(rule.clause):
        _mend_time(field, rule, path, value, draft, options)


def _mend_time(field: Field, rule: Rule, path: Path, value: Any, draft: Draft, options: Options) -> None:
    may_shift = rule.argument == "local" and options.shifts_times
    if rule.holds(value) and not may_shift:
        return
    try:
        if not (moment := read_time(value)):
            raise _Undecidable("this cannot be read as one definite time")
        if may_shift and not moment.tzinfo:
            moment = _placed(moment, options.zone_of(draft, path, value, moment))
        converted = _in_form(
            rule.argument, moment, value, options, f"{draft.table}.{dotted(path)} is {value}"
        )
        if broken := field.broken_by(converted):
            raise _Undecidable(f"as {converted} this would not be {broken.wanted}")
        draft.set(rule.clause, path, converted)
    except (_Undecidable, OverflowError) as error:
        why = error if isinstance(error, _Undecidable) else "this is beyond the years that a time can have"
        draft.leave(rule.clause, f"{why}, so it is left", path, value)


def _in_form(form: str, moment: datetime, value: Any, options: Options, subject: str) -> str | int:
    if form in ("local", "date"):
        # Midnight in text is how a day is written as a time, in whatever zone.
        is_day = form == "date" and moment.time() == time.min and type(value) is str and not value.isdigit()
        if form == "date" and not is_day and not moment.tzinfo and options.shifts_times:
            moment = _placed(moment, options.assumed_zone)
        if moment.tzinfo and not is_day:
            moment = moment.astimezone(_needed(options.zone, subject, "whose local time depends on the zone"))
        return local_text(moment) if form == "local" else moment.date().isoformat()
    if form == "sql" and moment.tzinfo:
        # Many ORMs keep these in UTC wherever their users are, so --tz says nothing of them.
        if not options.assumed_zone:
            hint = "give that zone with --assume-tz; Django and Rails use UTC"
            raise GateError(
                f"{subject}, and the field's other times are in a zone that they do not name", hint
            )
        moment = moment.astimezone(options.assumed_zone).replace(tzinfo=None)
    if not moment.tzinfo and form not in ("iso", "sql"):
        moment = _placed(
            moment, _needed(options.assumed_zone or options.zone, subject, "which names no zone")
        )
    if is_count(form):
        return (moment - _EPOCH) // timedelta(milliseconds=1 if form == "epoch-ms" else 1000)
    if form in ("sql", "sql-offset"):
        return moment.isoformat(" ")
    precision = (
        "seconds" if not moment.microsecond else "auto" if moment.microsecond % 1000 else "milliseconds"
    )
    if form == "utc":
        return moment.astimezone(UTC).isoformat(timespec=precision).replace("+00:00", "Z")
    return moment.isoformat(timespec=precision)


def _needed(zone: ZoneInfo | None, subject: str, why: str) -> ZoneInfo:
    if zone is None:
        raise GateError(f"{subject}, {why}", "give the zone of the data's owner, such as --tz Europe/Berlin")
    return zone


def _placed(wall_clock: datetime, zone: ZoneInfo | None) -> datetime:
    moment = wall_clock.replace(tzinfo=zone)
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise _Undecidable(f"the clocks of {zone} showed this time twice or never")
    return moment
