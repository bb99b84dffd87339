"""Remembers what has been worked out about a node."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from driftgate.lint.source import Node

_Found = TypeVar("_Found")


def memoized(find: Callable[[Node], _Found]) -> Callable[[Node], _Found]:
    """The result lasts while one file is checked, since it may rest on other files."""

    @wraps(find)
    def remembering(node: Node) -> _Found:
        memo, key = node.source.project.memo, (node, find)
        if key not in memo:
            memo[key] = find(node)
        found: _Found = memo[key]
        return found

    return remembering


@memoized
def children_by_name(node: Node) -> dict[str, list[Node]]:
    found: dict[str, list[Node]] = {}
    for child in node.children:
        found.setdefault(child.name, []).append(child)
    return found
