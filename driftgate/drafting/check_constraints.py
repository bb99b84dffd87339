"""Reads the CHECK constraints that a declaration can say: lists of values, and limits."""

import re
from collections.abc import Mapping
from typing import Any

from driftgate.drafting.declaration import Keys

_TOKEN = re.compile(
    r"""(?P<text>'(?:[^']|'')*')
      | (?P<name>"(?:[^"]|"")*"|`[^`]*`|\[[^\W\d][\w ]*\])
      | (?P<cast>::\s*(?:character\ varying|double\ precision|"[^"]*"|\w+)(?:\[\])?)
      | (?P<number>-?\d+(?:\.\d+)?)
      | (?P<word>\w+)
      | (?P<sign>[<>=!]+|[^\s()\[\]])""",
    re.VERBOSE,
)
# Where every part is joined by AND, brackets change nothing. Any other operator fits no pattern below.
_NOISE = {"ANY", "ARRAY"}
_KEYWORDS = {"AND", "IN", "BETWEEN"}
_PART = re.compile(r"c (?:(?:IN|=) v(?: , v)*|[<>]=? v|BETWEEN v AND v)(?: AND |$)")


def rules_of_check(sql: str, fields: Mapping[str, Keys]) -> dict[str, Keys] | None:
    """The rules that the condition gives each column, or None if it says anything more."""
    symbols, values = _tokens(sql, fields)
    shape, position = " ".join(symbols), 0
    rules: dict[str, Keys] = {}
    while position < len(shape):
        if not (part := _PART.match(shape, position)):
            return None
        position, operator = part.end(), part[0].split()[1]
        column, *operands = (values.pop(0) for symbol in part[0].split() if symbol in ("c", "v"))
        if (said := _rules(operator, operands, fields[column].get("type"))) is None:
            return None
        rules.setdefault(column, {}).update(said)
    return rules or None


def _tokens(sql: str, fields: Mapping[str, Keys]) -> tuple[list[str], list[Any]]:
    """Each token as `c` for a column, `v` for a value, or itself; and what the `c` and `v` stand for."""
    columns = {name.lower(): name for name in fields}
    symbols: list[str] = []
    values: list[Any] = []
    for token in _TOKEN.finditer(sql):
        text = token[0]
        name = (text[1:-1].replace('""', '"') if token["name"] else text).lower()
        if token["cast"] or text.upper() in _NOISE:
            continue
        if token["text"] or token["number"]:
            symbols.append("v")
            values.append(text[1:-1].replace("''", "'") if token["text"] else text)
        elif text == "." and symbols:
            # What came before was the table's name.
            if symbols.pop() == "c":
                values.pop()
        elif name in columns and text.upper() not in _KEYWORDS:
            symbols.append("c")
            values.append(columns[name])
        else:
            symbols.append(text.upper())
    return symbols, values


def _rules(operator: str, operands: list[str], kind: str | None) -> Keys | None:
    if kind == "string":
        return {"enum": operands} if operator in ("IN", "=") else None
    if kind == "boolean":
        return {} if (operator, sorted(operands)) == ("IN", ["0", "1"]) else None
    if kind not in ("integer", "number") or not all(
        re.fullmatch(r"-?\d+(\.\d+)?", each) for each in operands
    ):
        return None
    numbers = [float(each) if "." in each else int(each) for each in operands]
    is_whole = kind == "integer" and type(numbers[0]) is int
    meanings: dict[str, Keys | None] = {
        "IN": {"enum": numbers},
        "=": {"enum": numbers},
        "BETWEEN": {"minimum": numbers[0], "maximum": numbers[-1]},
        ">=": {"minimum": numbers[0]},
        "<=": {"maximum": numbers[0]},
        ">": {"minimum": numbers[0] + 1} if is_whole else None,
        "<": {"maximum": numbers[0] - 1} if is_whole else None,
    }
    return meanings[operator]
