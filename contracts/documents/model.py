"""An independent account of text, positions and diffs, for the documents that the suite generates."""

import difflib
import hashlib
import re
from pathlib import Path
from typing import Any, NamedTuple

from driftgate.verify import conforming

Node = dict[str, Any]
_TEXT_BLOCKS = ("paragraph", "heading", "codeBlock", "code_block", "detailsSummary")
# The capabilities with which a target says that it takes more than TipTap's StarterKit.
OFFICIAL_NODES = "documents.official-nodes"
CUSTOM_NODES = "documents.custom-nodes"
PROSEMIRROR_NAMES = "documents.prosemirror-names"


class Block(NamedTuple):
    start: int
    units: list[str | None]
    """The text at each position. None is the second half of a surrogate pair."""

    @property
    def end(self) -> int:
        return self.start + len(self.units)

    def text(self, start: int, end: int) -> str:
        return "".join(filter(None, self.units[max(start - self.start, 0) : max(end - self.start, 0)]))

    def positions(self) -> list[int]:
        return [self.start + offset for offset, unit in enumerate([*self.units, ""]) if unit is not None]


def schema(name: str) -> Any:
    return conforming(Path(__file__).with_name("schemas") / f"{name}.json")


def blocks_of(document: Node) -> list[Block]:
    found: list[Block] = []

    def position_after(node: Node, position: int) -> int:
        if node["type"] in _TEXT_BLOCKS:
            found.append(
                Block(position + 1, [unit for leaf in node.get("content", []) for unit in _units(leaf)])
            )
            return found[-1].end + 1
        for child in node.get("content", []):
            position = position_after(child, position + 1) - 1
        return position + (2 if "content" in node else 1)

    position_after(document, -1)
    return found


def _units(leaf: Node) -> list[str | None]:
    if leaf["type"] != "text":
        return ["\n" if leaf["type"] in ("hardBreak", "hard_break") else ""]
    return [unit for each in leaf["text"] for unit in ([each, None] if ord(each) > 0xFFFF else [each])]


def text_of(document: Node, start: int = 0, end: int = 10**9) -> str:
    touched = [block for block in blocks_of(document) if start <= block.end and block.start <= end]
    return "\n".join(block.text(start, end) for block in touched).replace("\r\n", "\n")


def node(type: str, *content: Node, **attrs: Any) -> Node:
    return (
        {"type": type} | ({"attrs": attrs} if attrs else {}) | ({"content": list(content)} if content else {})
    )


def text(value: str, *marks: str) -> Node:
    return {"type": "text", "text": value} | ({"marks": [node(mark) for mark in marks]} if marks else {})


def paragraphs(*lines: str) -> Node:
    return node("doc", *(node("paragraph", *([text(line)] if line else [])) for line in lines))


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def evidence(document: Node, start: int, end: int) -> dict[str, Any]:
    return {
        "selectionRange": {"from": start, "to": end},
        "selectionTextHash": sha256(text_of(document, start, end)),
    }


def diff(old: list[str], new: list[str], context: int = 3) -> str:
    return "".join(f"{line}\n" for line in difflib.unified_diff(old, new, "a", "b", n=context, lineterm=""))


def turns_into(patch: str, old: str, new: str) -> bool:
    """Whether a unified diff leads from one text to the other. Tools differ on line feeds at the very end."""
    remaining, result, done = old.split("\n"), [], 0
    _, *hunks = re.split(r"^@@ -(\d+)(?:,(\d+))? .*\n", patch, flags=re.MULTILINE)
    for start, count, body in zip(hunks[::3], hunks[1::3], hunks[2::3], strict=True):
        first = int(start) - (count != "0")
        before, after = ([line[1:] for line in body.split("\n") if line[:1] in (" ", sign)] for sign in "-+")
        if remaining[first : first + len(before)] != before:
            return False
        result += remaining[done:first] + after
        done = first + len(before)
    return "\n".join(result + remaining[done:]).rstrip("\n") == new.rstrip("\n")
