"""Which value goes to which column of a SQL statement, or is compared with it."""

import re
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from driftgate.lint.analysis.flow import values
from driftgate.lint.analysis.idioms import added_to
from driftgate.lint.analysis.memo import memoized
from driftgate.lint.analysis.prefilters import CALLED
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.analysis.sql import (
    COLUMN,
    HOLE,
    PREPARERS,
    Statement,
    statements,
    statements_in,
    whole_string,
)
from driftgate.lint.names import vocabulary, words
from driftgate.lint.source import Node, Source
from driftgate.lint.syntax import Form

_PLACEHOLDER = rf"'[^'{HOLE}]*'|::\w+|(\?\d*|\$\d+|%s|%\(\w+\)s|[:@$][A-Za-z_]\w*|{HOLE})"
_ASSIGNMENTS = r"(?is)\bset\b(.*?)(?=\b(?:where|returning)\b|;|$)"
_INSERTION = r"(?is)\s*\(([^()]*)\)\s*values\s*\("
_RUNNERS = vocabulary(
    "execute executemany exec query executeSql runAsync execAsync exec_driver_sql execute_sql _execute _exec"
)
_DATABASE_WORDS = vocabulary("db database prepare sql stmt conn connection")
_LITERAL = rf"(?i:'(?:[^'{HOLE}]|'')*'|-?\d+(?:\.\d+)?|null)"
_LITERALS = rf"[\s(]*{_LITERAL}(?:\s*,\s*{_LITERAL})*[\s)]*"
# SQLite's, whose result does not depend on the column's type.
_CLOCK = r"(?i)\s*(datetime|date|unixepoch)\([\s'a-z,]*\)\s*"
_EQUALITY = (
    rf"(?i){COLUMN}(?:\s*(?:==?|<>|!=)\s*|\s+(?:not\s+)?in\s*(?=\())(\([^()]*\)|'[^']*'|%\(\w+\)s|[^\s)]+)"
)
_WRITING = vocabulary("insert update upsert touch save set put write store mark replace soft")


class Binding(NamedTuple):
    table: str
    # "*" when it cannot be told.
    column: str
    value: Node
    call: Node
    effect: str = "write"


class _Slot(NamedTuple):
    """A column, and the span of its value in what follows the table's name."""

    table: str
    column: str
    start: int
    end: int


_Slots = Callable[[Statement], list[_Slot] | None]


@memoized
def bound_columns(source: Source) -> list[Binding]:
    """The values that the file's inserts and updates store."""
    return _bindings(source, _written)


@memoized
def compared_columns(source: Source) -> list[Binding]:
    """The values that the file's statements test a column for."""
    return _bindings(source, _compared)


def _bindings(source: Source, slots_of: _Slots) -> list[Binding]:
    found = [each for statement in statements(source) for each in _held_by(statement, slots_of(statement))]
    for name in source.among(_runners(source, slots_of)):
        for token in source.mentions(name, context=CALLED):
            callee = token.parent if token.kind == "key" else token
            if callee.role == "callee" and callee.name == name:
                found += _run_by(callee.parent, slots_of)
    return found


def _runners(source: Source, slots_of: _Slots) -> frozenset[str]:
    """The names of the calls that may run SQL. Common ones count only where there is sign of a database."""
    if slots_of is _compared and statements(source):
        return _RUNNERS | vocabulary("run bind raw all get")
    has_database = statements(source) or source.has_any(_DATABASE_WORDS) or b"SQL" in source.data
    return _RUNNERS | vocabulary("run bind raw") if has_database else _RUNNERS


def _executed(call: Node) -> tuple[Node, list[Node]] | None:
    """The SQL that a call may run, and its parameters."""
    receiver, arguments = call.receiver, call.arguments
    for node in values(receiver) if receiver else ():
        if node.kind == "call" and node.name in PREPARERS and node.arguments:
            return node.arguments[0], arguments
    if not arguments:
        return None
    if (text := arguments[0].entry("sql") or arguments[0].entry("text")) and arguments[0].kind == "record":
        return text, [
            found for key in ("args", "values", "params", "bind") if (found := arguments[0].entry(key))
        ]
    return arguments[0], arguments[1:]


def _run_by(call: Node, slots_of: _Slots) -> Iterator[Binding]:
    text, given = _executed(call) or (call, [])
    if not given:
        return
    found = statements_in(text)
    named = set(words(text.name))
    if not found and slots_of is _written and "sql" in named and named & _WRITING:
        # The text is out of sight, so the constant's name has to stand for the table.
        yield from (Binding(text.name, "*", value, call) for value in given)
    for statement in found:
        yield from _parameters(statement, slots_of(statement), given, call)


def _held_by(statement: Statement, slots: list[_Slot] | None) -> Iterator[Binding]:
    """What is written out or interpolated in a statement, and what follows it in a call of any name."""
    literal = statement.literal
    holes = zip(statement.holes, re.finditer(HOLE, statement.rest), strict=False)
    for value, offset in [
        *((hole, match.start()) for hole, match in holes),
        *_constants(statement, slots or []),
    ]:
        for slot in _slots_at(slots or [], offset):
            yield Binding(slot.table, slot.column, value, literal, statement.effect)
    targets = [target for target in literal.parent.each("target") if target.kind == "name"]
    for use in [literal, *(use for target in targets for use in variable(target).uses())]:
        text = whole_string(use)
        if text.role == "argument" and (
            given := [node for node in text.parent.arguments if node.start > text.start]
        ):
            yield from _parameters(statement, slots, given, text.parent)


def _constants(statement: Statement, slots: list[_Slot]) -> Iterator[tuple[Node, int]]:
    """Each literal or clock that fills a slot whole, as a node of its own, and the offset of the slot."""
    literal, source = statement.literal, statement.literal.source
    for slot in slots:
        text = statement.rest[slot.start : slot.end]
        if clock := re.fullmatch(_CLOCK, text):
            word = source.word_in(literal, clock[1])
            name = "".join(text.lower().split())
            yield literal.adopt(Form("call", word.start, word.end, name)), slot.start
        for written in re.findall(_LITERAL, text) if re.fullmatch(_LITERALS, text) else ():
            found = source.data.find(written.encode(), literal.start, literal.end)
            span = (found, found + len(written.encode())) if found >= 0 else (literal.start, literal.end)
            is_text = written.startswith("'")
            name = written[1:-1].replace("''", "'") if is_text else written.lower()
            yield literal.adopt(Form("text" if is_text else "constant", *span, name)), slot.start


def _parameters(
    statement: Statement, slots: list[_Slot] | None, given: list[Node], call: Node
) -> Iterator[Binding]:
    rows = _rows(given) if slots else []
    if slots is None or rows is None:
        is_write = slots is None or slots == _written(statement)
        yield from (Binding(statement.table, "*", value, call) for value in given if is_write)
        return
    marks = [match for match in re.finditer(_PLACEHOLDER, statement.rest) if match[1] and match[1] != HOLE]
    for position, mark in enumerate(marks):
        name = re.sub(r"^%\(|\)s$|^%s|^\W", "", mark[1])
        index = int(name) - 1 if name.isdigit() else position
        for slot, row in product(_slots_at(slots, mark.start()), rows):
            found = (
                [row.entry(name) or row.entry(mark[1])] if isinstance(row, Node) else row[index : index + 1]
            )
            yield from (
                Binding(slot.table, slot.column, value, call, statement.effect) for value in found if value
            )


def _rows(given: list[Node]) -> list[Node | list[Node]] | None:
    """Each set of parameters, as a record or as a list. None when their positions cannot be told."""
    if len(given) > 1 and given[0].kind != "list":
        return None if any(node.kind == "spread" for node in given) else [given]
    rows: list[Node | list[Node]] = []
    for node in values(given[0]):
        added = added_to(node) if node.kind == "name" else []
        items = node.each("item") if node.kind == "list" else added
        if node.kind == "record":
            rows.append(node)
        elif many := [
            row
            for item in items
            for row in values(item)
            if row.kind in ("list", "record") and item.kind != "spread"
        ]:
            rows += [row if row.kind == "record" else row.each("item") for row in many]
        elif added or any(item.kind == "spread" for item in items):
            return None
        elif items:
            rows.append(items)
    return rows or [given]


def _written(statement: Statement) -> list[_Slot] | None:
    """The columns that are given a value. None when they are put together at run time."""
    rest, slots = statement.rest, []
    if statement.verb == "insert":
        if not (match := re.match(_INSERTION, rest)) or HOLE in match[1]:
            return None
        names = re.findall(r"\w+", match[1])
        spans = list(_split(rest, match.end(), len(rest)))
        if len(names) != len(spans):
            return None
        slots += [_Slot(statement.table, name, *span) for name, span in zip(names, spans, strict=True)]
    for match in re.finditer(_ASSIGNMENTS, rest) if statement.verb in ("insert", "update") else ():
        for start, end in _split(rest, *match.span(1)):
            name, equals, _ = rest[start:end].partition("=")
            if not equals or HOLE in name:
                return None
            after = start + len(name) + 1
            slots += [_Slot(statement.table, word, after, end) for word in re.findall(r"\w+", name)[-1:]]
    return slots


def _compared(statement: Statement) -> list[_Slot]:
    """The columns that a condition tests for one value, or for one of a list."""
    conditions = re.search(r"(?i)\b(?:where|join)\b", statement.rest)
    matches = re.compile(_EQUALITY).finditer(statement.rest, conditions.end()) if conditions else ()
    return [
        _Slot(table, match[2], *match.span(3))
        for match in matches
        for table in statement.tables_for(match[1])
    ]


def _split(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """The spans between commas, up to the bracket that closes the list."""
    depth = 0
    for match in re.compile(r"'[^']*'|[(),]").finditer(text, start, end):
        depth += {"(": 1, ")": -1}.get(match[0], 0)
        if depth < 0:
            end = match.start()
            break
        if depth == 0 and match[0] == ",":
            yield start, match.start()
            start = match.end()
    yield start, end


def _slots_at(slots: list[_Slot], offset: int) -> list[_Slot]:
    return [slot for slot in slots if slot.start <= offset < slot.end]
