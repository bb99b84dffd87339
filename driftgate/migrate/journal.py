"""The journal: a header line, then one JSON line for each record that was changed, removed or added."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from msgspec import Raw

from driftgate.errors import GateError
from driftgate.migrate.draft import FieldChange
from driftgate.textfiles import require_version
from driftgate.values import Record, decode, encode

FORMAT_VERSION = 1


def header(contract: str, **settings: Any) -> bytes:
    return encode({"version": FORMAT_VERSION, "contract": contract, **settings}) + b"\n"


def entry(
    table: str,
    key: str | None,
    changes: Iterable[FieldChange],
    before: Record | Raw | None,
    after: Record | Raw | None,
) -> bytes:
    """`before` is null for an added record, and `after` for a removed one."""
    reasons = [{"clause": clause, "field": field} for clause, field, _, _ in changes]
    head = encode({"table": table, "record": key, "changes": reasons})
    line = b'%b,"before":%b,"after":%b}' % (head[:-1], encode(before), encode(after))
    # A record's own text may span lines. No JSON string holds a bare line end.
    return line.replace(b"\n", b"").replace(b"\r", b"") + b"\n"


def read_lines(path: Path) -> Iterator[Record]:
    """The header, and then the entries."""
    with path.open("rb") as file:
        try:
            first = json.loads(file.readline())
            require_version(first.get("version"), FORMAT_VERSION, path)
            yield first
            yield from map(decode, file)
        except ValueError as error:
            raise GateError(f"{path} is damaged: {error}", "restore it from a copy") from error
