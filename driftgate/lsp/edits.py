"""Changes to a document's text, and places in it, as the protocol gives them."""

import re
from difflib import SequenceMatcher
from pathlib import Path

from lsprotocol import types
from pygls.workspace import PositionCodec

from driftgate.findings import Finding
from driftgate.lint.project import Project
from driftgate.lint.source import Source
from driftgate.lint.suppressions import suppressions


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
        types.TextEdit(
            types.Range(types.Position(start, 0), types.Position(end, 0)), "".join(new[first:last])
        )
        for kind, start, end, first, last in SequenceMatcher(None, old, new).get_opcodes()
        if kind != "equal"
    ]


def suppressed(finding: Finding, path: Path, text: str) -> str | None:
    """The text with a comment that accepts the finding, or None where none can stand, as inside a string.

    The comment's reason is left to be typed, and is a finding until then.
    """
    before, lines, number = Source(path, text, Project()), lines_of(text), (finding.line or 1) - 1
    head, line, tail = "".join(lines[:number]), lines[number], "".join(lines[number + 1 :])
    code, indent = line.rstrip("\r\n"), line[: len(line) - len(line.lstrip())]
    ending = "\r\n" if lines[0].endswith("\r\n") else "\n"
    words = f"driftgate: ignore[{finding.rule}] "
    opener = "# " if before.language == "python" else "// "
    # Each is the text before the words, and the text after them.
    above = (head + indent + opener, ending + line)
    among_elements = (head + indent + "{/* ", " */}" + ending + line)
    beside = (f"{head}{code}  {opener}", line[len(code) :])
    if before.language == "python":
        places = [beside] if head.rstrip("\r\n").endswith("\\") else [above, beside]
    else:
        places = [above, among_elements, beside]
    for place in places:
        edited = words.join(place) + tail
        after, offset = Source(path, edited, Project()), len(place[0].encode())
        if after.parse_error and not before.parse_error:
            continue
        is_read = any(each.comment.start == offset for each in suppressions(after))
        # Between JSX elements `//` is text that the page shows, and so a leaf of the tree.
        if is_read and (place is among_elements or after.root.innermost(offset).children):
            return edited
    return None
