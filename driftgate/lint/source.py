"""One parsed file: the nodes of its syntax tree, and the search for words in it."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from importlib import import_module
from itertools import filterfalse
from operator import attrgetter
from pathlib import Path
from typing import Any, Protocol, cast

import msgspec

from driftgate.lint.languages import LANGUAGES
from driftgate.lint.names import spellings
from driftgate.lint.syntax import Form, Kind, Parsed, ParseError, Part, Role, line_starts

_ONLY_WORDS = bytes(
    byte if byte > 127 or chr(byte).isalnum() or chr(byte) in "_$" else ord(" ") for byte in range(256)
)
# The joints of a keyword argument such as Django's `owner__name__in=`, whose parts are words of their own.
_LOOKUP_JOINT = re.compile(rb"__(?<=[a-z0-9]__)(?=\w+=)")
# Beyond this, looking up from each node would take quadratic time. Such a file is reported.
_DEEPEST = 1000
# An index of a file's words costs about as much as this many searches through it, and keeps the time linear.
_SEARCHES_PER_INDEX = 60
_START = attrgetter("start")


class Surroundings(Protocol):
    """What the analysis of one file needs from the project around it."""

    # Results that may rest on other files. They last while one file is checked.
    memo: dict[object, Any]
    # The values whose origins were too many to follow.
    abandoned: set["Node"]
    # How many more origins the searches in this file may meet.
    allowance: int

    def imported(self, importer: "Source", module: str) -> "Source | None": ...


class Node(msgspec.Struct, eq=False):
    """One construct: its `kind`, its `name` or text, and its `role` in its `parent`."""

    kind: Kind
    start: int
    end: int
    name: str
    role: Role
    # The module is its own parent, which spares every reader a test for None.
    parent: "Node"
    depth: int
    source: "Source"
    _parts: Iterable[Part]
    _children: list["Node"] | None = None

    @property
    def children(self) -> list["Node"]:
        if self._children is None:
            if self.depth > _DEEPEST:
                raise RecursionError
            children, lower = [], self.source.parsed.lower
            for role, part in self._parts:
                if part is not None:
                    children.append(self.adopt(part if type(part) is Form else lower(part), role))
            self._children, self._parts = children, ()
        return self._children

    def adopt(self, form: Form, role: Role = "part") -> "Node":
        """A node under this one. It is not added to the children."""
        return Node(
            form.kind, form.start, form.end, form.name, role, self, self.depth + 1, self.source, form.parts
        )

    def child(self, role: Role) -> "Node | None":
        for child in self._children or self.children:
            if child.role == role:
                return child
        return None

    def each(self, *roles: Role) -> list["Node"]:
        return [child for child in self._children or self.children if child.role in roles]

    def ancestors(self) -> Iterator["Node"]:
        node = self
        while node.parent is not node:
            node = node.parent
            yield node

    def enclosing(self, kind: Kind) -> "Node | None":
        node = self
        while node.parent is not node:
            node = node.parent
            if node.kind == kind:
                return node
        return None

    def contains(self, other: "Node") -> bool:
        return self.source is other.source and self.start <= other.start and other.end <= self.end

    def innermost(self, offset: int, until: Kind | None = None) -> "Node":
        """The smallest node at an offset, or the first on the way there that is of the kind `until`."""
        node = self
        while True:
            children = node._children or node.children
            if len(children) > 12:
                after = bisect_right(children, offset, key=_START)
                children = children[max(after - 2, 0) : after]
            for child in children:
                if child.start <= offset < child.end:
                    node = child
                    break
            else:
                return node
            if node.kind == until:
                return node

    def dismantle(self) -> None:
        """Breaks the tree's cycles, so that it is freed at once and the collector need not search it."""
        nodes = [self]
        for node in nodes:
            nodes += node._children or ()
            del node.parent, node._parts

    @property
    def code(self) -> str:
        return self.source.data[self.start : self.end].decode()

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def token(self) -> "Node":
        """The word that names this node: the `b` of `a.b()`."""
        node = self.child("callee") or self
        return node.child("key") or node

    @property
    def receiver(self) -> "Node | None":
        """The `a` of `a.b` and of `a.b()`."""
        return ((self.kind == "call" and self.child("callee")) or self).child("object")

    @property
    def arguments(self) -> list["Node"]:
        """A call's arguments. Keyword arguments come last, as one record."""
        return self.each("argument")

    @property
    def path(self) -> list[str]:
        """The names along a chain: `a.b().c` gives a, b, c."""
        names: list[str] = []
        node: Node | None = self
        while node:
            if node.kind in ("name", "member", "call"):
                names.append(node.name)
            node = node.child("value") if node.kind == "cast" else node.receiver
        return names[::-1]

    def entry(self, name: str) -> "Node | None":
        """The value under a key of a record, or of a call's keyword arguments."""
        for record in self.arguments if self.kind == "call" else [self]:
            for entry in record.children:
                if entry.kind == "entry" and entry.name == name:
                    return entry.child("value")
        return None

    def pieces(self) -> list["Node"]:
        """The texts and expressions that a template or a concatenation joins, in order."""
        pieces, pending = [], [self]
        while pending:
            node = pending.pop()
            if node.kind == "template":
                pending += reversed(node.children)
            else:
                pieces.append(node)
        return pieces

    def __repr__(self) -> str:
        return f"<{self.role} {self.kind} {self.name!r}>"


class Source:
    """A file that a rule checks. A rule uses its `path`, `language`, `has_any` and `mentions`."""

    def __init__(self, path: Path, text: str, project: Surroundings) -> None:
        self.path = path
        self.language = LANGUAGES[path.suffix.lower()]
        self.project = project
        self.data = re.sub(r"\r(?!\n)", "\n", text).encode() if "\r" in text else text.encode()
        parted = _LOOKUP_JOINT.sub(b"  ", self.data) if self.language == "python" else self.data
        self._spaced = b" %b " % parted.translate(_ONLY_WORDS)
        # The variables of each scope that the analysis has visited.
        self.scopes: dict[Node, dict[str, Any]] = {}
        # Whether the syntax tree has been asked for. The checker resets it for each check.
        self.is_visited = False
        self._root: Node | None = None
        # The offsets of the words that have been looked for, and of all once searching has cost as much.
        self._index: dict[bytes, list[int]] = {}
        self._bytes_searched = 0
        self._mentioned: dict[int, Node] = {}

    @cached_property
    def parsed(self) -> Parsed:
        parsed: Parsed = import_module(f"driftgate.lint.languages.{self.language}").parse(
            self.data, self.path
        )
        return parsed

    @property
    def root(self) -> Node:
        """The file is parsed when this is first asked for."""
        self.is_visited = True
        if self._root is None:
            root = Node(
                "module",
                0,
                len(self.data),
                "",
                "statement",
                cast(Node, None),
                0,
                self,
                self.parsed.statements,
            )
            self._root = root.parent = root
        return self._root

    @property
    def parse_error(self) -> ParseError | None:
        return self.parsed.parse_error

    def close(self) -> None:
        if self._root:
            self._root.dismantle()
        vars(self).clear()

    @cached_property
    def words(self) -> set[bytes]:
        return set(self._spaced.split())

    def among(self, names: frozenset[str]) -> list[str]:
        """Those of these words that stand in the file, exactly as they are spelled."""
        return sorted(map(bytes.decode, _encoded(names) & self.words))

    def has_any(self, names: frozenset[str], within: Node | None = None) -> bool:
        """Whether one of these words stands in the file, or in one node, in camelCase or snake_case."""
        if within is None:
            return not self.words.isdisjoint(_encoded_spellings(names))
        return any(self.offsets(word.decode(), within) for word in _encoded_spellings(names) & self.words)

    def offsets(self, word: str, within: Node | None = None) -> list[int]:
        """Where a whole word stands, in code, comments and strings alike."""
        if (encoded := word.encode()) not in self.words:
            return []
        start, end = (within.start, within.end) if within else (0, len(self.data))
        if encoded not in self._index:
            self._bytes_searched += end - start
            if self._bytes_searched > _SEARCHES_PER_INDEX * len(self.data):
                self._index = _indexed(self._spaced)
            elif within:
                return _search(self._spaced, encoded, start, end)
            else:
                self._index[encoded] = _search(self._spaced, encoded, start, end)
        everywhere = self._index[encoded]
        return everywhere[bisect_left(everywhere, start) : bisect_right(everywhere, end - len(encoded))]

    def mentions(
        self, word: str, within: Node | None = None, context: re.Pattern[bytes] | None = None
    ) -> Iterator[Node]:
        """The innermost node at each place where a word stands. In a comment, that is the code around it.

        A `context` that must match at the word spares the other places a visit to the syntax tree.
        """
        if word.encode() not in self.words:
            return iter(())
        offsets = [at for at in self.offsets(word, within) if not context or context.match(self.data, at)]
        if offsets:
            top = node = within or self.root
            for offset in filterfalse(self._mentioned.__contains__, offsets):
                # Each search starts from the statement that it has in common with the last.
                while node is not top and not (node.role == "statement" and node.start <= offset < node.end):
                    node = node.parent
                node = self._mentioned[offset] = node.innermost(offset)
        return map(self._mentioned.__getitem__, offsets)

    def word_in(self, literal: Node, word: str) -> Node:
        """A word inside a string as a node of its own, so that a finding can stand on its line."""
        for offset in self.offsets(word, literal):
            return literal.adopt(Form("key", offset, offset + len(word.encode()), word), "key")
        return literal

    def position(self, offset: int) -> tuple[int, int]:
        """The line and the column, both from 1; the column counts code points."""
        line = bisect_right(self._line_starts, offset)
        return line, len(self.data[self._line_starts[line - 1] : offset].decode(errors="ignore")) + 1

    def line_text(self, line: int) -> str:
        return self.data[self._line_starts[line - 1] : self._line_starts[line] - 1].decode().rstrip("\r")

    @cached_property
    def _line_starts(self) -> list[int]:
        return line_starts(self.data)


def _search(spaced: bytes, word: bytes, start: int, end: int) -> list[int]:
    offsets, needle = [], b" %b " % word
    while (start := spaced.find(needle, start, end + 2) + 1) > 0:
        offsets.append(start - 1)
    return offsets


def _indexed(spaced: bytes) -> dict[bytes, list[int]]:
    index = defaultdict(list)
    for word in re.finditer(rb"[^ ]+", spaced):
        index[word[0]].append(word.start() - 1)
    return index


@cache
def _encoded(names: frozenset[str]) -> set[bytes]:
    return set(map(str.encode, names))


@cache
def _encoded_spellings(names: frozenset[str]) -> set[bytes]:
    return {spelling.encode() for name in names for spelling in spellings(name)}
