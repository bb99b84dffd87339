"""Unified diffs of a document's text, as `diff -u` writes them and `patch` reads them."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from reference_impl.documents.text import with_line_feeds
from reference_impl.errors import Refusal

_HEADER = re.compile(r"@@ -([0-9]{1,9})(?:,([0-9]{1,9}))? \+[0-9]+(?:,([0-9]{1,9}))? @@")
_NO_NEWLINE = "\n\\ No newline at end of file\n"
# Among a hunk's signs: removed lines with the added ones that follow them, or any mix that begins by adding.
_CHANGE = re.compile(r"-+\+*|\+[-+]*")


class Patched(NamedTuple):
    text: str
    cuts: list[tuple[int, int]]
    """Where each change begins and ends, as the numbers of old and of new lines before that place."""


@dataclass
class _Hunk:
    start: int
    old_count: int
    new_count: int
    old: list[str] = field(default_factory=list)
    new: list[str] = field(default_factory=list)
    signs: str = ""

    @property
    def is_complete(self) -> bool:
        return (len(self.old), len(self.new)) == (self.old_count, self.new_count)

    def cuts(self, new_start: int) -> Iterator[tuple[int, int]]:
        for change in _CHANGE.finditer(self.signs):
            for end in change.span():
                added, removed = (self.signs.count(sign, 0, end) for sign in "+-")
                yield self.start + end - added, new_start + end - removed


def unified_diff(old: str, new: str) -> str:
    lines = difflib.unified_diff(_lines(old), _lines(new), "before", "after")
    return "".join(line if line.endswith("\n") else line + _NO_NEWLINE for line in lines)


def patched(text: str, patch: str) -> Patched:
    """Each hunk must match at the line that it names: with a known base, there is nothing to guess."""
    # Authors often leave out "\ No newline", so every line gets one here, and the last loses it again.
    old, result, done = _lines(text + "\n"), [], 0
    hunks = _hunks(patch)
    cuts: list[tuple[int, int]] = []
    for hunk in hunks:
        end = hunk.start + hunk.old_count
        if hunk.start < done:
            raise _malformed("its hunks overlap or are out of order")
        if end > len(old) or old[hunk.start : end] != [line.removesuffix("\n") + "\n" for line in hunk.old]:
            raise Refusal(
                "CONFLICT", f"the patch does not match the text at line {hunk.start + 1}: make it again"
            )
        result += old[done : hunk.start]
        cuts += hunk.cuts(len(result))
        result += hunk.new
        done = end
    counted = len(result) + len(old[done:])
    result += _lines("".join(old[done:])[:-1])
    if not all(line.endswith("\n") for line in result[:-1]):
        raise _malformed("it says that there is no newline before the end of the text")
    ending_is_stated = any(not line.endswith("\n") for line in hunks[-1].old + hunks[-1].new)
    new = "".join(result) if old[done:] or ending_is_stated else "".join(result).removesuffix("\n")
    # A diff has no sign for an empty last line. When one comes or goes, it is part of the last change.
    return Patched(new, cuts if new.count("\n") + 1 == counted else cuts[:-1])


def _lines(text: str) -> list[str]:
    return re.findall(r"[^\n]*\n|[^\n]+", text)


def _hunks(patch: str) -> list[_Hunk]:
    hunks: list[_Hunk] = []
    sides: list[list[str]] = []
    for line in with_line_feeds(patch).removesuffix("\n").split("\n"):
        if line.startswith("\\"):
            for side in sides:
                side[-1] = side[-1].removesuffix("\n")
        elif hunks and not hunks[-1].is_complete:
            sides = _sides(hunks[-1], line)
            hunks[-1].signs += line[:1] or " "
            for side in sides:
                side.append(line[1:] + "\n")
        elif header := _HEADER.match(line):
            start, old_count, new_count = map(int, header.groups("1"))
            hunks.append(_Hunk(start - 1 if old_count else start, old_count, new_count))
        elif hunks and line.startswith(("+", "-", " ", "@@")):
            raise _malformed("it has more lines than a hunk's header counts, or a second file")
    if not hunks or not hunks[-1].is_complete:
        raise _malformed("it has no hunk, or fewer lines than a hunk's header counts")
    return hunks


def _sides(hunk: _Hunk, line: str) -> list[list[str]]:
    """Where a line belongs. Editors strip the lone space from an empty line of context."""
    match line[:1]:
        case "-":
            return [hunk.old]
        case "+":
            return [hunk.new]
        case " " | "":
            return [hunk.old, hunk.new]
    raise _malformed(f"the line {line!r} in a hunk begins with no space, plus or minus")


def _malformed(cause: str) -> Refusal:
    return Refusal("INVALID_ARGUMENT", f"the patch is not a unified diff of one text: {cause}")
