"""Finds the lists of records in a JSON text: bare, under keys, inside strings, or in a Dexie export."""

import re
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from driftgate.errors import GateError
from driftgate.stores.files.rows import Rows, scan_lines, scan_list
from driftgate.stores.files.text import Quoted, Text
from driftgate.values import decode

# The name of the records of a file that holds nothing else.
BARE = ""
_DEEPEST = 4
# An object with more members is a map of records or a cache, not a set of tables.
_MOST_MEMBERS = 2000
_DEXIE_TABLE = re.compile(rb'\[\s*\{\s*"(tableName|inbound|rows)"')
_QUOTED_JSON = re.compile(rb'"(\s|\\+[nrt"])*[\[{]')


@dataclass
class Member:
    key_start: int
    start: int
    end: int
    # What was found inside; a GateError for a string that only begins like JSON.
    node: "Rows | Members | list[Members] | GateError | None"


@dataclass(eq=False)
class Members:
    """An object. `start` and `end` are the positions inside its braces."""

    text: Text
    start: int
    end: int = 0
    members: dict[str, Member] = field(default_factory=dict)
    repeated: set[str] = field(default_factory=set)

    def value(self, key: str) -> Any:
        member = self.members.get(key)
        return member and decode(self.text.read(member.start, member.end))

    def node(self, key: str) -> Any:
        return self.members[key].node if key in self.members else None


@dataclass
class Layout:
    # By dotted path, or by table name in a Dexie export. An error stands for what cannot be read safely.
    lists: dict[str, Rows | GateError] = field(default_factory=dict)
    # The object in which each list lies.
    holders: dict[str, Members] = field(default_factory=dict)
    # The `data` object of a Dexie export.
    dexie: Members | None = None


def scan(text: Text, prefer_lines: bool) -> Layout:
    start, token = text.token(text.start)
    if token not in (b"[", b"{"):
        if token and not prefer_lines:
            cause = f"{text.place(start)}: this is neither a JSON export nor a SQLite database"
            raise GateError(cause, "give a JSON or JSON Lines file, a SQLite file or a PostgreSQL URL")
        return Layout({BARE: scan_lines(text)})
    root = _node(text, start, ())
    assert isinstance(root, Rows | Members)
    after, more = text.token(root.end + 1)
    may_be_lines = isinstance(root, Members) or prefer_lines
    is_one_line = may_be_lines and not any(b"\n" in block for block in text.blocks(start, root.end))
    if is_one_line:
        if more or (prefer_lines and isinstance(root, Members) and "id" in root.members):
            return Layout({BARE: scan_lines(text)})
    elif more:
        raise text.malformed(after, "more follows the end of the first value")
    if isinstance(root, Rows):
        return Layout({BARE: root})
    if root.value("formatName") == "dexie":
        return _dexie_layout(root)
    layout = Layout()
    _collect(root, "", layout)
    if is_one_line and (prefer_lines or "id" in root.members):
        layout.lists[BARE] = scan_lines(text)
    return layout


def _node(text: Text, start: int, path: tuple[str, ...]) -> Rows | Members:
    return scan_list(text, start) if text.read(start, start + 1) == b"[" else _members(text, start, path)


def _members(text: Text, brace: int, path: tuple[str, ...]) -> Members:
    found = Members(text, brace + 1)
    position, token = text.token(brace + 1)
    while token != b"}":
        key_start, _ = text.expect(position, b'"')
        key_end = text.value_end(key_start)
        key = decode(text.read(key_start, key_end))
        start, _ = text.token(text.expect(key_end, b":")[0] + 1)
        if len(path) < _DEEPEST and len(found.members) < _MOST_MEMBERS:
            member = _member(text, key_start, start, (*path, key))
        else:
            member = Member(key_start, start, text.value_end(start), None)
        if found.members.pop(key, None):
            found.repeated.add(key)
        found.members[key] = member
        position, token = text.expect(member.end, b",}")
        position += token == b","
    found.end = position
    return found


def _member(text: Text, key_start: int, start: int, path: tuple[str, ...]) -> Member:
    head = text.read(start, start + 100)
    if path == ("data", "data") and _DEXIE_TABLE.match(head):
        tables, position, token = [], start, b"["
        while token != b"]":
            tables.append(_members(text, text.expect(position + 1, b"{")[0], path))
            position, token = text.expect(tables[-1].end + 1, b",]")
        return Member(key_start, start, position + 1, tables)
    if head.startswith((b"[", b"{")):
        node = _node(text, start, path)
        return Member(key_start, start, node.end + 1, node)
    end = text.value_end(start)
    return Member(
        key_start, start, end, _quoted(text, start, end, path) if _QUOTED_JSON.match(head) else None
    )


def _quoted(outer: Text, start: int, end: int, path: tuple[str, ...]) -> Rows | Members | GateError:
    content = decode(outer.read(start, end)).encode("utf-8", "surrogatepass")
    text = Text(BytesIO(content), outer.name, Quoted(outer, start + 1, end - 1, path[-1]))
    try:
        first, token = text.token(0)
        # It was serialized twice.
        if token == b'"' and not text.token(last := text.value_end(first))[1]:
            return _quoted(text, first, last, path)
        node = _node(text, text.expect(first, b"[{")[0], path)
    except GateError as error:
        return error
    after, more = text.token(node.end + 1)
    return text.malformed(after, "more follows the end of the first value") if more else node


def _collect(holder: Members, prefix: str, layout: Layout) -> None:
    for key, member in holder.members.items():
        node = _given_twice(holder, key) if key in holder.repeated else member.node
        if isinstance(node, Members):
            _collect(node, f"{prefix}{key}.", layout)
        elif isinstance(node, Rows | GateError) and key:
            layout.lists[prefix + key] = node
            layout.holders[prefix + key] = holder


def _given_twice(holder: Members, key: str) -> GateError:
    place = holder.text.place(holder.members[key].key_start)
    return GateError(f"{place}: {key} is given twice, and readers see only the second", "merge the two")


def _dexie_layout(root: Members) -> Layout:
    name, data = root.text.name, root.node("data")
    if (version := root.value("formatVersion")) != 1:
        raise GateError(
            f"{name}: Dexie's export format {version} is not one that this reads", "upgrade driftgate"
        )
    layout = Layout(dexie=data)
    tables = data.node("data") if isinstance(data, Members) else None
    for table in tables if isinstance(tables, list) else []:
        table_name, rows = table.value("tableName"), table.node("rows")
        if not isinstance(table_name, str) or not isinstance(rows, Rows) or table_name in layout.lists:
            cause = f"{root.text.place(table.start)}: this Dexie table lacks rows or a name of its own"
            raise GateError(cause, "export the database again")
        layout.lists[table_name], layout.holders[table_name] = rows, table
    return layout
