"""Whether stored text differs from a document's only where the app has rendered a leaf, such as a mention."""

import json
import re
from typing import Any

from ._content import NOT_LEAVES, Node, text_of, unbroken

_MARK = "\ufffc"
_WORD = re.compile(r"[^\W_]+")
# A name that the app looks up, or a placeholder such as "[picture]", is no longer than this.
_LONGEST_NAME = 40
_LONGEST_RENDERING = 2000


def renders_leaves(stored: str, document: Node) -> bool:
    leaves: list[Node] = []
    first, *rest = unbroken(text_of(_marked(document, leaves)) or "").split(_MARK)
    stored = unbroken(stored).replace(_MARK, "")
    ends, run = {len(first)} if stored.startswith(first) else set(), []
    for number, (leaf, text) in enumerate(zip(leaves, rest, strict=True), 1):
        run.append(leaf)
        if text or number == len(leaves):
            words = set(_WORD.findall(json.dumps(run, ensure_ascii=False).casefold()))
            ends = {
                at + len(text)
                for end in ends
                for at in (_places(stored, text, end) if text else [len(stored)])
                if _could_stand_for(stored[end:at], words, run)
            }
            run = []
    return len(stored) in ends


def _marked(node: Node, leaves: list[Node]) -> dict[str, Any]:
    """With a mark in place of each leaf, and nowhere else."""
    if node.get("content"):
        return node | {"content": [_marked(child, leaves) for child in node["content"]]}
    if node["type"] in NOT_LEAVES:
        return node | {"text": (node.get("text") or "").replace(_MARK, "")}
    leaves.append(node)
    return {"type": "text", "text": _MARK}


def _places(stored: str, text: str, start: int) -> list[int]:
    places, at = [], start - 1
    while (at := stored.find(text, at + 1, start + _LONGEST_RENDERING + len(text))) >= 0:
        places.append(at)
    return places


def _could_stand_for(rendering: str, words: set[str], leaves: list[Node]) -> bool:
    """It says only what the leaves say, or it is a short name for them. Words beside their own are stale."""
    said = set(_WORD.findall(rendering.casefold()))
    if said <= words:
        return True
    is_name = not rendering.strip()[0].isalnum() or any("mention" in leaf["type"].lower() for leaf in leaves)
    return is_name and len(rendering) <= _LONGEST_NAME * len(leaves) and said.isdisjoint(words)
