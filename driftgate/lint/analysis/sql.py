"""Reads the SQL in strings far enough to tell its verb, its tables and the columns that it names."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from driftgate.lint.analysis.flow import origins, values
from driftgate.lint.analysis.memo import memoized
from driftgate.lint.analysis.prefilters import SQL
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.names import vocabulary
from driftgate.lint.source import Node, Source

# Stands for an expression that is interpolated into the text.
HOLE = "\ue000"
_NAME = rf"""(?P<table>(?:[\w{HOLE}"`\[\]]+\.)?[\w{HOLE}"`\[\]]+)"""
_FORMS = {
    "insert": rf"(?:insert(?:\s+or\s+\w+)?|replace)\s+into\s+{_NAME}(?=\s*\(|\s+(?:values|select|default)\b)",
    "update": rf"update(?:\s+or\s+\w+)?\s+{_NAME}(?:\s+(?:as\s+)?\w+)??\s+set\b",
    "delete": rf"(?:delete\s+from|truncate(?:\s+table)?)\s+{_NAME}"
    rf"(?=\s*(?:$|[;,){HOLE}])|(?:\s+\w+)?\s+(?:where|using|returning|as|cascade|restart|limit)\b)",
    "select": rf"select\s[^;]+?\sfrom\s+{_NAME}",
    "define": rf"(?:create|alter)\s+table\s+(?:if\s+not\s+exists\s+)?{_NAME}",
}
COLUMN = r"""(?:(\w+)["`\]]?\.)?["`\[]?(\w+)["`\]]?"""
_JOINED = r"""(?i)\b(?:from|join)\s+([\w."`\[\]]+)(?=(?:\s+(?:as\s+)?(\w+))?)"""
_FRAGMENT = rf"(?i)\s*(,|and\s|or\s|where\s)?\s*{COLUMN}\s*(=|<|>|!=|(is|in|like)\b)"
_QUOTES = r"""["`\[\]]"""
_STATEMENT = r"(?is)(?:^|[;()]|\bbegin\b)\s*(?P<word>(?=(?P<verb>\w+)))"
_KEYWORDS = vocabulary("insert replace update delete truncate select create alter")
_SPELLINGS = frozenset(spell(word) for word in _KEYWORDS for spell in (str.lower, str.upper))
PREPARERS = vocabulary("prepare prepareAsync query text SQL sql dedent")


class Statement(NamedTuple):
    verb: str
    table: str
    # The word that it starts with, as written.
    keyword: str
    # What follows the table's name, up to the end of the statement.
    rest: str
    literal: Node
    holes: list[Node]

    def tables_for(self, qualifier: str | None) -> list[str]:
        """The tables that a column may belong to: the one that its qualifier names, or any that is joined."""
        joined = re.findall(_JOINED, f"from {self.table}{self.rest}")
        named = [
            table for table, alias in joined if qualifier in (alias, table.rpartition(".")[2].strip('"`[]'))
        ]
        tables = (
            named if qualifier and qualifier != "excluded" else [self.table, *(each for each, _ in joined)]
        )
        return list(dict.fromkeys(re.sub(_QUOTES, "", table) for table in tables))

    def columns(self) -> Iterator[tuple[str, str, Node]]:
        """Each word that may be a column, each table that it may belong to, and the string that holds it."""
        own = self.literal.code if self.verb == "select" else self.rest
        for literal, text in [(self.literal, own), *((each, each.name) for each in self._fragments())]:
            bare = re.sub(r"(?i)(?<=[\s=(,])'[^']*'|[:@$]\w+|\$?\{[^}]*\}|\sas\s+\w+", "", text)
            for qualifier, name in dict.fromkeys(re.findall(COLUMN, bare)):
                yield from ((name, table, literal) for table in self.tables_for(qualifier))

    def _fragments(self) -> list[Node]:
        """The assignments and conditions, such as `"total = ?"`, that are joined to it at run time."""
        targets = [each for each in self.literal.parent.each("target") if each.kind == "name"]
        added = [use for each in targets for use in variable(each).definitions if use.parent.name == "+="]
        texts = (each.node for part in (*self.holes, *added) for each in origins(part))
        return [each for each in texts if each.kind == "text" and re.match(_FRAGMENT, each.name)]

    @property
    def effect(self) -> str:
        """Its verb, or "write" for an insert that may replace a row."""
        overwrites = re.search(r"(?i)\breplace\s+into\b|\b(?:do|key)\s+update\b", self.literal.code)
        return "write" if self.verb == "insert" and overwrites else self.verb


@memoized
def statements(source: Source) -> list[Statement]:
    """The statements that the file's strings hold."""
    mentions = (node for word in source.among(_SPELLINGS) for node in source.mentions(word, context=SQL))
    return [each for literal in dict.fromkeys(map(whole_string, mentions)) for each in parse(literal)]


def whole_string(node: Node) -> Node:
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
            text += HOLE
            holes.append(piece)
    text = re.sub(r"(?s)--[^\n]*|/\*.*?\*/", " ", text)
    for verb, form in _FORMS.items():
        for match in re.finditer(_STATEMENT + form, text):
            table = re.sub(_QUOTES, "", match["table"]).replace(HOLE, "*")
            rest = text[match.end("table") :].partition(";")[0]
            yield Statement(
                verb, table, match["verb"], rest, literal, holes[text.count(HOLE, 0, match.end("table")) :]
            )


def statements_in(text: Node) -> list[Statement]:
    """The statements that an expression may hold."""
    wrapped = [node.arguments[0] for node in values(text) if node.name in PREPARERS and node.arguments]
    return [statement for each in (text, *wrapped) for node in values(each) for statement in parse(node)]
