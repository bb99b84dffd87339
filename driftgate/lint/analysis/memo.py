"""Remembers what has been worked out about a node or a file."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from driftgate.lint.source import Node, Source

_Subject = TypeVar("_Subject", Node, Source)
_Found = TypeVar("_Found")


def memoized(find: Callable[[_Subject], _Found]) -> Callable[[_Subject], _Found]:
    """The result lasts while one file is checked, since it may rest on other files."""

    @wraps(find)
    def remembering(subject: _Subject) -> _Found:
        memo, key = (subject.source if isinstance(subject, Node) else subject).project.memo, (subject, find)
        if key not in memo:
            memo[key] = find(subject)
        found: _Found = memo[key]
        return found

    return remembering


@memoized
def children_by_name(node: Node) -> dict[str, list[Node]]:
    found: dict[str, list[Node]] = {}
    for child in node.children:
        found.setdefault(child.name, []).append(child)
    return found
