"""PostgreSQL's text form of an array, such as `{work,"at home",NULL}`."""

import re
from typing import Any

_TOKEN = re.compile(r'"((?:[^"\\]|\\.)*)"|([^{},"]+)|([{}])', re.DOTALL)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


def parse_array(literal: str) -> list[Any]:
    """Its items as text or None, in nested lists if it has several dimensions."""
    open_lists: list[list[Any]] = [[]]
    # What comes before the first brace gives the bounds.
    for quoted, bare, brace in _TOKEN.findall(literal, literal.index("{")):
        if brace == "{":
            inner: list[Any] = []
            open_lists[-1].append(inner)
            open_lists.append(inner)
        elif brace:
            open_lists.pop()
        else:
            open_lists[-1].append(None if bare == "NULL" else bare or _ESCAPE.sub(r"\1", quoted))
    items: list[Any] = open_lists[0][0]
    return items


def array_literal(items: list[Any]) -> str:
    return "{" + ",".join(map(_literal, items)) + "}"


def _literal(item: Any) -> str:
    if isinstance(item, list):
        return array_literal(item)
    return "NULL" if item is None else '"' + re.sub(r'["\\]', r"\\\g<0>", str(item)) + '"'
