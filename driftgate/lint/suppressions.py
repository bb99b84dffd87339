"""Comments that accept a finding: `driftgate: ignore[RULE, ...] REASON`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from driftgate.lint.source import Node, Source
from driftgate.lint.syntax import Form

_COMMENT = re.compile(r"driftgate:\s*ignore\b(?:\s*\[([^\]]*)\])?(.*)")
_OPENER = re.compile(r"(#|//|/\*+)\s*$")
_WHOLE_LINE_COMMENT = re.compile(r"\s*(#|//|\{?/\*(?!.*\*/\}?\s*[^\s}]))")


class Suppression(NamedTuple):
    comment: Node
    rules: list[str]
    has_reason: bool
    # The comment's own line, or the next line of code when the comment stands alone.
    line: int


def suppressions(source: Source) -> Iterator[Suppression]:
    for offset in source.offsets("driftgate"):
        line, column = source.position(offset)
        text = source.line_text(line)
        match = _COMMENT.match(text, column - 1)
        if (
            not match
            or not _OPENER.search(text, 0, column - 1)
            or source.root.innermost(offset).kind in ("text", "template", "key")
        ):
            continue
        last = source.position(len(source.data))[0]
        while line < last and _WHOLE_LINE_COMMENT.match(source.line_text(line)):
            line += 1
        comment = source.root.adopt(Form("other", offset, offset + len(match[0].encode())))
        has_reason = any(character.isalnum() for character in match[2].partition("*/")[0])
        yield Suppression(comment, (match[1] or "").replace(",", " ").split(), has_reason, line)
