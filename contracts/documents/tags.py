"""The tags that this contract's cases add to YAML. Its properties use them too."""

from typing import Any

from driftgate.verify import ABSENT, has, one_of, satisfying, unordered

from .model import Node, paragraphs

__all__ = ["lines", "plus", "same_json"]


def lines(texts: list[str]) -> Node:
    """A document with one paragraph for each text."""
    return paragraphs(*texts)


def plus(items: list[Any]) -> Any:
    """The list that is given first, and the other items, in any order."""
    before, *added = items
    return unordered([*before, *added])


def same_json(expected: Node) -> Any:
    """A node that means the same to an editor, which adds attributes, joins texts and orders marks."""
    pattern = one_of(_with_any_attributes(_normalized(expected)))

    def accepts(actual: Any) -> bool:
        try:
            return pattern.accepts(_normalized(actual))
        except (AttributeError, KeyError, TypeError):
            return False

    return satisfying(f"by meaning {one_of(expected).description.removeprefix('one of [')[:-1]}", accepts)


def _normalized(node: Node) -> Node:
    content: list[Node] = []
    for child in map(_normalized, node.get("content") or []):
        if (
            content
            and content[-1]["type"] == child["type"] == "text"
            and content[-1]["marks"] == child["marks"]
        ):
            content[-1]["text"] += child["text"]
        else:
            content.append(child)
    marks = sorted(map(_normalized, node.get("marks") or []), key=lambda mark: mark["type"])
    return node | {"attrs": node.get("attrs") or {}, "content": content, "marks": marks}


def _with_any_attributes(node: Node) -> Any:
    inner = {key: list(map(_with_any_attributes, node[key])) for key in ("content", "marks")}
    return has(inner, type=node["type"], text=node.get("text", ABSENT), attrs=has(node["attrs"]))
