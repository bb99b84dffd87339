"""Where a Slate node is after the editor inserts or removes another."""


def is_within(path: list[int], ancestor: list[int]) -> bool:
    return path[: len(ancestor)] == ancestor


def shifted(path: list[int], at: list[int], by: int) -> list[int]:
    """The path after a node was inserted (`by` is 1) or removed (-1): it and its later siblings move."""
    *parent, index = at
    depth = len(parent)
    if len(path) > depth and is_within(path, parent) and path[depth] >= index:
        return [*parent, path[depth] + by, *path[depth + 1 :]]
    return path
