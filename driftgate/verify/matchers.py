"""Compares a reply with what a clause expects. Matchers loosen exactly what the contract leaves open."""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from driftgate.findings import ABSENT
from driftgate.textfiles import read_text


class Mismatch(AssertionError):
    """A target did not do what a clause says."""

    def __init__(self, message: str, expected: str, actual: str, clause: str | None = None) -> None:
        super().__init__(message)
        self.expected = expected
        self.actual = actual
        self.clause = clause


def as_mismatch(error: Exception) -> Mismatch:
    """A check that trips over a reply, say for a missing key, has found a fault as well."""
    if isinstance(error, Mismatch):
        return error
    found = f"{type(error).__name__}: {error}"
    return Mismatch(f"the replies are not what the check can read ({found})", "replies as documented", found)


@dataclass(frozen=True)
class Difference:
    path: str
    expected: Any
    actual: Any


@dataclass(frozen=True)
class Matcher:
    description: str
    accepts: Callable[[Any], bool]


class Partial(dict[str, Any]):
    """An object of which only the given keys matter."""


def expect(actual: Any, expected: Any, *, clause: str | None = None, about: str = "") -> None:
    """Fail the check unless the values are equal as JSON. `clause` picks one of the check's clauses."""
    if found := difference(actual, expected):
        place = " ".join(filter(None, [about, found.path and f"at {found.path.lstrip('.')}"]))
        message = f"expected {render(found.expected)}, got {render(found.actual)}"
        raise Mismatch(f"{place}: {message}" if place else message, render(expected), render(actual), clause)


def difference(actual: Any, expected: Any, path: str = "") -> Difference | None:
    """The first place at which two values part."""
    if isinstance(expected, Mapping) and isinstance(actual, Mapping):
        keys = expected if isinstance(expected, Partial) else {**expected, **actual}
        parts = ((actual.get(key, ABSENT), expected.get(key, ABSENT), f"{path}.{key}") for key in keys)
    elif (
        isinstance(expected, list | tuple)
        and isinstance(actual, list | tuple)
        and len(expected) == len(actual)
    ):
        parts = ((item, expected[index], f"{path}[{index}]") for index, item in enumerate(actual))
    else:
        return None if _accepts(expected, actual) else Difference(path, expected, actual)
    return next(filter(None, (difference(*part) for part in parts)), None)


def _accepts(expected: Any, actual: Any) -> bool:
    if isinstance(expected, Matcher):
        return expected.accepts(actual)
    # In Python True equals 1; in JSON it does not.
    return isinstance(expected, bool) == isinstance(actual, bool) and bool(expected == actual)


def _fits(actual: Any, expected: Any) -> bool:
    return difference(actual, expected) is None


def render(value: Any) -> str:
    if isinstance(value, Matcher):
        return f"<{value.description}>"
    if isinstance(value, Mapping):
        pairs = [f"{render(key)}: {render(item)}" for key, item in value.items()]
        return "{" + ", ".join([*pairs, "..."] if isinstance(value, Partial) else pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(render, value)) + "]"
    return "<absent>" if value is ABSENT else json.dumps(value, ensure_ascii=False, default=repr)


def satisfying(description: str, accepts: Callable[[Any], object]) -> Matcher:
    """Any value that is present and passes a test of your own."""
    return Matcher(description, lambda actual: actual is not ABSENT and bool(accepts(actual)))


ANYTHING = satisfying("anything", lambda _: True)


def has(fields: Mapping[str, Any] | None = None, /, **more: Any) -> Partial:
    """An object with at least these keys. Give ABSENT for a key that must be missing."""
    return Partial({**(fields or {}), **more})


def like(value: Any) -> Any:
    """This value, but each object in it may have more keys, at any depth."""
    if isinstance(value, Mapping):
        return Partial({key: like(item) for key, item in value.items()})
    return [like(item) for item in value] if isinstance(value, list | tuple) else value


def json_text(expected: Any) -> Matcher:
    """A text that holds JSON like this value, or like this JSON text, however it is spaced and ordered."""
    wanted = like(json.loads(expected) if isinstance(expected, str) else expected)

    def accepts(actual: Any) -> bool:
        try:
            return _fits(json.loads(actual), wanted)
        except (TypeError, ValueError, RecursionError):
            return False

    return satisfying(f"JSON text of {render(wanted)}", accepts)


def one_of(*options: Any) -> Matcher:
    return Matcher(f"one of {render(options)}", lambda actual: any(_fits(actual, each) for each in options))


def none_of(*options: Any) -> Matcher:
    return satisfying(f"none of {render(options)}", lambda actual: not one_of(*options).accepts(actual))


def each(item: Any) -> Matcher:
    """A list, perhaps empty, whose every item fits."""
    return satisfying(
        f"a list of {render(item)}",
        lambda actual: isinstance(actual, list) and all(_fits(found, item) for found in actual),
    )


def includes(*parts: Any) -> Matcher:
    """A list with these items among others, or a text with these pieces."""

    def accepts(actual: Any) -> bool:
        if isinstance(actual, str):
            return all(isinstance(part, str) and part in actual for part in parts)
        return isinstance(actual, list) and _pair_off(parts, actual)

    return satisfying(f"including {render(parts)}", accepts)


def unordered(items: Sequence[Any]) -> Matcher:
    return satisfying(
        f"in any order {render(items)}",
        lambda actual: isinstance(actual, list) and len(actual) == len(items) and _pair_off(items, actual),
    )


def _pair_off(expected: Sequence[Any], actual: Sequence[Any]) -> bool:
    """Whether each expected item can have its own actual item. A loose matcher yields to a strict one."""
    holder: dict[int, int] = {}

    def place(wanted: int, tried: set[int]) -> bool:
        for index, item in enumerate(actual):
            if index not in tried and _fits(item, expected[wanted]):
                tried.add(index)
                if index not in holder or place(holder[index], tried):
                    holder[index] = wanted
                    return True
        return False

    return all(place(wanted, set()) for wanted in range(len(expected)))


def matching(pattern: str) -> Matcher:
    """A text that the regular expression matches whole."""
    form = re.compile(pattern, re.DOTALL | re.ASCII)
    return satisfying(
        f"matching {pattern}", lambda actual: isinstance(actual, str) and form.fullmatch(actual)
    )


@cache
def conforming(schema: Path) -> Matcher:
    """A value that the JSON Schema in this file accepts."""
    import jsonschema_rs

    validator = jsonschema_rs.validator_for(json.loads(read_text(schema)), validate_formats=True)
    return satisfying(f"valid under {schema.name}", validator.is_valid)


def near(number: float) -> Matcher:
    """A number that differs by rounding at most."""
    return satisfying(
        f"near {number}",
        lambda actual: type(actual) in (int, float) and math.isclose(actual, number, abs_tol=1e-6),
    )


def instant(moment: str | datetime) -> Matcher:
    """ISO 8601 text for this instant, with any offset but not with none."""
    wanted = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
    if wanted.tzinfo is None:
        raise ValueError(f"the expected instant {moment} has no offset")

    def accepts(actual: Any) -> bool:
        try:
            found = datetime.fromisoformat(actual)
        except (TypeError, ValueError):
            return False
        return "T" in actual and found.tzinfo is not None and found.timestamp() == wanted.timestamp()

    return satisfying(f"the instant {wanted.isoformat()}", accepts)
