"""Rewrites a Python regular expression for other engines, which read classes and anchors differently."""

import re
from functools import cache
from importlib import import_module
from itertools import groupby
from typing import Any

# Python has no public parser of regular expressions.
_parser: Any = import_module("re._parser")
_compiler: Any = import_module("re._compiler")
_ASCII = "".join(map(chr, range(128)))
_SPACES = "\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_ORDINARY = "\U0010fffd"
# PostgreSQL counts no higher, and refuses an expression that unfolds to many thousands of steps.
_MOST_REPEATS, _MOST_STEPS = 255, 600


class _NotPortable(Exception):
    pass


@cache
def portable(pattern: str) -> str | None:
    """An expression whose every match is a full match of `pattern`, or None if there is no useful one.

    It may match less: its `\\w`, for example, has no letter beyond ASCII.
    """
    tree = _parser.parse(pattern)
    items = [
        (code, argument)
        for at, (code, argument) in enumerate(tree)
        if code.name != "AT" or not _is_outer_anchor(argument.name, at, len(tree))
    ]
    try:
        text, steps = _sequence(items, tree.state)
    except _NotPortable:
        return None
    return f"^(?:{text})$" if steps <= _MOST_STEPS else None


def _is_outer_anchor(name: str, at: int, length: int) -> bool:
    return (at == 0 and name.startswith("AT_BEGINNING")) or (at == length - 1 and name.startswith("AT_END"))


def _sequence(items: Any, state: Any) -> tuple[str, int]:
    parts = [_item(code, argument, state) for code, argument in items]
    return "".join(text for text, _ in parts), sum(steps for _, steps in parts)


def _item(code: Any, argument: Any, state: Any) -> tuple[str, int]:
    match code.name, argument:
        case (("LITERAL" | "NOT_LITERAL" | "ANY" | "IN"), _):
            return _character(code, argument, state), 1
        case "SUBPATTERN", (_, 0, 0, items):
            return _sequence(items, state)
        case "BRANCH", (_, branches):
            parts = [_sequence(branch, state) for branch in branches]
            return f"(?:{'|'.join(text for text, _ in parts)})", sum(steps for _, steps in parts)
        case (("MAX_REPEAT" | "MIN_REPEAT"), (low, high, items)) if low <= _MOST_REPEATS:
            text, steps = _sequence(items, state)
            if not steps or not high:
                return "", 0
            if high == _parser.MAXREPEAT:
                return f"(?:{text}){{{low},}}", steps * (low + 1)
            high = min(high, _MOST_REPEATS)
            return f"(?:{text}){{{low},{high}}}", steps * high
    raise _NotPortable


def _character(code: Any, argument: Any, state: Any) -> str:
    """Asks Python which characters it means, among all those that it might tell from an ordinary one."""
    matches = _compiler.compile(_parser.SubPattern(state, [(code, argument)]), state.flags).fullmatch
    members = argument if code.name == "IN" else [(code, argument)]
    named = "".join(chr(value) for kind, value in members if kind.name.endswith("LITERAL"))
    asked = sorted(each for each in {*_ASCII, *_SPACES, *named} if not "\ud800" <= each <= "\udfff")
    tells_others_apart = state.flags & re.IGNORECASE or any(
        (kind.name == "RANGE" and value[1] > 127) or (kind.name == "CATEGORY" and "SPACE" not in value.name)
        for kind, value in members
    )
    if matches(_ORDINARY) and matches("\0") and not tells_others_apart:
        refused = [character for character in asked if not matches(character)]
        return f"[^{_ranges(refused)}]" if refused else "(?:[^a]|a)"
    if allowed := [character for character in asked[1:] if matches(character)]:
        return f"[{_ranges(allowed)}]"
    raise _NotPortable


def _ranges(characters: list[str]) -> str:
    def written(character: str) -> str:
        return character if character.isalnum() or character > "\uffff" else f"\\u{ord(character):04x}"

    runs = (
        [each for _, each in run] for _, run in groupby(enumerate(characters), lambda at: ord(at[1]) - at[0])
    )
    return "".join(written(run[0]) + (f"-{written(run[-1])}" if len(run) > 1 else "") for run in runs)
