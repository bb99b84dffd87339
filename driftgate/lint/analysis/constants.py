"""The constants that a field may be given, or be compared with."""

import re
from collections.abc import Iterator

from driftgate.lint.analysis.fields import Field
from driftgate.lint.analysis.flow import values
from driftgate.lint.names import words
from driftgate.lint.source import Node

Constant = str | int | float | bool | None
_NUMBER = re.compile(r"-?\s*\d[\d_]*(\.\d*)?([eE][-+]?\d+)?")


def constants(field: Field, value: Node, is_list: bool, is_thorough: bool) -> Iterator[tuple[Node, Constant]]:
    """Each constant that the value, or each item of a list, may be.

    Only a thorough search looks behind calls and fields, other than those of named constants.
    """
    found = values(value, is_local=True)
    if is_thorough or any(each.kind == "import" or "".join(each.path[:1])[:1].isupper() for each in found):
        found = values(value)
    if is_list and value.role != "argument":
        found = [
            each
            for node in found
            if node.kind == "list"
            for item in node.each("item")
            for each in values(item)
        ]
    for node in found:
        # An empty value from afar is mostly a start, which is replaced or tested before it is stored.
        is_meant = field.access == "write" and value.contains(node) and node.code != "undefined"
        if node.kind == "text":
            # A table of columns or captions has the field's own name for a value.
            if (
                (node.name or is_meant)
                and words(node.name) != words(field.name)
                and not _is_converted(field, node)
            ):
                yield node, node.name
        elif node.kind == "constant" and node.name in ("true", "false", "null"):
            if node.name != "null" or is_meant:
                yield node, {"true": True, "false": False}.get(node.name)
        elif node.kind in ("constant", "other") and _NUMBER.fullmatch(node.code):
            digits = node.code.replace(" ", "").replace("_", "")
            yield node, int(digits) if digits.lstrip("-").isdigit() else float(digits)


def _is_converted(field: Field, text: Node) -> bool:
    """SQL reads a number from text, and an ORM takes a direction under a field's name."""
    return bool(field.table and _NUMBER.fullmatch(text.name)) or text.name.lower() in ("asc", "desc")
