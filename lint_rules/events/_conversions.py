"""What a value is a mere conversion of."""

from collections.abc import Iterator
from itertools import pairwise

from driftgate.lint import Node, Origin, inputs


def converted_from(value: Node) -> Iterator[Origin]:
    """The inputs that reach a value as a receiver or a first argument, as `a` does in `format(new Date(a))`.

    A later argument, such as the day that a parser starts from, is only context.
    """
    for origin in inputs(value):
        for inner, outer in pairwise(origin.trail):
            if inner.role == "argument" and inner.parent is outer and inner is not outer.child("argument"):
                break
        else:
            yield origin
