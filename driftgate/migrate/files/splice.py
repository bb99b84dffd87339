"""Writes a changed value into its old JSON text, so that whatever did not change keeps its spelling."""

import json
import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import msgspec

from driftgate.stores.files.encoding import ESCAPE, escaped
from driftgate.values import same

_first_value = json.JSONDecoder().raw_decode
_GAP = re.compile(r"[\s,]*")
_KEY = re.compile(r'("(?:[^"\\]|\\.)*")(\s*:\s*)')
_OPENING = re.compile(r'[\[{](\s*)(?:"(?:[^"\\]|\\.)*"(\s*:\s*))?')
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Style:
    """How the text around a new value is laid out."""

    colon: str = ":"
    # A line end and the margin of the line on which the value starts; empty when all is on one line.
    newline: str = ""
    indent: str = ""
    is_ascii: bool = False

    @property
    def comma(self) -> str:
        return "," + (self.newline or self.colon.partition(":")[2])

    def render(self, value: Any) -> str:
        text = self._render_quickly(value)
        if text is None:
            text = _SURROGATE.sub(lambda half: escaped(half[0]), _encoder(self).encode(value))
        if self.is_ascii and not text.isascii():
            text = text.encode("ascii", ESCAPE).decode()
        return text.replace("\n", self.newline) if self.newline else text

    def _render_quickly(self, value: Any) -> str | None:
        """The three usual layouts: compact, spaced, and indented by spaces."""
        try:
            if self.colon == ":" and not self.newline:
                return msgspec.json.encode(value).decode()
            if self.colon == ": " and not self.indent.strip(" ") and bool(self.indent) == bool(self.newline):
                return msgspec.json.format(msgspec.json.encode(value), indent=len(self.indent)).decode()
        except UnicodeEncodeError:  # Half an emoji.
            pass
        return None

    def inside(self) -> "Style":
        """For the items of a value in this style."""
        return replace(self, newline=self.newline + self.indent) if self.newline else self


@cache
def _encoder(style: Style) -> json.JSONEncoder:
    indent, comma = (style.indent, ",") if style.newline else (None, style.comma)
    return json.JSONEncoder(ensure_ascii=False, indent=indent, separators=(comma, style.colon))


def style_of(text: str, outer: Style | None = None) -> Style:
    """The style of an object's or a list's text."""
    opening = _OPENING.match(text)
    lead, colon = opening.groups() if opening else ("", None)
    tail = text[len(text[:-1].rstrip()) : -1]
    colon = colon or (outer.colon if outer else ":")
    return _style(lead, colon, tail, outer.is_ascii if outer else text.isascii())


@lru_cache(256)
def _style(lead: str, colon: str, tail: str, is_ascii: bool) -> Style:
    if "\n" not in lead:
        return Style(colon, is_ascii=is_ascii)
    margin = tail.rpartition("\n")[2]
    newline = "\r\n" if "\r" in lead else "\n"
    return Style(colon, newline + margin, lead.rpartition("\n")[2].removeprefix(margin), is_ascii)


class _Part(NamedTuple):
    """An item of a list or a member of an object."""

    key: Any
    start: int
    value_start: int
    end: int


def splice(text: str, old: Any, new: Any, outer: Style | None = None) -> str:
    """`text` is how `old` is written."""
    if same(old, new):
        return text
    if type(old) is not type(new) or type(new) not in (dict, list) or not old or not new:
        return (outer or Style()).render(new)
    style = style_of(text, outer)
    # Most records were written by a program, in a form that can be reproduced.
    if outer is None and style.render(old) == text:
        return style.render(new)
    style = style.inside()
    parts = _parts(text)
    written = (_members if type(new) is dict else _items)(text, parts, old, new, style)
    # Each part keeps the comma and white space that stood before it.
    gaps = [text[before.end : part.start] for before, part in pairwise(parts)]
    usual = gaps[-1] if gaps and not style.newline and "\n" not in gaps[-1] else style.comma
    body = [
        piece for number, content in written for piece in (gaps[number - 1] if number else usual, content)
    ]
    return text[: parts[0].start] + "".join(body[1:]) + text[parts[-1].end :]


def _members(text: str, parts: list[_Part], old: Any, new: Any, style: Style) -> list[tuple[int | None, str]]:
    """Of a repeated key the last counts. The others go when it changes, lest they come into force."""
    last = {part.key: part for part in parts}
    written: list[tuple[int | None, str]] = []
    for number, part in enumerate(parts):
        key, start, value_start, end = part
        if key in new and same(old[key], new[key]):
            written.append((number, text[start:end]))
        elif key in new and last[key] is part:
            written.append(
                (number, text[start:value_start] + splice(text[value_start:end], old[key], new[key], style))
            )
    added = (key for key in new if key not in old)
    return written + [(None, style.render(key) + style.colon + style.render(new[key])) for key in added]


def _items(text: str, parts: list[_Part], old: Any, new: Any, style: Style) -> list[tuple[int | None, str]]:
    texts = [text[part.start : part.end] for part in parts]
    if len(old) == len(new):
        return [(at, splice(texts[at], old[at], new[at], style)) for at in range(len(new))]
    written: list[tuple[int | None, str]] = []
    unused = 0
    for item in new:
        at = next((at for at in range(unused, len(old)) if same(old[at], item)), None)
        written.append((at, style.render(item) if at is None else texts[at]))
        unused = unused if at is None else at + 1
    return written


def _parts(text: str) -> list[_Part]:
    parts, end = [], 1
    while (gap := _GAP.match(text, end)) and (start := gap.end()) < len(text) - 1:
        key, value_start = None, start
        if text[0] == "{" and (named := _KEY.match(text, start)):
            key, value_start = json.loads(named[1]) if "\\" in named[1] else named[1][1:-1], named.end()
        end = _first_value(text, value_start)[1]
        parts.append(_Part(key, start, value_start, end))
    return parts
