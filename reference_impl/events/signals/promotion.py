"""Finds the formatted text that probably marks something, as drafts of suggestions."""

from collections.abc import Iterator
from itertools import groupby

from reference_impl.events.rules.slate import Node
from reference_impl.events.signals.model import BehaviorMeta, Draft, TextRange

# How strongly each Slate mark says "this matters". These are rules of thumb, not measured rates.
_CONFIDENCE = {"backgroundColor": 0.85, "highlight": 0.85, "bold": 0.6, "underline": 0.5}


def suggestions(event_id: str, blocks: list[Node]) -> Iterator[Draft]:
    """Neighbouring formatted leaves make one suggestion, since Slate splits text where a mark changes."""
    for path, children in _elements(blocks, []):
        start = 0
        for formatted, group in groupby(children, key=lambda node: bool(_confidence(node))):
            run = list(group)
            text = "".join(map(_text, run))
            end = start + _utf16_length(text)
            if formatted and text.strip():
                yield Draft(
                    event_id=event_id,
                    type="ai_question_detected" if text.rstrip()[-1] in "?？" else "ai_highlight_suggested",
                    content=text,
                    created_by="ai",
                    slate_node_path=path,
                    text_range=TextRange(start, end),
                    behavior_meta=BehaviorMeta(extracted_from="format"),
                    confidence=max(map(_confidence, run)),
                )
            start = end


def _elements(nodes: list[Node], parent: list[int]) -> Iterator[tuple[list[int], list[Node]]]:
    for index, node in enumerate(nodes):
        if "children" in node:
            path = [*parent, index]
            yield path, node["children"]
            yield from _elements(node["children"], path)


def _confidence(node: Node) -> float:
    if "children" in node:
        return 0
    marks = (mark for mark in _CONFIDENCE if node.get(mark) and node[mark] != "transparent")
    return max((_CONFIDENCE[mark] for mark in marks), default=0)


def _text(node: Node) -> str:
    return "".join(map(_text, node["children"])) if "children" in node else str(node["text"])


def _utf16_length(text: str) -> int:
    """Slate's offsets are those of JavaScript strings."""
    return sum(2 if character > "\uffff" else 1 for character in text)
