"""What a front end makes of a file: the forms of the language-neutral syntax tree.

A front end lowers one native node at a time, and only when it is visited, so the cost of a file follows the
number of places that rules ask about rather than its length.
"""

from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import Any, Literal, NamedTuple

import msgspec

# docs/lint-rules.md gives the name and the children of each kind.
Kind = Literal[
    "module", "block", "group", "branch", "loop", "function", "parameter", "class", "declaration", "import",
    "assign", "return", "delete", "name", "key", "member", "index", "call", "record", "entry", "spread",
    "list", "text", "template", "constant", "choice", "cast", "attribute", "other",
]  # fmt: skip
Role = Literal[
    "statement", "test", "then", "else", "option", "body", "parameter", "target", "type", "value", "module",
    "object", "key", "callee", "argument", "item", "part",
]  # fmt: skip
# A role, and a native node or a Form.
Part = tuple[Role, Any]


class Form(msgspec.Struct, gc=False):
    """What a front end makes of one native node. Offsets count UTF-8 bytes."""

    kind: Kind
    start: int
    end: int
    name: str = ""
    # Gone through once at most, so a generator can put off the work until the children are asked for.
    parts: Iterable[Part] = ()


class ParseError(NamedTuple):
    """A place that a parser could not make sense of."""

    offset: int
    cause: str
    is_fatal: bool


class Parsed(NamedTuple):
    statements: Iterable[Part]
    lower: Callable[[Any], Form]
    parse_error: ParseError | None = None


def line_starts(data: bytes) -> list[int]:
    """The offset of each line, and one past the end."""
    return list(accumulate([len(line) + 1 for line in data.split(b"\n")], initial=0))
