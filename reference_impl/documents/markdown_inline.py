"""The Markdown of one text block, written so that a CommonMark parser reads back the same text and marks."""

import re
import string
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from reference_impl.documents.nodes import Node, attribute, inlines, kind, marks
from reference_impl.documents.text import own_text, with_line_feeds

BACKSLASH_BREAK = "\\\n"
ENTITY_BREAK = "&#10;"
# Renders as nothing. It stands where punctuation is needed and no character reference can serve.
_SPACER = "<wbr>"
_DELIMITERS = {"bold": "**", "italic": "*", "strike": "~~"}
_SYNTAX = re.compile(r"[\\`*_\[\]<~]|&(?! )")
_BLOCK_START = re.compile(r"^(?=[-+=#>|:])|^[0-9]+(?=[.)](?:[ \t]|$))")
_DEFINITION = re.compile(r"\[(?:\\.|[^\\\]])*\]:")
_NO_REFERENCE = re.compile(r"[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
# Parsers refuse to link to these, and would show the link's syntax as text.
_UNSAFE_ADDRESS = re.compile(r"\s*(javascript:|vbscript:|file:|data:(?!image/(gif|png|jpeg|webp);))", re.I)


class _Mark(NamedTuple):
    opening: str
    closing: str


class _Run(NamedTuple):
    marks: tuple[_Mark, ...]
    form: str
    text: str


@dataclass
class _Span:
    """The places of a mark's two delimiters among the tokens of a line."""

    mark: _Mark
    start: int
    end: int = 0


def inline_markdown(block: Node, line_break: str = BACKSLASH_BREAK) -> str:
    lines = [_line(runs) for runs in _lines(block)]
    # A backslash at the very end of a block is only a backslash.
    ending = ""
    while len(lines) > 1 and not lines[-1]:
        ending += ENTITY_BREAK
        lines.pop()
    return line_break.join(lines) + ending


def backticks(text: str, at_least: int) -> str:
    """A fence that the text cannot close."""
    return "`" * max([at_least, *(len(run) + 1 for run in re.findall("`+", text))])


def _lines(block: Node) -> list[list[_Run]]:
    lines: list[list[_Run]] = [[]]
    for (applied, form), runs in groupby(_runs(block), lambda run: (run.marks, run.form)):
        for piece in re.split("([\r\n])", with_line_feeds("".join(run.text for run in runs))):
            if piece == "\n":
                lines.append([])
            elif piece == "\r":
                lines[-1].append(_Run(applied, "markup", _shielded(piece)))
            elif piece:
                lines[-1].append(_Run(applied, form, piece))
    return lines


def _runs(block: Node) -> Iterator[_Run]:
    for node in inlines(block):
        found = {kind(mark): mark for mark in marks(node)}
        applied = [_Mark(delimiter, delimiter) for name, delimiter in _DELIMITERS.items() if name in found]
        if "link" in found and (target := _target(found["link"], "href")):
            applied.insert(0, _Mark("[", f"]{target}"))
        if kind(node) == "image" and (target := _target(node, "src")):
            yield _Run(tuple(applied), "markup", f"![{_literal(attribute(node, 'alt'))}]{target}")
        elif text := own_text(node):
            yield _Run(tuple(applied), "code" if "code" in found else "text", text)


def _target(node: Node, name: str) -> str | None:
    address, title = attribute(node, name), _literal(attribute(node, "title"))
    if not isinstance(address, str) or _UNSAFE_ADDRESS.match(address):
        return None
    address = re.sub(r"[\x00-\x20\x7f]", lambda found: f"%{ord(found[0]):02X}", address.strip())
    address = re.sub(r"[\\`()<]|&(?=#?\w+;)", r"\\\g<0>", address) or "<>"
    quoted = ' "' + title.replace('"', '\\"') + '"' if title else ""
    return f"({address}{quoted})"


def _literal(value: object) -> str:
    return _escaped(re.sub("[\r\n]+", " ", value)) if isinstance(value, str) else ""


def _line(runs: list[_Run]) -> str:
    if not runs:
        return ""
    tokens, spans = _tokens(runs)
    _make_delimiters_count(tokens, [span for span in spans if span.mark.opening != "["])
    for edge in (0, -1):
        if tokens[edge].isspace():
            tokens[edge] = _shielded(tokens[edge])
    line = _BLOCK_START.sub(r"\g<0>\\", "".join(tokens), count=1)
    return _SPACER + line if _DEFINITION.match(line) else line


def _tokens(runs: list[_Run]) -> tuple[list[str], list[_Span]]:
    """The first and the last character of a text are tokens of their own, so that they can be shielded."""
    tokens: list[str] = []
    spans: list[_Span] = []
    unclosed: list[_Span] = []
    for run in [*runs, _Run((), "markup", "")]:
        while any(span.mark not in run.marks for span in unclosed):
            unclosed[-1].end = len(tokens)
            tokens.append(unclosed.pop().mark.closing)
        for mark in run.marks:
            if all(span.mark != mark for span in unclosed):
                if mark.opening == "[" and tokens[-1:] == ["!"]:
                    tokens[-1] = "\\!"
                spans.append(_Span(mark, len(tokens)))
                unclosed.append(spans[-1])
                tokens.append(mark.opening)
        tokens += filter(None, _content(run))
    return tokens, spans


def _content(run: _Run) -> list[str]:
    text = run.text
    if run.form == "text":
        return [_escaped(part) for part in (text[:1], text[1:-1], text[1:][-1:])]
    if run.form == "code":
        is_padded = "`" in (text[0], text[-1]) or (text[0] == text[-1] == " " and text.strip(" "))
        fence, padding = backticks(text, 1), " " if is_padded else ""
        return [fence + padding + text + padding + fence]
    return [text]


def _make_delimiters_count(tokens: list[str], spans: list[_Span]) -> None:
    """A delimiter is mere text with a space inside it, or with punctuation inside and a word outside."""
    for span in spans:
        around = tokens[max(span.start - 1, 0) : span.start + 2] + tokens[span.end - 1 : span.end + 2]
        if span.mark.opening == "*" and "**" in around:
            tokens[span.start] = tokens[span.end] = "_"
        for inner in (span.start + 1, span.end - 1):
            if tokens[inner].isspace():
                tokens[inner] = _shielded(tokens[inner])
    # Shielding makes punctuation, which matters to the next delimiter outwards: so work outwards.
    openings = [(span.start, -1) for span in reversed(spans)]
    for place, outwards in openings + sorted((span.end, 1) for span in spans):
        outer, is_word_inside = place + outwards, tokens[place - outwards].isalnum()
        if (
            0 <= outer < len(tokens)
            and _is_word(tokens[outer])
            and (tokens[place] == "_" or not is_word_inside)
        ):
            tokens[outer] = _shielded(tokens[outer])


def _is_word(token: str) -> bool:
    """Every token of more than one character that stands beside a delimiter has punctuation at that edge."""
    return (
        len(token) == 1
        and token not in string.punctuation
        and not unicodedata.category(token).startswith(("P", "Zs"))
    )


def _escaped(text: str) -> str:
    return _SYNTAX.sub(r"\\\g<0>", text)


def _shielded(character: str) -> str:
    """The same character, spelt so that it begins and ends with punctuation."""
    if _NO_REFERENCE.match(character) or unicodedata.category(character) == "Cn":
        return _SPACER + character + _SPACER
    return f"&#{ord(character)};"
