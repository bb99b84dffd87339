"""Changes to a document's text, and places in it, as the protocol gives them."""

import re
from difflib import SequenceMatcher

from lsprotocol import types
from pygls.workspace import PositionCodec

from driftgate.findings import Finding


def lines_of(text: str) -> list[str]:
    """With their ends. Unlike `str.splitlines`, the protocol knows only three."""
    return re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text)


def range_of(finding: Finding, lines: list[str], codec: PositionCodec) -> types.Range:
    number, column = (finding.line or 1) - 1, finding.column or 1
    line = "".join(lines[number : number + 1])
    start, end = (codec.client_num_units(line[: each - 1]) for each in (column, finding.end_column or column))
    return types.Range(types.Position(number, start), types.Position(number, end))


def edits_between(before: str, after: str) -> list[types.TextEdit]:
    """Of the changed lines alone, so that the cursor and the marks elsewhere stay."""
    old, new = lines_of(before), lines_of(after)
    return [
        _replacement(start, end, "".join(new[first:last]))
        for kind, start, end, first, last in SequenceMatcher(None, old, new).get_opcodes()
        if kind != "equal"
    ]


def _replacement(first_line: int, end_line: int, text: str) -> types.TextEdit:
    return types.TextEdit(types.Range(types.Position(first_line, 0), types.Position(end_line, 0)), text)


def suppression(finding: Finding, lines: list[str], is_python: bool) -> types.TextEdit:
    """A comment on the line above. Its reason is left to be typed, and is a finding until then."""
    number = (finding.line or 1) - 1
    line = lines[number]
    indent, ending = line[: len(line) - len(line.lstrip())], "\r\n" if lines[0].endswith("\r\n") else "\n"
    comment = f"driftgate: ignore[{finding.rule}] "
    if is_python:
        comment = f"# {comment}"
    elif _is_among_elements(lines, number):
        comment = f"{{/* {comment} */}}"
    else:
        comment = f"// {comment}"
    return _replacement(number, number, indent + comment + ending)


def _is_among_elements(lines: list[str], number: int) -> bool:
    """Between the children of a JSX element, `//` would be shown as text."""
    above = next((line.strip() for line in reversed(lines[:number]) if line.strip()), "")
    return lines[number].lstrip().startswith(("<", "{")) and bool(
        re.search(r"(?<!=)>$|^\{.*\}$|\)\}$", above)
    )
