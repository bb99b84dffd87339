"""Reads the SQL in strings far enough to tell its table, and which parameter goes to which column."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from driftgate.lint.analysis.flow import added_to, values
from driftgate.lint.analysis.prefilters import CALLED, SQL
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.names import vocabulary, words
from driftgate.lint.source import Node, Source

# Stands for an expression that is interpolated into the text.
_HOLE = "\ue000"
_NAME = rf"""(?P<table>(?:[\w{_HOLE}"`\[\]]+\.)?[\w{_HOLE}"`\[\]]+)"""
_FORMS = {
    "insert": rf"(?:insert(?:\s+or\s+\w+)?|replace)\s+into\s+{_NAME}(?=\s*\(|\s+(?:values|select|default)\b)",
    "update": rf"update(?:\s+or\s+\w+)?\s+{_NAME}(?:\s+(?:as\s+)?\w+)??\s+set\b",
    "delete": rf"(?:delete\s+from|truncate(?:\s+table)?)\s+{_NAME}"
    rf"(?=\s*(?:$|[;,){_HOLE}])|(?:\s+\w+)?\s+(?:where|using|returning|as|cascade|restart|limit)\b)",
    "select": rf"select\s[^;]+?\sfrom\s+{_NAME}",
    "define": rf"(?:create|alter)\s+table\s+(?:if\s+not\s+exists\s+)?{_NAME}",
}
_STATEMENT = r"(?is)(?:^|[;()]|\bbegin\b)\s*(?P<word>(?=(?P<verb>\w+)))"
_KEYWORDS = vocabulary("insert replace update delete truncate select create alter")
_SPELLINGS = sorted(spell(word) for word in _KEYWORDS for spell in (str.lower, str.upper))
_PLACEHOLDER = rf"'[^'{_HOLE}]*'|::\w+|(\?\d*|\$\d+|%s|%\(\w+\)s|[:@$][A-Za-z_]\w*|{_HOLE})"
_ASSIGNMENTS = r"(?is)\bset\b(.*?)(?=\b(?:where|returning)\b|;|$)"
_INSERTION = r"(?is)\s*\(([^()]*)\)\s*values\s*\("
_RUNNERS = vocabulary(
    "execute executemany exec query executeSql runAsync execAsync exec_driver_sql execute_sql _execute _exec"
)
# Common names, which count only in a file with a sign of a database.
_STATEMENT_METHODS = vocabulary("run bind raw")
_DATABASE_WORDS = vocabulary("db database prepare sql stmt conn connection")
_PREPARERS = vocabulary("prepare prepareAsync query text SQL sql dedent")
_WRITING = vocabulary("insert update upsert touch save set put write store mark replace soft")


class Statement(NamedTuple):
    verb: str
    table: str
    # The word that it starts with, as written.
    keyword: str
    # What follows the table's name, up to the end of the statement.
    rest: str
    literal: Node
    holes: list[Node]

    @property
    def identifiers(self) -> set[str]:
        text = self.literal.code if self.verb == "select" else self.rest
        return set(re.findall(r"\w+", re.sub(r"(?<=[\s=(])'[^']*'|[:@$]\w+", "", text)))

    @property
    def overwrites(self) -> bool:
        """Whether an insert may replace a row."""
        return bool(re.search(r"(?i)\breplace\s+into\b|\b(?:do|key)\s+update\b", self.literal.code))


class Binding(NamedTuple):
    table: str
    # "*" when it cannot be told.
    column: str
    value: Node
    call: Node


def statements(source: Source) -> list[Statement]:
    """The statements that the file's strings hold."""
    memo, key = source.project.memo, ("statements", source)
    if key not in memo:
        mentions = (node for word in _SPELLINGS for node in source.mentions(word, context=SQL))
        literals = dict.fromkeys(map(_whole_string, mentions))
        memo[key] = [statement for literal in literals for statement in parse(literal)]
    found: list[Statement] = memo[key]
    return found


def _whole_string(node: Node) -> Node:
    while node.parent.kind == "template":
        node = node.parent
    return node


def parse(literal: Node) -> Iterator[Statement]:
    if literal.kind not in ("text", "template") or literal.role == "statement":
        return
    pieces = literal.pieces()
    if not any(
        piece.kind == "text" and not _KEYWORDS.isdisjoint(re.findall(r"\w+", piece.name.lower()))
        for piece in pieces
    ):
        return
    text, holes = "", []
    for piece in pieces:
        known = [node for node in values(piece) if node.kind in ("text", "template", "call")]
        if len(known) == 1 and known[0].kind == "text":
            text += known[0].name
        else:
            text += _HOLE
            holes.append(piece)
    text = re.sub(r"(?s)--[^\n]*|/\*.*?\*/", " ", text)
    for verb, form in _FORMS.items():
        for match in re.finditer(_STATEMENT + form, text):
            table = re.sub(r"""["`\[\]]""", "", match["table"]).replace(_HOLE, "*")
            rest = text[match.end("table") :].partition(";")[0]
            yield Statement(
                verb, table, match["verb"], rest, literal, holes[text.count(_HOLE, 0, match.end("table")) :]
            )


def bound_columns(source: Source) -> list[Binding]:
    """The values that the file's inserts and updates store."""
    memo, key = source.project.memo, ("bindings", source)
    if key not in memo:
        memo[key] = [binding for statement in statements(source) for binding in _stored_by(statement)]
        for name in sorted(_RUNNERS | _STATEMENT_METHODS if _has_database(source) else _RUNNERS):
            for token in source.mentions(name, context=CALLED):
                callee = token.parent if token.kind == "key" else token
                if callee.role == "callee" and callee.name == name:
                    memo[key] += _bindings(callee.parent)
    found: list[Binding] = memo[key]
    return found


def _has_database(source: Source) -> bool:
    return bool(statements(source)) or source.has_any(_DATABASE_WORDS) or b"SQL" in source.data


def _executed(call: Node) -> tuple[Node, list[Node]] | None:
    """The SQL that a call may run, and its parameters."""
    receiver, arguments = call.receiver, call.arguments
    for node in values(receiver) if receiver else ():
        if node.kind == "call" and node.name in _PREPARERS and node.arguments:
            return node.arguments[0], arguments
    if not arguments:
        return None
    if (text := arguments[0].entry("sql") or arguments[0].entry("text")) and arguments[0].kind == "record":
        return text, [
            found for key in ("args", "values", "params", "bind") if (found := arguments[0].entry(key))
        ]
    return arguments[0], arguments[1:]


def _statements_in(text: Node) -> list[Statement]:
    """The statements that an expression may hold."""
    wrapped = [node.arguments[0] for node in values(text) if node.name in _PREPARERS and node.arguments]
    return [statement for each in (text, *wrapped) for node in values(each) for statement in parse(node)]


def _bindings(call: Node) -> Iterator[Binding]:
    text, given = _executed(call) or (call, [])
    if not given:
        return
    found = _statements_in(text)
    named = set(words(text.name))
    if not found and named & {"sql", "stmt", "statement", "query"} and named & _WRITING:
        # The text is out of sight, so the constant's name has to stand for the table.
        yield from (Binding(text.name, "*", value, call) for value in given)
    for statement in found:
        if statement.verb in ("insert", "update"):
            yield from _parameters(statement, given, call)


def _stored_by(statement: Statement) -> Iterator[Binding]:
    """What is interpolated into a statement, and what follows it in a call of any name."""
    if statement.verb not in ("insert", "update"):
        return
    for hole, match in zip(statement.holes, re.finditer(_HOLE, statement.rest), strict=False):
        if column := _column_at(_columns(statement) or [], match.start()):
            yield Binding(statement.table, column, hole, statement.literal)
    holder = statement.literal.parent
    targets = [target for target in holder.each("target") if target.kind == "name"]
    for use in [statement.literal, *(use for target in targets for use in variable(target).uses())]:
        text = _whole_string(use)
        if text.role == "argument" and (
            given := [node for node in text.parent.arguments if node.start > text.start]
        ):
            yield from _parameters(statement, given, text.parent)


def _parameters(statement: Statement, given: list[Node], call: Node) -> Iterator[Binding]:
    columns, rows = _columns(statement), _rows(given)
    if columns is None or rows is None:
        yield from (Binding(statement.table, "*", value, call) for value in given)
        return
    marks = [match for match in re.finditer(_PLACEHOLDER, statement.rest) if match[1] and match[1] != _HOLE]
    for position, mark in enumerate(marks):
        name = re.sub(r"^%\(|\)s$|^%s|^\W", "", mark[1])
        for row in rows if (column := _column_at(columns, mark.start())) else ():
            index = int(name) - 1 if name.isdigit() else position
            found = (
                [row.entry(name) or row.entry(mark[1])] if isinstance(row, Node) else row[index : index + 1]
            )
            yield from (Binding(statement.table, column, value, call) for value in found if value)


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


def _columns(statement: Statement) -> list[tuple[str, int, int]] | None:
    """Each written column and the span of its expression. None when they are put together at run time."""
    rest, columns = statement.rest, []
    if statement.verb == "insert":
        if not (match := re.match(_INSERTION, rest)) or _HOLE in match[1]:
            return None
        names = re.findall(r"\w+", match[1])
        spans = list(_split(rest, match.end(), len(rest)))
        if len(names) != len(spans):
            return None
        columns += [(name, *span) for name, span in zip(names, spans, strict=True)]
    for match in re.finditer(_ASSIGNMENTS, rest):
        for start, end in _split(rest, *match.span(1)):
            name, equals, _ = rest[start:end].partition("=")
            if not equals or _HOLE in name:
                return None
            columns += [(word, start, end) for word in re.findall(r"\w+", name)[-1:]]
    return columns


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


def _column_at(columns: list[tuple[str, int, int]], offset: int) -> str:
    return next((name for name, start, end in columns if start <= offset < end), "")
