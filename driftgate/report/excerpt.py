"""A line of source with carets under the offending token, cut to fit a terminal."""

import unicodedata
from collections.abc import Callable

from driftgate.findings import Finding

_CUT = "..."
# Of the columns, at least these go to the token and what follows it.
_FROM_THE_TOKEN = 30


def excerpt(finding: Finding, columns: int, escape: Callable[[str], str]) -> tuple[str, int, int] | None:
    """The text, the column at which the carets start, and how many there are."""
    if not finding.excerpt or not finding.column:
        return None
    line, start = finding.excerpt.replace("\t", " ").rstrip(), finding.column - 1
    end = max(start, (finding.end_column or 0) - 1)
    before, token, after = map(escape, (line[:start].lstrip(), line[start:end], line[end:]))
    room = columns - min(width(token + after), _FROM_THE_TOKEN)
    if width(before) > room:
        before = _CUT + _fitted(before[::-1], room - len(_CUT))[::-1]
    rest, room = token + after, columns - width(before)
    if width(rest) > room:
        rest = _fitted(rest, room - len(_CUT)) + _CUT
    return before + rest, width(before), max(min(width(token), width(rest)), 1)


def width(text: str) -> int:
    return sum(map(_columns, text))


def _columns(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def _fitted(text: str, room: int) -> str:
    for length, character in enumerate(text):
        if (room := room - _columns(character)) < 0:
            return text[:length]
    return text
