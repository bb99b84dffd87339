"""Turns declared rules into SQL that selects the suspects, which Python then judges.

Each condition here says that a row is certainly lawful. What SQL cannot vouch for is selected, so a filter
may select too much and never too little.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from driftgate.fields.model import Field
from driftgate.fields.rules import Rule
from driftgate.fields.times import MOST_SECONDS, is_count
from driftgate.stores.base import Batches
from driftgate.stores.sql.database import Column, Database, Row, StoredTable, quoted
from driftgate.stores.sql.layout import Layout

# Beyond this, integers and floats no longer compare alike in SQL and in Python.
_EXACT = 2**53


class Reading(NamedTuple):
    """Where `guard` holds, a cell is read as a value of this JSON type, which `value` gives in SQL."""

    type: str
    guard: str
    value: str


def all_of(conditions: Iterable[str]) -> str:
    parts = [each for each in conditions if each != "TRUE"]
    return "FALSE" if "FALSE" in parts else f"({' AND '.join(parts)})" if parts else "TRUE"


def any_of(conditions: Iterable[str]) -> str:
    parts = [each for each in conditions if each != "FALSE"]
    return "TRUE" if "TRUE" in parts else f"({' OR '.join(parts)})" if parts else "FALSE"


class SqlFilters(ABC):
    """The table that is searched has the alias `t`."""

    def __init__(self, database: Database, layouts: Mapping[str, Layout]) -> None:
        self.database, self._layouts = database, layouts

    @abstractmethod
    def readings(self, layout: Layout, field: Field) -> list[Reading]:
        """The ways of reading the field's column about which SQL can reason."""

    @abstractmethod
    def literal(self, text: str) -> str: ...

    @abstractmethod
    def has_form(self, rule: Rule, column: Column, value: str) -> str:
        """That the cell is text, and obeys a `time` or a `pattern` rule."""

    @abstractmethod
    def grouping(self, layout: Layout, field: str) -> str | None:
        """An expression that is equal in any two rows which hold the same id in the field."""

    @abstractmethod
    def has_no_repeats(self, layout: Layout, fields: Sequence[str]) -> bool:
        """Whether the database itself sees to that."""

    @abstractmethod
    def is_orphan(self, child: Layout, field: str, parent: Layout) -> str | None: ...

    @abstractmethod
    def rows(self, table: StoredTable, condition: str) -> Iterator[list[Row]]:
        """In the order in which the whole table is read."""

    def is_null(self, column: Column) -> str:
        return f"{quoted('t', column.name)} IS NULL"

    def invalid(self, table: str) -> Batches | None:
        layout = self._layouts[table]
        declared = layout.table.declared
        if layout.document or any("." in field for field in layout.columns):
            return None
        lawful = [
            self._is_lawful(layout, declared[field]) if field in declared else self.is_null(column)
            for field, column in layout.columns.items()
            if (declared[field].is_checked if field in declared else layout.table.rule("closed"))
        ]
        return self._select(layout, f"{all_of(lawful)} IS NOT TRUE")

    def repeated(self, table: str, fields: Sequence[str]) -> Batches | None:
        layout = self._layouts[table]
        fields = fields or layout.table.key
        if not _has_columns(layout, fields):
            return None
        groups = [group for field in fields if (group := self.grouping(layout, field))]
        if len(groups) < len(fields):
            return None
        if self.has_no_repeats(layout, fields):
            return iter(())
        values = ", ".join(groups)
        repeats = f"SELECT {values} FROM {layout.stored.sql} AS t GROUP BY {values} HAVING count(*) > 1"
        return self._select(layout, f"({values}) IN ({repeats})")

    def dangling(self, table: str, field: str, to: str) -> Batches | None:
        child, parent = self._layouts[table], self._layouts[to]
        if len(parent.table.key) > 1 or not (
            _has_columns(child, [field]) and _has_columns(parent, parent.table.key)
        ):
            return None
        condition = self.is_orphan(child, field, parent)
        return self._select(child, condition) if condition else None

    def _select(self, layout: Layout, condition: str) -> Batches:
        for rows in self.rows(layout.stored, condition):
            yield layout.records(self.database.batch(rows))

    def _is_lawful(self, layout: Layout, field: Field) -> str:
        column = layout.columns[field.name]
        is_unset = "FALSE" if "required" in field.rules else self.is_null(column)
        if field.retired:
            return is_unset
        readings = self.readings(layout, field)
        return any_of([*(all_of(self._conditions(field, column, each)) for each in readings), is_unset])

    def _conditions(self, field: Field, column: Column, reading: Reading) -> Iterator[str]:
        # Every condition costs time on every row, so those that others imply are left out.
        kinds = field.rules.keys()
        if reading.type != "string" or kinds.isdisjoint(("enum", "time", "pattern")):
            yield reading.guard
        if reading.type == "string" and field.empty != "value":
            yield f"{reading.value} <> ''"
        for rule in field.value_rules:
            if rule.kind == "map" and "enum" in kinds:
                continue
            if reading.type == "string":
                yield self._text_obeys(rule, column, reading.value)
            elif reading.type in ("integer", "number"):
                yield _number_obeys(rule, reading)
            else:
                yield self._other_obeys(rule, reading)

    def _text_obeys(self, rule: Rule, column: Column, value: str) -> str:
        match rule.kind:
            case "type":
                return "TRUE" if "string" in rule.argument else "FALSE"
            case "enum":
                return _among(value, [self.literal(each) for each in rule.argument if _is_plain_text(each)])
            case "map" if all(map(_is_plain_text, rule.argument)):
                return f"NOT {_among(value, list(map(self.literal, rule.argument)))}"
            case "time" | "pattern" if rule.kind == "pattern" or not is_count(rule.argument):
                return self.has_form(rule, column, value)
        return "FALSE"

    def _other_obeys(self, rule: Rule, reading: Reading) -> str:
        """For a boolean, and for a time in a column whose type has the declared form."""
        if reading.type == "time":
            return (
                "TRUE"
                if rule.kind == "time" or (rule.kind == "type" and "string" in rule.argument)
                else "FALSE"
            )
        return "TRUE" if rule.holds(True) and rule.holds(False) else "FALSE"


def _number_obeys(rule: Rule, reading: Reading) -> str:
    value = reading.value
    is_whole = "TRUE" if reading.type == "integer" else f"{value} = round({value})"
    match rule.kind, rule.argument:
        case "type", types:
            return "TRUE" if "number" in types else is_whole if "integer" in types else "FALSE"
        case "time", "epoch-ms":
            return is_whole
        case "time", "epoch-s":
            return f"{value} BETWEEN -{MOST_SECONDS} AND {MOST_SECONDS}"
        case "enum", allowed:
            return _among(value, [str(each) for each in allowed if type(each) is int and abs(each) < _EXACT])
        case "map", old if reading.type == "integer":
            numbers = [each for each in old if each.isascii() and each.removeprefix("-").isdigit()]
            return f"NOT {_among(value, numbers)}"
        case "minimum" | "maximum", limit if abs(limit) < _EXACT:
            return f"{value} {'>=' if rule.kind == 'minimum' else '<='} {limit!r}"
    return "FALSE"


def _among(value: str, literals: list[str]) -> str:
    return f"{value} IN ({', '.join(literals)})" if literals else "FALSE"


def _is_plain_text(value: object) -> bool:
    """A statement can hold neither NUL nor half an emoji."""
    return type(value) is str and value.isprintable()


def _has_columns(layout: Layout, fields: Iterable[str]) -> bool:
    return not layout.document and all(field in layout.columns for field in fields)


def covers_primary_key(layout: Layout, fields: Sequence[str]) -> bool:
    key = {column.name for column in layout.stored.columns if column.is_key}
    return bool(key) and key <= {layout.columns[field].name for field in fields}
